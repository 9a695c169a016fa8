-- Starting up, each time in a Neovim of its own.

local t = require('support')

--- Opens a file after running `init`, and returns the value of a Lua expression.
local function start(init, path, expression)
  local out = vim.fn.tempname()
  local run = vim.system({
    vim.v.progpath, '--clean', '-n', '--headless',
    '--cmd', ('lua vim.opt.rtp:prepend(%q) %s'):format(t.plugin, init),
    path,
    '-c', ('lua vim.fn.writefile({ vim.json.encode(%s) }, %q)'):format(expression, out),
    '-c', 'qall!',
  }):wait(60000)
  assert(vim.uv.fs_stat(out), run.stderr)
  return vim.json.decode(t.read(out))
end

local HEALTH = [[vim.cmd('checkhealth gassert') and table.concat(vim.fn.getline(1, '$'), '\n')]]
local NO_SERVER = [[vim.env.PATH = '']]

local function contains(text, part)
  assert(text:find(part, 1, true), ('no "%s" in:\n%s'):format(part, text))
end

t.test(':checkhealth finds the server and both parsers', function()
  local report = start('', t.write('empty.txt', ''), HEALTH)
  contains(report, 'OK gassert ')
  contains(report, 'OK Parser and queries for ga')
  contains(report, 'OK Parser and queries for scribble')
end)

t.test('without the server, opening a file and :checkhealth say how to install it', function()
  contains(start(NO_SERVER, t.write('empty.txt', ''), HEALTH), 'pipx install')
  local listen = NO_SERVER .. ' vim.notify = function(message) Said = message end'
  local said = 'vim.wait(30000, function() return Said end) and Said'
  contains(start(listen, t.write('relay.ga'), said), ':checkhealth gassert')
end)

t.test('a plugin manager can load the root of the repository', function()
  local root = vim.fs.dirname(vim.fs.dirname(t.plugin))
  local init = ('vim.opt.rtp:remove(%q) vim.opt.rtp:prepend(%q)'):format(t.plugin, root)
  local state = [[{ vim.bo.filetype, vim.bo.commentstring, vim.lsp.config.gassert.cmd[1] }]]
  t.equal(start(init, t.write('relay.ga'), state), { 'gassert', '// %s', 'gassert' })
end)

t.test('the plugin holds no symbolic link, which Windows would check out as text', function()
  for name, kind in vim.fs.dir(t.plugin, { depth = math.huge }) do
    assert(kind ~= 'link', name)
  end
end)

t.test('the server and the whole plugin can be switched off', function()
  local path = t.write('relay.ga')
  local state = [[{ vim.bo.filetype, vim.lsp.is_enabled('gassert') }]]
  t.equal(start('', path, state), { 'gassert', true })
  t.equal(start('vim.g.gassert_lsp = false', path, state), { 'gassert', false })
  t.equal(start('vim.g.loaded_gassert = true', path, state), { '', false })
end)

t.test('there are colours without tree-sitter', function()
  local function group(name, line, column)
    local expression = [[vim.fn.synIDattr(vim.fn.synIDtrans(vim.fn.synID(%d, %d, 1)), 'name')]]
    return start('vim.g.gassert_treesitter = false', t.write(name), expression:format(line, column))
  end
  t.equal(group('shop.ga', 2, 1), 'Statement')
  t.equal(group('shop.ga', 3, 3), 'Type')
  t.equal(group('quote.nuscr', 2, 5), 'Comment')
end)

t.test("a user's own rule for other .scr files stands", function()
  local init = [[vim.filetype.add({ extension = { scr = 'dosbatch' } })]]
  t.equal(start(init, t.write('a.scr', 'LINE 0,0 1,1\n'), 'vim.bo.filetype'), 'dosbatch')
end)
