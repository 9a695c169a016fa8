[
  (protocol)
  (nested_protocol)
  (rec)
  (block)
] @local.scope

(role name: (_) @local.definition.type)
(type_declaration name: (_) @local.definition.type)
(rec name: (_) @local.definition.function)
(payload name: (_) @local.definition.var)
(loop_variable name: (_) @local.definition.parameter)
(state_variable name: (_) @local.definition.parameter)

((protocol name: (_) @local.definition.function)
  (#set! definition.function.scope "parent"))

(identifier) @local.reference
