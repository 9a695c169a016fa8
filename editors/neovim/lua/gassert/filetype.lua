-- Which files are ours.

local M = {}

local LINES_READ = 500

local SCRIBBLE_STARTS = {
  '^%s*global%s+protocol%s+[%w_]',
  '^%s*aux%s+global%s+protocol%s',
  '^%s*explicit%s+global%s+protocol%s',
  '^%s*[%a%s]*protocol%s+[%w_]+%s*%(%s*role%s',
  '^%s*%(%*#',
}

--- Boot scripts, CAD scripts and screen savers also end in `.scr`, so the text decides.
---@param buffer integer?
---@return boolean
local function looks_like_scribble(buffer)
  if not buffer then
    return false
  end
  for _, line in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, LINES_READ, false)) do
    local start = line:sub(1, 200)
    for _, pattern in ipairs(SCRIBBLE_STARTS) do
      if start:find(pattern) then
        return true
      end
    end
  end
  return false
end

function M.register()
  -- Patterns, unlike extensions, can ignore case and leave a user's own rule for `.scr` in place.
  vim.filetype.add({
    pattern = {
      ['.*%.[gG][aA]'] = 'gassert',
      ['.*%.[nN][uU][sS][cC][rR]'] = 'scribble',
      ['.*%.[sS][cC][rR]'] = function(_, buffer)
        return looks_like_scribble(buffer) and 'scribble' or nil
      end,
    },
  })

  -- A new file has no text to go by until it is written.
  vim.api.nvim_create_autocmd('BufWritePost', {
    group = vim.api.nvim_create_augroup('gassert.filetype', {}),
    pattern = '*.[sS][cC][rR]',
    callback = function(event)
      if vim.bo[event.buf].filetype == '' and looks_like_scribble(event.buf) then
        vim.bo[event.buf].filetype = 'scribble'
      end
    end,
    nested = true,
  })
end

--- Racket's documentation language is called Scribble too, and its plugins use that file type.
---@param buffer integer
---@return boolean
function M.is_racket(buffer)
  return vim.endswith(vim.api.nvim_buf_get_name(buffer), '.scrbl')
end

return M
