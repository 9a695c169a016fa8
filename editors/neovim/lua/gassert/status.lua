-- The server's verdict on each buffer.

local M = {}

---@class gassert.Status
---@field uri string
---@field version integer
---@field state 'checking'|'proved'|'violated'|'undecided'|'empty'
---@field errors integer
---@field undecided integer
---@field warnings integer

---@param status gassert.Status
---@param client_id integer
function M.receive(status, client_id)
  local client = vim.lsp.get_client_by_id(client_id)
  for buffer in pairs(client and client.attached_buffers or {}) do
    if vim.uri_from_bufnr(buffer) == status.uri then
      vim.b[buffer].gassert_status = { client_id = client_id, status = status }
      vim.api.nvim_exec_autocmds('User', {
        pattern = 'GassertStatus',
        data = { buffer = buffer },
        modeline = false,
      })
      vim.cmd.redrawstatus({ bang = true })
    end
  end
end

---@param number integer
---@param noun string
---@return string
local function count(number, noun)
  return ('%d %s%s'):format(number, noun, number == 1 and '' or 's')
end

--- Never a verdict on an older text, or from an earlier server.
---@param buffer integer
---@return string words empty if no server is attached
function M.describe(buffer)
  local client = require('gassert.server').client(buffer)
  if not client then
    return ''
  end
  local last = vim.b[buffer].gassert_status
  ---@type gassert.Status?
  local status = last and last.client_id == client.id and last.status or nil
  if not status or status.version ~= vim.lsp.util.buf_versions[buffer] then
    return 'checking'
  elseif status.state == 'empty' then
    return 'nothing to check'
  elseif status.state == 'proved' and status.warnings > 0 then
    return count(status.warnings, 'warning')
  elseif status.state == 'checking' or status.state == 'proved' then
    return status.state
  end
  local counts = {}
  if status.errors > 0 then
    table.insert(counts, count(status.errors, 'error'))
  end
  if status.undecided > 0 then
    table.insert(counts, status.undecided .. ' undecided')
  end
  return table.concat(counts, ', ')
end

return M
