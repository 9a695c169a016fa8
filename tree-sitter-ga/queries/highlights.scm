; Where two patterns match one node, the later one wins.

(identifier) @variable
(path) @variable.member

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
(record_declaration (payload (variable name: (identifier) @variable.member)))

(const_declaration name: (identifier) @constant)
(enum_declaration member: (identifier) @constant)
(type_declaration name: (identifier) @type.definition)
(enum_declaration name: (identifier) @type.definition)
(record_declaration name: (identifier) @type.definition)
(_ type: (identifier) @type)

((_ type: (identifier) @type.builtin)
  (#any-of? @type.builtin "int" "bool" "real" "string"))

(number) @number
(string) @string
[(true) (false)] @boolean

["protocol" "secret" "from" "let" "const"] @keyword
["type" "enum" "record"] @keyword.type
"service" @keyword.modifier
"else" @keyword.conditional
["rec" "μ"] @keyword.repeat
(end) @keyword.return
["exists" "forall" "∃" "∀"] @keyword.operator

[
  "->" "→"
  "<=>" "⇔" "=>" "⊃" "⇒" "||" "∨" "&&" "∧" "!" "¬"
  "=" "==" "!=" "≠" "<" "<=" "≤" ">" ">=" "≥"
  "+" "-" "−" "*" "×" "/" "%"
] @operator

["(" ")" "{" "}" "[" "]" "⟨" "⟩"] @punctuation.bracket
(arguments ["<" ">"] @punctuation.bracket)
["." "," ":" "|"] @punctuation.delimiter
(conditional ["?" ":"] @keyword.conditional.ternary)

(comment) @spell @comment

((comment) @comment.documentation
  (#match? @comment.documentation "^///"))
