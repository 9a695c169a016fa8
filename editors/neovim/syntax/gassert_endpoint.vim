" Colours for the view of `:Gassert project`.
if exists('b:current_syntax')
  finish
endif
let b:current_syntax = 'gassert_endpoint'

syntax match gassertViewKeyword /^\s\+\%(- \)\=\zs\%(send\|receive\|loop\|continue\|end\|[a-z ]\+ one of$\)\>/
syntax match gassertViewKeyword /; \zs\%(guarantee\|rely on\|invariant\)\>/
syntax match gassertViewKeyword /^role \|\<\%(to\|from\) \ze\k\+'*\%(;\|$\)/ nextgroup=gassertViewRole
syntax match gassertViewRole /\k\+'*/ contained
syntax match gassertViewNumber /\<\d\+\%(\.\d\+\)\=/
syntax region gassertViewString start=/"/ skip=/\\./ end=/"\|$/

highlight default link gassertViewKeyword Keyword
highlight default link gassertViewNumber Number
highlight default link gassertViewRole Type
highlight default link gassertViewString String
