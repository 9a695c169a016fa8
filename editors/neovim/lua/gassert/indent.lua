-- Indents by brackets, which also works on a half-typed protocol and without the parser.

local M = {}

--- A line without its strings, comments and outer spaces.
---@param number integer
---@return string
local function code(number)
  local line = vim.fn.getline(number):gsub('\\.', ''):gsub('".-"', '""')
  return vim.trim((line:gsub('/%*.-%*/', ''):gsub('//.*', '')))
end

--- The innermost bracket that is open at the start of a line, and the line that it is on.
---@param number integer
---@return string? bracket
---@return integer line
local function open_bracket(number)
  local depth = 0
  for above = number - 1, 1, -1 do
    for bracket in code(above):reverse():gmatch('[(){}]') do
      depth = depth + ((bracket == ')' or bracket == '}') and 1 or -1)
      if depth < 0 then
        return bracket, above
      end
    end
  end
  return nil, 0
end

--- Whether a line directly inside the brackets of a choice starts an arm, or else continues one.
---@param number integer
---@return boolean
local function starts_arm(number)
  for above = number - 1, 1, -1 do
    local text = code(above)
    if text ~= '' then
      return text:find('[(,]$') ~= nil
    end
  end
  return true
end

---@param number integer
---@return integer columns
function M.of(number)
  local bracket, line = open_bracket(number)
  if not bracket then
    return 0
  end
  local levels = 1
  if code(number):find('^[)}]') then
    levels = 0
  elseif bracket == '(' and vim.bo.filetype == 'gassert' and not starts_arm(number) then
    levels = 2
  end
  return vim.fn.indent(line) + levels * vim.fn.shiftwidth()
end

return M
