(block) @indent.begin

(block "}" @indent.branch @indent.end)

[(comment) (ml_comment)] @indent.auto
