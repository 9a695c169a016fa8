-- What works without the server: file types, colours, comments, indents, folds and help.

local t = require('support')

--- The tree-sitter capture that colours the start of a text.
local function colour(text)
  t.go_to(text)
  vim.treesitter.get_parser():parse(true)
  local captures = vim.treesitter.get_captures_at_cursor()
  return captures[#captures]
end

local function colours(expected)
  for text, capture in pairs(expected) do
    t.equal({ text, colour(text) }, { text, capture })
  end
end

local CHOICE = [[
protocol Guess(A, B) {
  A -> B : { n | n > 0 }. // an open ( in a comment
  rec Round<1>{ r | r > 0 }.
  B -> A : (
    { r < n } again:
      A -> B : { s: string | s != ")" }.
      Round<r + 1>,
    { r >= n } stop: end
  )
}
]]

local DECLARED = [[
const MAX = 1_000.
enum Speed {
  standard,
  express
}.
protocol Ship(A, service B, C) {
  A -> B, C : order { min, tags: [string] | abs(min) <= MAX }.
  A -> (
    { min > 0 } B : cash { fee }:,
    else C : card { fee }:
      let due = fee + 1.
      C -> B : charge { due }
  ).
  B -> A : done { fee }
}
]]

t.test('file types follow the extension, in any case', function()
  local filetypes = { ['a.ga'] = 'gassert', ['A.GA'] = 'gassert', ['a.nuscr'] = 'scribble' }
  for name, filetype in pairs(filetypes) do
    t.open(name, '')
    t.equal(vim.bo.filetype, filetype)
  end
end)

t.test('a .scr file is ours only if its text is Scribble', function()
  t.open('delivery.scr')
  t.equal(vim.bo.filetype, 'scribble')
  for _, text in ipairs({ 'setenv bootargs quiet\n', 'module load gcc;\n', 'MZ\0\0\1' }) do
    t.open('other.scr', text)
    t.equal(vim.bo.filetype, '')
  end
  t.open('job.scr', '#!/usr/bin/env python3\n# the global protocol stack\n')
  t.equal(vim.bo.filetype, 'python')
end)

t.test('a new .scr file becomes Scribble when it is written', function()
  t.open('new.scr', '')
  vim.api.nvim_set_current_line('global protocol P(role A, role B) { }')
  vim.cmd('silent write')
  t.equal(vim.bo.filetype, 'scribble')
end)

t.test('.ga is highlighted', function()
  t.open('guess.ga', CHOICE)
  colours({
    protocol = 'keyword',
    ['B ->'] = 'type',
    ['n > 0'] = 'variable',
    ['> 0'] = 'operator',
    ['<1'] = 'punctuation.bracket',
    ['r | r'] = 'variable.parameter',
    again = 'constant',
    ['Round<r'] = 'function.call',
    ['")"'] = 'string',
    ['// an'] = 'comment',
  })
  t.open('symbols.ga', 'μ t⟨1⟩{v | v ≥ 0}. A → B : {x | ∃ y. x = y}. t⟨x⟩')
  colours({ ['μ'] = 'keyword.repeat', ['≥'] = 'operator', ['∃'] = 'keyword.operator' })
end)

t.test('without the parser, a word is a keyword only where no name can stand', function()
  t.open('ship.ga', DECLARED)
  vim.treesitter.stop()
  vim.bo.syntax = 'gassert'
  local groups = {
    const = 'gassertKeyword',
    _000 = 'gassertNumber',
    Speed = 'gassertNewType',
    service = 'gassertKeyword',
    ['C : order'] = 'gassertReceiver',
    ['min,'] = '',
    abs = 'gassertFunction',
    ['else'] = 'gassertKeyword',
    ['let due'] = 'gassertKeyword',
  }
  for text, group in pairs(groups) do
    t.go_to(text)
    local id = vim.fn.synID(vim.fn.line('.'), vim.fn.col('.'), 1)
    t.equal({ text, vim.fn.synIDattr(id, 'name') }, { text, group })
  end
end)

t.test('Scribble is highlighted, inside annotations too', function()
  t.open('quote.nuscr')
  colours({
    RefinementTypes = 'keyword.directive',
    ['The bank'] = 'comment',
    Offer = 'constant',
    ['Seller;'] = 'type',
    from = 'keyword',
  })
  t.open('delivery.scr')
  colours({ ['@'] = 'punctuation.special', ['2 <'] = 'number', ['eta &&'] = 'variable' })
end)

t.test('the locals and indents queries find definitions and blocks', function()
  local function captured(name, wanted)
    local parser = vim.treesitter.get_parser()
    local query = vim.treesitter.query.get(parser:lang(), name)
    local found = {}
    for id, node in query:iter_captures(parser:parse()[1]:root(), 0) do
      if query.captures[id] == wanted then
        table.insert(found, vim.treesitter.get_node_text(node, 0):match('%S+'))
      end
    end
    return found
  end
  t.open('relay.ga')
  t.equal(captured('locals', 'local.definition.var'), { 'a', 'b' })
  t.equal(captured('indents', 'indent.begin'), { '{', '{' })
  t.open('delivery.scr')
  t.equal(captured('locals', 'local.definition.var'), { 'days', 'eta' })
  t.equal(captured('indents', 'indent.begin'), { '{' })
end)

t.test('gcc comments a line out', function()
  for _, name in ipairs({ 'a.ga', 'a.nuscr' }) do
    t.open(name, 'text\n')
    t.press('gcc')
    t.equal(t.text(), '// text\n')
  end
end)

t.test('= restores the layout', function()
  local texts = {
    ['guess.ga'] = CHOICE,
    ['ship.ga'] = DECLARED,
    ['delivery.scr'] = t.fixture('delivery.scr'),
  }
  for name, text in pairs(texts) do
    t.open(name, (text:gsub('\n +', '\n')))
    vim.cmd('silent normal gg=G')
    t.equal(t.text(), text)
  end
end)

t.test('protocols, choices and arms fold', function()
  t.open('guess.ga', CHOICE)
  vim.wo[0][0].foldmethod = 'expr'
  t.becomes(function()
    return vim.tbl_map(vim.fn.foldlevel, { 2, 4, 6 })
  end, { 1, 2, 3 })
end)

t.test('the help page opens, and its tags are up to date', function()
  vim.cmd.help(':Gassert-amend')
  t.equal(vim.fn.expand('%:t'), 'gassert.txt')
  local copy = vim.fs.dirname(t.write('gassert.txt', t.read(t.plugin .. '/doc/gassert.txt')))
  vim.cmd.helptags(copy)
  t.equal(t.read(t.plugin .. '/doc/tags'), t.read(copy .. '/tags'))
end)
