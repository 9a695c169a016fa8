" Colours for when the tree-sitter parser is not built. A `.scrbl` file is Racket's Scribble.
if exists('b:current_syntax') || expand('%:e') ==# 'scrbl'
  finish
endif
let b:current_syntax = 'scribble'

syntax match scribbleOperator /[-+*\/%=!<>&|]/
syntax match scribbleNumber /\<\d\+\>/
syntax keyword scribbleKeyword module import type data sig as global aux explicit nested protocol
syntax keyword scribbleKeyword choice or rec continue do calls not
syntax keyword scribbleKeyword role from to at connect disconnect and nextgroup=scribbleRole skipwhite
syntax match scribbleRole /\k\+/ contained
syntax keyword scribbleBoolean true false
syntax keyword scribbleType int bool string unit
syntax region scribbleString start=/"/ skip=/\\./ end=/"\|$/
syntax region scribbleAnnotation matchgroup=PreProc start=/@\z(["']\)/ end=/\z1/
      \ contains=scribbleOperator,scribbleNumber,scribbleBoolean,scribbleType
syntax region scribbleComment start=/\/\*/ end=/\*\// contains=@Spell
syntax region scribbleNested start=/(\*/ end=/\*)/ contains=scribbleNested,@Spell
syntax match scribbleComment /\%(\/\/\|(\*)\).*/ contains=@Spell
syntax region scribblePragma start=/(\*#/ end=/#\*)/

highlight default link scribbleBoolean Boolean
highlight default link scribbleComment Comment
highlight default link scribbleKeyword Keyword
highlight default link scribbleNested Comment
highlight default link scribbleNumber Number
highlight default link scribbleOperator Operator
highlight default link scribblePragma PreProc
highlight default link scribbleRole Type
highlight default link scribbleString String
highlight default link scribbleType Type
