-- `:checkhealth gassert`

local options = require('gassert.options')
local server = require('gassert.server')

local M = {}

local ROOT = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h:h:h:h:h')

local WAYS_TO_GET_THE_SERVER = {
  'From the wheel of a release, with Z3 inside: `pipx install gassert-*.whl`',
  'From its .tar.gz: unpack it, and add the folder to the PATH',
  ('From the source, with Rust: `make install` in %s'):format(ROOT),
  "If it is elsewhere: `vim.lsp.config('gassert', { cmd = { '/path/to/gassert', 'lsp' } })`",
}

local function check_server()
  vim.health.start('Language server')
  if not options.enabled('lsp') then
    vim.health.info('Switched off by vim.g.gassert_lsp')
  end
  local program = server.program()
  if server.why_missing() then
    vim.health.error(('%s was not found'):format(program), WAYS_TO_GET_THE_SERVER)
  elseif program then
    local run = vim.system({ program, '--version' }, { text = true }):wait(10000)
    if run.code == 0 then
      local version = vim.trim(run.stdout):gsub('%s+', ' ')
      vim.health.ok(('%s, at %s'):format(version, vim.fn.exepath(program)))
    else
      vim.health.error(('`%s --version` failed: %s'):format(program, vim.trim(run.stderr)))
    end
  end
  local running = #vim.lsp.get_clients({ name = 'gassert' }) > 0
  vim.health.info(running and 'Running' or 'Not running: it starts when a protocol is opened')
end

---@param language string
local function check_parser(language)
  local advice = ('Run `make neovim-parsers` in %s'):format(ROOT)
  if not vim.treesitter.language.add(language) then
    return vim.health.warn(
      ('No parser for %s, so colours are plainer and there are no folds'):format(language),
      advice
    )
  end
  for _, name in ipairs({ 'highlights', 'folds', 'indents', 'locals' }) do
    local fits, query = pcall(vim.treesitter.query.get, language, name)
    if not fits then
      local problem = 'The parser for %s does not fit its %s query: %s'
      return vim.health.error(problem:format(language, name, query), advice)
    elseif not query then
      local problem = ('No %s query for %s'):format(name, language)
      return vim.health.error(problem, 'Install the plugin again.')
    end
  end
  vim.health.ok(('Parser and queries for %s'):format(language))
end

function M.check()
  check_server()
  vim.health.start('Tree-sitter')
  if options.enabled('treesitter') then
    check_parser('ga')
    check_parser('scribble')
  else
    vim.health.info('Switched off by vim.g.gassert_treesitter')
  end
end

return M
