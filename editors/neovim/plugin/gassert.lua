if vim.g.loaded_gassert then
  return
end
vim.g.loaded_gassert = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('gassert needs Neovim 0.11 or later', vim.log.levels.WARN)
  return
end

require('gassert.filetype').register()
vim.treesitter.language.register('ga', 'gassert')

if require('gassert.options').enabled('lsp') then
  vim.lsp.enable('gassert')
end

vim.api.nvim_set_hl(0, 'GassertUnknown', { link = 'DiagnosticError', default = true })
for _, filetype in ipairs({ 'gassert', 'scribble' }) do
  local group = '@lsp.mod.unknown.' .. filetype
  vim.api.nvim_set_hl(0, group, { link = 'GassertUnknown', default = true })
end
vim.api.nvim_set_hl(0, 'GassertPassed', { italic = true, default = true })
vim.api.nvim_set_hl(0, '@lsp.mod.passed.gassert', { link = 'GassertPassed', default = true })

vim.api.nvim_create_user_command('Gassert', function(command)
  require('gassert.commands').run(command.fargs, command.smods)
end, {
  nargs = '+',
  complete = function(_, line, column)
    return require('gassert.commands').complete(line:sub(1, column))
  end,
  desc = 'Amend, inspect or project the protocol in this buffer',
})
