-- What the file type plugins of both languages do.

local options = require('gassert.options')

local M = {}

local UNDO = 'setlocal commentstring< comments< expandtab< shiftwidth< softtabstop<'
  .. ' indentexpr< indentkeys< foldexpr< | call v:lua.vim.treesitter.stop()'

function M.set_up()
  if vim.b.did_ftplugin then
    return
  end
  vim.b.did_ftplugin = 1
  vim.b.undo_ftplugin = UNDO

  vim.bo.commentstring = '// %s'
  vim.bo.comments = 's1:/*,mb:*,ex:*/,:///,://'
  vim.bo.expandtab = true
  vim.bo.shiftwidth = 2
  vim.bo.softtabstop = 2
  vim.bo.indentexpr = "v:lua.require'gassert.indent'.of(v:lnum)"
  vim.bo.indentkeys = '0},0),!^F,o,O'

  -- Without the parser, the colours come from syntax/.
  if options.enabled('treesitter') and pcall(vim.treesitter.start) then
    vim.wo[0][0].foldexpr = 'v:lua.vim.treesitter.foldexpr()'
  end

  -- Neovim itself only writes this to its log.
  local missing = options.enabled('lsp') and require('gassert.server').why_missing()
  if missing then
    vim.schedule(function()
      vim.notify_once(missing, vim.log.levels.WARN)
    end)
  end
end

return M
