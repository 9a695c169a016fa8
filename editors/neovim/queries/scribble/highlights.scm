; Where two patterns match one node, the later one wins.

(identifier) @variable
(number) @number
(string) @string
(boolean) @boolean

(module name: (identifier) @module)
(qualified_name (identifier) @module)
(protocol name: (_) @function)
(nested_protocol name: (_) @function)
(rec name: (_) @function)
(continue name: (_) @function.call)
(do name: (_) @function.call)
(calls name: (_) @function.call)
(application function: (_) @function.builtin)

(role name: (_) @type)
(role_arguments [(identifier) (number)] @type)
(_ role: (_) @type)
(_ holder: (_) @type)
(_ sender: (_) @type)
(_ receiver: (_) @type)

(signature label: (_) @constant)
(payload type: (_) @type.builtin)
(type_declaration schema: (_) @module)
(type_declaration name: (_) @type.definition)
(loop_variable name: (_) @variable.parameter)
(state_variable name: (_) @variable.parameter)
(state_variable type: (_) @type.builtin)

["module" "import"] @keyword.import
["type" "data" "sig"] @keyword.type
["global" "local" "aux" "explicit" "nested" "new"] @keyword.modifier
["choice" "or"] @keyword.conditional
["rec" "continue"] @keyword.repeat
"not" @keyword.operator
[
  "protocol" "role" "self" "from" "to" "at" "as" "do" "calls"
  "connect" "disconnect" "wrap" "par" "and" "interruptible" "with" "by" "instantiates"
] @keyword

["&&" "||" "!" "=" "==" ":=" "<>" "!=" "<=" ">=" "+" "-" "*" "/" "%"] @operator
["(" ")" "{" "}" "[" "]" "<" ">"] @punctuation.bracket
(comparison ["<" ">"] @operator)
[";" "," ":" "."] @punctuation.delimiter
(annotation ["@" "\"" "'"] @punctuation.special)

["(*#" "#*)"] @keyword.directive
(pragma name: (_) @keyword.directive)

[(comment) (ml_comment)] @spell @comment
