; Where two patterns match one node, the later one wins.

(identifier) @variable

(protocol name: (identifier) @module)
(roles (identifier) @type)
(_ sender: (identifier) @type)
(_ receiver: (identifier) @type)
(secret role: (identifier) @type)

(_ label: (identifier) @constant)
(loop name: (identifier) @function)
(call name: (identifier) @function.call)
(application function: (identifier) @function.builtin)

(loop (payload (variable name: (identifier) @variable.parameter)))
(variable type: (identifier) @type.builtin)

(number) @number
(string) @string
[(true) (false)] @boolean

["protocol" "secret" "from"] @keyword
["rec" "μ"] @keyword.repeat
(end) @keyword.return
["exists" "forall" "∃" "∀"] @keyword.operator

[
  "->" "→"
  "<=>" "⇔" "=>" "⊃" "⇒" "||" "∨" "&&" "∧" "!" "¬"
  "=" "==" "!=" "≠" "<" "<=" "≤" ">" ">=" "≥"
  "+" "-" "−" "*" "×" "/" "%"
] @operator

["(" ")" "{" "}" "⟨" "⟩"] @punctuation.bracket
(arguments ["<" ">"] @punctuation.bracket)
["." "," ":" "|"] @punctuation.delimiter

(comment) @spell @comment

((comment) @comment.documentation
  (#match? @comment.documentation "^///"))
