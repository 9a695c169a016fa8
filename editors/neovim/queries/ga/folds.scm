[
  (protocol)
  (choice)
  (arm)
  (comment)
] @fold
