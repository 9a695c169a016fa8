[
  (protocol)
  (choice)
  (arm)
  (payload)
  (guard)
] @indent.begin

[")" "}"] @indent.branch @indent.end

(comment) @indent.auto
