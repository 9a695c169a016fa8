if not require('gassert.filetype').is_racket(0) then
  require('gassert.buffer').set_up()
end
