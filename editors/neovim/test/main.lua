package.path = vim.uv.cwd() .. '/test/?.lua;' .. package.path

local support = require('support')

require('files')
require('server')
require('setup')

os.exit(support.run() and 0 or 1)
