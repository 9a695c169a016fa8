-- `:checkhealth gassert`

local options = require('gassert.options')
local server = require('gassert.server')

local M = {}

local function check_server()
  vim.health.start('Language server')
  if not options.enabled('lsp') then
    vim.health.info('Switched off by vim.g.gassert_lsp')
  end
  local missing, program = server.why_missing(), server.program()
  if missing then
    vim.health.error(missing)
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
  local advice = 'Run `make neovim-parsers` in the source folder of gassert.'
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
      return vim.health.error(
        ('No %s query for %s'):format(name, language),
        'The plugin links to the queries beside the grammars: use it in place, in a whole checkout.'
      )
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
