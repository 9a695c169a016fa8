[
  (block)
  (comment)
  (ml_comment)
] @fold
