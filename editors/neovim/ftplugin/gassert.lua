require('gassert.buffer').set_up()
