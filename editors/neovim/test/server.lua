-- The plugin with the real server.

local status = require('gassert').status
local t = require('support')

--- The line and code of each diagnostic.
local function diagnostics()
  local found = vim.tbl_map(function(diagnostic)
    return { diagnostic.lnum + 1, diagnostic.code }
  end, vim.diagnostic.get(0))
  table.sort(found, function(a, b)
    return a[1] < b[1]
  end)
  return found
end

local function repair(place, kind, status_after)
  t.go_to(place)
  t.will_pick(kind)
  t.press('gra')
  t.becomes(status, status_after)
end

local function notes()
  return table.concat(t.notes, '\n')
end

t.test('violations are shown, and hover says who knows a variable', function()
  t.open('shop.ga')
  t.becomes(diagnostics, {
    { 5, 'history-sensitivity' },
    { 8, 'history-sensitivity' },
    { 10, 'temporal-satisfiability' },
  })
  t.go_to('price }.\\n  Buyer')
  t.press('K')
  t.shows(t.beside, 'Bank')
  t.shows(t.beside, 'received')
end)

t.test('strengthen, propagate and lift repair the saved file', function()
  local path = t.open('shop.ga')
  t.becomes(status, '3 errors')
  repair('price }.\\n  Buyer', 'Strengthen', '2 errors')
  repair('count }', 'Propagate', '1 error')
  repair('2 < eta', 'Lift', 'proved')
  vim.cmd('silent write')
  t.equal(t.read(path), t.fixture('shop-repaired.ga'))
  t.becomes(diagnostics, {})
end)

t.test('a variable that the sender does not know stands out', function()
  t.open('shop.ga')
  local function stands_out(place)
    t.go_to(place)
    return vim.iter(vim.inspect_pos().semantic_tokens):any(function(token)
      return token.opts.hl_group == '@lsp.mod.unknown.gassert'
    end)
  end
  t.becomes(function()
    -- Tokens become highlights when they are drawn.
    vim.cmd('redraw!')
    return stands_out('count }')
  end, true)
  t.equal(stands_out('count > 0'), false)
end)

t.test(':Gassert amend is one undo step', function()
  t.open('shop.ga')
  t.becomes(status, '3 errors')
  vim.cmd('Gassert amend')
  t.becomes(status, 'proved')
  t.shows(notes, '3 repairs')
  vim.cmd('Gassert amend')
  t.shows(notes, 'no violation to amend')
  vim.cmd('silent undo')
  t.equal(t.text(), t.fixture('shop.ga'))
end)

t.test('the status is never that of an older text', function()
  t.open('relay.ga')
  t.becomes(status, 'proved')
  vim.cmd('2substitute/b > a/b > a \\&\\& b < 5/')
  t.equal(status(), 'checking')
  t.becomes(status, '1 error')
  vim.cmd('Gassert status')
  t.equal(t.notes, { 'gassert: 1 error' })
end)

t.test('undecided is not a pass', function()
  t.open('hard.ga')
  t.becomes(status, '1 undecided')
end)

t.test(':Gassert knows shows the table, and follows edits', function()
  t.open('relay.ga')
  t.becomes(status, 'proved')
  vim.cmd('Gassert knows')
  t.shows(t.beside, 'Carol')
  vim.cmd('%substitute/Carol/Dave/')
  t.shows(t.beside, 'Dave')
  vim.cmd('Gassert knows')
  t.equal(#vim.api.nvim_list_wins(), 2)
end)

t.test(':Gassert project shows what a role may rely on', function()
  t.open('relay.ga')
  t.becomes(status, 'proved')
  t.becomes(function()
    return vim.fn.getcompletion('Gassert project C', 'cmdline')
  end, { 'Carol' })
  vim.cmd('Gassert project Carol')
  t.shows(t.beside, 'b > 1')
  vim.cmd('silent only')
  t.will_pick('Alice')
  vim.cmd('vertical Gassert project')
  t.shows(t.beside, 'a > 0')
  vim.cmd('Gassert project Nobody')
  t.shows(notes, 'this file has no role Nobody')
end)

t.test('nuScr and Session* files are repaired in their own dialects', function()
  t.open('quote.nuscr')
  t.becomes(status, '1 error')
  repair('price}) from Bank', 'Strengthen', 'proved')
  t.shows(t.text, 'Charge(amount: int{amount > total})')
  t.open('delivery.scr')
  t.becomes(status, '1 error')
  repair('2 < eta', 'Lift', 'proved')
  t.shows(t.text, '@"days > 3"')
end)

t.test(':Gassert restart attaches a new server', function()
  t.open('relay.ga')
  t.becomes(status, 'proved')
  local old = vim.lsp.get_clients({ bufnr = 0 })[1].id
  vim.cmd('Gassert restart')
  t.becomes(function()
    local clients = vim.lsp.get_clients({ bufnr = 0 })
    return #clients == 1 and clients[1].id ~= old and status()
  end, 'proved')
end)

t.test('a command without a server says so', function()
  t.open('notes.txt', '')
  vim.cmd('Gassert knows')
  t.shows(notes, 'no server is attached')
  t.equal(status(), '')
end)

t.test('a buffer that began unnamed is checked once it has a name', function()
  for _, naming in ipairs({ 'write', 'file' }) do
    vim.cmd('enew!')
    vim.bo.filetype = 'gassert'
    vim.api.nvim_buf_set_lines(0, 0, -1, false, vim.split(t.fixture('shop.ga'), '\n'))
    t.shows(notes, 'checked once it has a name')
    vim.cmd(('silent %s %s.ga'):format(naming, vim.fn.tempname()))
    t.becomes(status, '3 errors')
    t.equal(#diagnostics(), 3)
  end
end)

t.test('neither a warning nor an empty file is shown as proved', function()
  t.open('dead.ga', 'A -> B : { x | x > 0 }.\nB -> A : ( yes: end, { x < 0 } no: end )\n')
  t.becomes(status, '1 warning')
  t.open('empty.ga', '// To do.\n')
  t.becomes(status, 'nothing to check')
end)

t.test('an inferred invariant is written in from the menu', function()
  t.open('counter.ga')
  t.becomes(status, 'proved')
  t.will_pick('Write in the inferred invariant')
  t.press('gra')
  t.shows(t.text, '{ sent | sent >= 0 }')
end)

t.test(':Gassert run lists the run, and ends at the error', function()
  t.open('stock.ga')
  t.becomes(status, '1 error')
  vim.cmd('Gassert run')
  local items = vim.fn.getloclist(0)
  vim.cmd.lclose()
  t.equal(items[1].text, 'round 1 of Next, with left = 2')
  local lines = vim.tbl_map(function(item)
    return item.lnum
  end, items)
  t.equal(lines, { 1, 2, 3, 1, 2, 3, 1, 2 })
end)

t.test(':Gassert amend names a drastic repair', function()
  t.open('postage.ga')
  t.becomes(status, '2 errors')
  vim.cmd('Gassert amend')
  t.shows(notes, '1 drastic repair to review')
end)
