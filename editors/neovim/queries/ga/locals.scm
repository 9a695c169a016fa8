; A name is visible from its step to the end of the body, nested arms included.
[
  (body)
  (protocol)
  (quantifier)
] @local.scope

(roles (identifier) @local.definition.type)
(loop name: (identifier) @local.definition.function)
(variable name: (identifier) @local.definition.var)

(identifier) @local.reference
