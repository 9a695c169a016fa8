[
  (protocol)
  (choice)
  (arm)
  (enum_declaration)
  (record_declaration)
  (comment)
] @fold
