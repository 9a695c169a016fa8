" Colours for when the tree-sitter parser is not built.
if exists('b:current_syntax')
  finish
endif
let b:current_syntax = 'gassert'

syntax match gassertOperator /[-+*\/%=!<>&|?→⇔⊃⇒∨∧¬≠≤≥−×]/
syntax match gassertNumber /\<\d[0-9_]*\%(\.\d[0-9_]*\)\=/
syntax match gassertRole /\k\+'*\ze\s*\%(->\|→\)/
syntax match gassertOperator /->\|→/ nextgroup=gassertReceiver skipwhite
syntax match gassertReceiver /\k\+'*\%(\s*,\s*\k\+'*\)*/ contained
syntax match gassertFunction /\<\%(len\|min\|max\|abs\)\ze\s*(/
" These are not reserved: each is a keyword only before a name.
syntax match gassertKeyword /\<\%(const\|let\|else\|service\)\ze\s\+\k/
syntax match gassertKeyword /\<\%(type\|enum\|record\)\ze\s\+\k/ nextgroup=gassertNewType skipwhite
syntax match gassertNewType /\k\+'*/ contained
syntax match gassertKeyword /\<\%(protocol\|rec\|end\)\>\%(\s*:\)\@!\|\<μ\|[∃∀]/
syntax match gassertKeyword /\<secret\ze\s\+\k\+'*\s\+from\>/
syntax match gassertKeyword /\<from\ze\s\+\k/
syntax keyword gassertKeyword exists forall
syntax keyword gassertBoolean true false
syntax keyword gassertType int bool real string
syntax region gassertString start=/"/ skip=/\\./ end=/"\|$/
syntax match gassertComment /\/\/.*/ contains=@Spell
syntax region gassertComment start=/\/\*/ end=/\*\// contains=@Spell

highlight default link gassertBoolean Boolean
highlight default link gassertComment Comment
highlight default link gassertFunction Function
highlight default link gassertKeyword Keyword
highlight default link gassertNewType gassertType
highlight default link gassertNumber Number
highlight default link gassertOperator Operator
highlight default link gassertReceiver gassertRole
highlight default link gassertRole Type
highlight default link gassertString String
highlight default link gassertType Type
