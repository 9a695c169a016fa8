-- Talking to `gassert lsp`.

local M = {}

local UNNAMED = 'this buffer is checked once it has a name; use :write NAME or :file NAME'

--- Why a buffer has no server.
---@param buffer integer
---@return string
function M.why_detached(buffer)
  return vim.api.nvim_buf_get_name(buffer) == '' and UNNAMED
    or 'no server is attached to this buffer; see :checkhealth gassert'
end

---@param message string
---@param level integer? an error, unless given
function M.report(message, level)
  vim.notify('gassert: ' .. message, level or vim.log.levels.ERROR)
end

--- The configured program, unless the user starts it with a function.
---@return string?
function M.program()
  local cmd = vim.lsp.config.gassert.cmd
  return type(cmd) == 'table' and cmd[1] or nil
end

---@return string? advice nothing if the program is there
function M.why_missing()
  local program = M.program()
  if program and vim.fn.executable(program) == 0 then
    return ('%s was not found. See :checkhealth gassert for how to get it.'):format(program)
  end
end

---@param buffer integer
---@return vim.lsp.Client?
function M.client(buffer)
  return vim.lsp.get_clients({ name = 'gassert', bufnr = buffer })[1]
end

--- Neovim gives all unnamed buffers one URI, and cannot take an answer back to any of them.
---@param buffer integer
function M.attach_once_named(buffer)
  -- Not local to the buffer, since naming it by `:write` deletes such autocommands.
  local group = vim.api.nvim_create_augroup('gassert.unnamed.' .. buffer, {})
  vim.api.nvim_create_autocmd({ 'BufFilePost', 'BufWritePost' }, {
    group = group,
    callback = function(event)
      if event.buf == buffer and vim.api.nvim_buf_get_name(buffer) ~= '' then
        vim.api.nvim_del_augroup_by_id(group)
        vim.api.nvim_exec_autocmds('FileType', { group = 'nvim.lsp.enable', buffer = buffer })
      end
    end,
  })
  M.report(UNNAMED, vim.log.levels.INFO)
end

--- Asks about a buffer.
---@param buffer integer
---@param method string
---@param params table
---@param on_reply fun(reply: any)
---@param on_failure fun(problem: string)? by default, tells the user
function M.request(buffer, method, params, on_reply, on_failure)
  on_failure = on_failure or M.report
  local client = M.client(buffer)
  if not client then
    return on_failure(M.why_detached(buffer))
  end
  local document = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
  client:request(method, vim.tbl_extend('error', document, params), function(failure, reply)
    if failure then
      on_failure(failure.message)
    else
      on_reply(reply)
    end
  end, buffer)
end

function M.restart()
  local missing = M.why_missing()
  if missing then
    return M.report(missing)
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = 'gassert' })) do
    client:stop(true)
  end
  vim.lsp.enable('gassert')
  -- Early versions of 0.11 do not attach to the buffers that are already open.
  vim.cmd.doautoall('nvim.lsp.enable FileType')
end

return M
