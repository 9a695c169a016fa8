local M = {}

--- Whether a part of the plugin is on: `vim.g.gassert_PART` is neither `false` nor `0`.
---@param part 'lsp'|'treesitter'
---@return boolean
function M.enabled(part)
  local value = vim.g['gassert_' .. part]
  return value ~= false and value ~= 0
end

return M
