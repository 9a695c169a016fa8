-- Plugin managers load the root of a repository. This leads Neovim to the plugin itself.

local root = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h:h')
local plugin = root .. '/editors/neovim'

vim.opt.runtimepath:append(plugin)
dofile(plugin .. '/plugin/gassert.lua')
