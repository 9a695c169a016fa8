local M = {}

--- For a status line: `checking`, `proved`, `2 errors` or `1 undecided`; empty in other buffers.
---@param buffer integer? the current one, unless given
---@return string
function M.status(buffer)
  if buffer == nil or buffer == 0 then
    buffer = vim.api.nvim_get_current_buf()
  end
  return require('gassert.status').describe(buffer)
end

return M
