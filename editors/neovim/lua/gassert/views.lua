-- The who-knows-what table and the endpoint view: scratch buffers that follow their source.

local server = require('gassert.server')

local M = {}

---@class gassert.View
---@field title string
---@field method string
---@field params table
---@field syntax string?

---@class gassert.Role
---@field role string
---@field protocol string?

--- The open views' buffers, by source and title.
---@type table<string, integer>
local buffers = {}

---@param buffer integer
---@param text string
local function fill(buffer, text)
  if vim.api.nvim_buf_is_valid(buffer) then
    vim.bo[buffer].modifiable = true
    vim.api.nvim_buf_set_lines(buffer, 0, -1, false, vim.split(text, '\n', { trimempty = true }))
    vim.bo[buffer].modifiable = false
  end
end

---@param source integer
---@param view gassert.View
---@param name string
---@return integer buffer
local function create(source, view, name)
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buffer, name)
  vim.bo[buffer].bufhidden = 'wipe'
  vim.bo[buffer].syntax = view.syntax or ''
  vim.keymap.set('n', 'q', '<Cmd>quit<CR>', { buffer = buffer, desc = 'Close the view' })
  vim.api.nvim_create_autocmd('User', {
    pattern = 'GassertStatus',
    callback = function(event)
      if not vim.api.nvim_buf_is_valid(buffer) then
        return true
      elseif event.data.buffer == source then
        -- A role may be missing while it is retyped: say so in the view, and do not interrupt.
        server.request(source, view.method, view.params, function(reply)
          fill(buffer, reply.text)
        end, function(problem)
          fill(buffer, problem)
        end)
      end
    end,
  })
  return buffer
end

---@param source integer
---@param view gassert.View
---@param modifiers vim.api.keyset.parse_cmd.mods
local function show(source, view, modifiers)
  server.request(source, view.method, view.params, function(reply)
    local name = ('gassert://%d/%s'):format(source, view.title)
    if not (buffers[name] and vim.api.nvim_buf_is_valid(buffers[name])) then
      buffers[name] = create(source, view, name)
    end
    local buffer = buffers[name]
    fill(buffer, reply.text)
    if vim.fn.bufwinid(buffer) == -1 then
      local window = vim.api.nvim_open_win(buffer, false, {
        split = modifiers.vertical and 'right' or 'below',
      })
      vim.wo[window][0].wrap = false
      vim.wo[window][0].number = false
      vim.wo[window][0].relativenumber = false
      if not modifiers.vertical then
        local half = vim.api.nvim_win_get_height(window)
        vim.api.nvim_win_set_height(window, math.min(half, vim.api.nvim_buf_line_count(buffer)))
      end
    end
  end)
end

---@param source integer
---@param modifiers vim.api.keyset.parse_cmd.mods
function M.knows(source, modifiers)
  show(source, { title = 'Who knows what', method = 'gassert/knows', params = {} }, modifiers)
end

---@param role gassert.Role
---@return string
local function describe(role)
  return role.protocol and ('%s in %s'):format(role.role, role.protocol) or role.role
end

--- Asks for the role, unless `name` singles one out.
---@param source integer
---@param name string?
---@param modifiers vim.api.keyset.parse_cmd.mods
function M.endpoint(source, name, modifiers)
  ---@param role gassert.Role?
  local function open(role)
    if role then
      local view = { title = describe(role), method = 'gassert/project', params = role }
      view.syntax = 'gassert_endpoint'
      show(source, view, modifiers)
    end
  end
  server.request(source, 'gassert/roles', {}, function(roles)
    roles = vim.tbl_filter(function(role)
      return name == nil or role.role == name
    end, roles)
    if #roles == 0 then
      server.report(name and 'this file has no role ' .. name or 'this file has no roles yet')
    elseif #roles == 1 then
      open(roles[1])
    else
      vim.ui.select(roles, { prompt = 'Whose view of the protocol?', format_item = describe }, open)
    end
  end)
end

return M
