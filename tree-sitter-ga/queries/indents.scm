[
  (protocol)
  (choice)
  (arm)
  (payload)
  (guard)
  (enum_declaration)
] @indent.begin

[")" "}"] @indent.branch @indent.end

(comment) @indent.auto
