local M = {}

--- Milliseconds. Only a failing test waits this long.
local PATIENCE = 60000

M.plugin = vim.uv.cwd()

local tests = {}

function M.test(name, body)
  table.insert(tests, { name = name, body = body })
end

function M.run()
  local failed = 0
  for _, test in ipairs(tests) do
    M.notes = {}
    vim.notify = function(message)
      table.insert(M.notes, message)
    end
    local passed, problem = xpcall(test.body, debug.traceback)
    if passed and vim.v.errmsg ~= '' then
      passed, problem = false, vim.v.errmsg
    end
    io.stdout:write(passed and 'ok      ' or 'FAILED  ', test.name, '\n')
    if not passed then
      failed = failed + 1
      io.stdout:write(problem, '\nnotifications: ', vim.inspect(M.notes), '\n')
    end
    vim.cmd('silent %bwipeout!')
    vim.v.errmsg = ''
  end
  io.stdout:write(('neovim: %d passed, %d failed\n'):format(#tests - failed, failed))
  return failed == 0
end

local function mismatch(actual, expected)
  return ('expected %s\nbut got %s'):format(vim.inspect(expected), vim.inspect(actual))
end

function M.equal(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(mismatch(actual, expected), 2)
  end
end

--- Polls until `read` gives `expected`.
function M.becomes(read, expected)
  local function done()
    return vim.deep_equal(read(), expected)
  end
  if not vim.wait(PATIENCE, done, 20) then
    error(mismatch(read(), expected), 2)
  end
end

--- Polls until the text that `read` gives contains `part`.
function M.shows(read, part)
  local function done()
    return read():find(part, 1, true) ~= nil
  end
  if not vim.wait(PATIENCE, done, 20) then
    error(mismatch(read(), '... ' .. part .. ' ...'), 2)
  end
end

function M.read(path)
  local file = assert(io.open(path, 'rb'))
  local text = file:read('*a')
  file:close()
  return text
end

function M.fixture(name)
  return M.read(M.plugin .. '/../fixtures/' .. name)
end

--- Writes a file into a new folder. Without a text, it is the fixture of that name.
function M.write(name, text)
  local path = vim.fn.tempname() .. '/' .. name
  vim.fn.mkdir(vim.fs.dirname(path))
  local file = assert(io.open(path, 'wb'))
  file:write(text or M.fixture(name))
  file:close()
  return path
end

function M.open(name, text)
  local path = M.write(name, text)
  vim.cmd('silent edit ' .. vim.fn.fnameescape(path))
  return path
end

function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, false), '\n') .. '\n'
end

--- Puts the cursor at the start of the first occurrence of a text.
function M.go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search('\\V\\C' .. text, 'c') > 0, 'no ' .. text)
end

--- The text in all windows but the current one: hovers and views.
function M.beside()
  local text = ''
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if window ~= vim.api.nvim_get_current_win() then
      text = text .. M.text(vim.api.nvim_win_get_buf(window))
    end
  end
  return text
end

--- Makes the next menu pick its first entry that starts with `start`.
function M.will_pick(start)
  vim.ui.select = function(items, options, choose)
    local labels = vim.tbl_map(options.format_item, items)
    for index, label in ipairs(labels) do
      if vim.startswith(label, start) then
        return choose(items[index], index)
      end
    end
    vim.notify(mismatch(labels, start .. ' ...'))
  end
end

function M.press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), 'mx', false)
end

return M
