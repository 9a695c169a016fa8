; A name is visible from its step to the end of the body, nested arms included.
[
  (body)
  (protocol)
  (quantifier)
  (type_declaration)
  (record_declaration)
] @local.scope

(roles (identifier) @local.definition.type)
(loop name: (identifier) @local.definition.function)
(variable name: (identifier) @local.definition.var)
(definition name: (identifier) @local.definition.var)
(const_declaration name: (identifier) @local.definition.constant)
(enum_declaration member: (identifier) @local.definition.constant)
(enum_declaration name: (identifier) @local.definition.type)

(identifier) @local.reference
