-- The subcommands of `:Gassert`.

local server = require('gassert.server')
local views = require('gassert.views')

local M = {}

---@alias gassert.Command fun(buffer: integer, argument: string?, modifiers: table)

---@type table<string, gassert.Command>
local commands = {}

function commands.amend(buffer)
  local start = { line = 0, character = 0 }
  local params = {
    range = { start = start, ['end'] = start },
    context = { diagnostics = {}, only = { 'source.amendAll' } },
  }
  server.request(buffer, 'textDocument/codeAction', params, function(actions)
    local client = server.client(buffer)
    if client and actions and actions[1] then
      client:exec_cmd(actions[1].command, { bufnr = buffer })
    else
      server.report('there is no violation to amend', vim.log.levels.INFO)
    end
  end)
end

function commands.knows(buffer, _, modifiers)
  views.knows(buffer, modifiers)
end

commands.project = views.endpoint

--- Fills the location list with the run of the first error at or below the cursor, or the last.
function commands.run(buffer)
  local errors = vim.diagnostic.get(buffer, { severity = vim.diagnostic.severity.ERROR })
  table.sort(errors, function(a, b)
    return a.lnum < b.lnum
  end)
  local chosen
  for _, diagnostic in ipairs(errors) do
    local steps = {}
    local places = vim.tbl_get(diagnostic, 'user_data', 'lsp', 'relatedInformation')
    for _, place in ipairs(places or {}) do
      local text = place.message:match('^run: (.*)')
      if text then
        local line = place.location.range.start.line + 1
        table.insert(steps, { bufnr = buffer, lnum = line, text = text })
      end
    end
    if #steps > 0 and (not chosen or chosen[#chosen].lnum < vim.fn.line('.')) then
      chosen = vim.list_extend(steps, vim.diagnostic.toqflist({ diagnostic }))
    end
  end
  if not chosen then
    return server.report('no error here has a run', vim.log.levels.INFO)
  end
  vim.fn.setloclist(0, {}, ' ', { title = 'The run that leads to the error', items = chosen })
  vim.cmd.lopen()
end

function commands.status(buffer)
  local words = require('gassert').status(buffer)
  server.report(words == '' and server.why_detached(buffer) or words, vim.log.levels.INFO)
end

commands.restart = server.restart

function commands.log()
  vim.cmd('split + ' .. vim.fn.fnameescape(vim.lsp.log.get_filename()))
end

---@return string[]
local function names()
  local all = vim.tbl_keys(commands)
  table.sort(all)
  return all
end

---@param words string[]
---@param modifiers table
function M.run(words, modifiers)
  local command = commands[words[1]]
  if not command then
    return server.report(('no command %s; try %s'):format(words[1], table.concat(names(), ', ')))
  end
  command(vim.api.nvim_get_current_buf(), words[2], modifiers)
end

---@return string[]
local function roles()
  local client = server.client(0)
  local params = { textDocument = vim.lsp.util.make_text_document_params() }
  local reply = client and client:request_sync('gassert/roles', params, 1000, 0)
  local found = {}
  for _, role in ipairs(reply and reply.result or {}) do
    if not vim.list_contains(found, role.role) then
      table.insert(found, role.role)
    end
  end
  return found
end

---@param line string the command line, up to the cursor
---@return string[]
function M.complete(line)
  local candidates = line:find('%sproject%s+%S*$') and roles()
    or line:find('Gas%a*%s+%S*$') and names()
    or {}
  local typed = line:match('%S*$')
  return vim.tbl_filter(function(candidate)
    return vim.startswith(candidate, typed)
  end, candidates)
end

return M
