// The TextMate grammars, run by the library that VS Code runs them with.

import assert from 'node:assert/strict';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { test } from 'node:test';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';

const require = createRequire(import.meta.url);
const { grammars } = require('../package.json').contributes;

await oniguruma.loadWASM(fs.readFileSync(require.resolve('vscode-oniguruma/release/onig.wasm')));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) =>
    require(path.join('..', grammars.find((g) => g.scopeName === scope).path)),
});

/** In `marked`, each `«scope»` says how the innermost scope of the next character must start. */
async function check(grammarScope, marked) {
  const grammar = await registry.loadGrammar(grammarScope);
  let state = textmate.INITIAL;
  for (const line of marked.split('\n')) {
    const strip = (text) => text.replace(/«.*?»/g, '');
    const { tokens, ruleStack } = grammar.tokenizeLine(strip(line), state);
    state = ruleStack;
    for (const mark of line.matchAll(/«(.*?)»/g)) {
      const offset = strip(line.slice(0, mark.index)).length;
      const scope = tokens.find((token) => token.endIndex > offset).scopes.at(-1);
      assert.ok(scope.startsWith(mark[1]), `${scope} is not ${mark[1]} in: ${line}`);
    }
  }
}

test('.ga', () =>
  check(
    'source.gassert',
    `«comment.line.documentation»/// A game.
«storage»protocol «entity.name.namespace»Guess(«entity.name.type»A, B) {
  «entity.name.type»A -> «entity.name.type»B : «variable.other.enummember»pick { s: «storage»string | «support»len(s) > «constant.numeric»1.5 }.
  «keyword»secret s «keyword»from «entity.name.type»C, «entity.name.type»D.
  «keyword»rec «entity.name.function»Round<«variable»x>{ r | «keyword»exists y. r = y && s != «string»"}" }.
  B -> A : (
    { «constant.language»true } «variable.other.enummember»less: «entity.name.function»Round<«constant.numeric»1>,
    win: «keyword»end «comment»/* done */
  )
}`,
  ));

test('.ga declarations', () =>
  check(
    'source.gassert',
    `«storage»const «variable.other.constant»MAX = «support»min(«constant.numeric»1_0«constant.numeric»00, 2.5).
«storage»type «entity.name.type»Cents = { «variable»c | c >= 0 }. «storage»type Ids = [«storage.type.primitive»string].
«storage»enum «entity.name.type»Speed { «variable.other.enummember»standard, «variable.other.enummember»express }.
«storage»record «entity.name.type»Order { speed: «entity.name.type»Speed, tags: [«entity.name.type»Tag] }.
protocol P(A, «storage.modifier»service «entity.name.type»B, «entity.name.type»service) {
  «storage»let «variable»days = (order.«variable.other.property»speed = express «keyword.operator»? 1 : «variable»slow). «entity.name.type»A -> B : m.
  «entity.name.function»Try<(a > b ? a : «variable»b)>
}`,
  ));

test('.ga arms and receivers', () =>
  check(
    'source.gassert',
    `A -> B, «entity.name.type»C : «variable.other.enummember»ship { order }.
A -> (
  { a > 0 } «entity.name.type»B, «entity.name.type»C : «variable.other.enummember»won { price }: «keyword»end, «entity.name.type»B : tie:,
  «keyword»else «entity.name.type»C : «variable.other.enummember»lost:
).
A -> B : ( «variable.other.enummember»else: end, «keyword»else «variable.other.enummember»card { «variable»min }: )`,
  ));

test(".ga in the paper's symbols", () =>
  check(
    'source.gassert',
    `«keyword»μ«entity.name.function»t⟨10⟩{v' | «keyword»∀ y. v' «keyword»≥ y}. «entity.name.type»Åsa → B : {x}`,
  ));

test('.ga words that are not reserved', () =>
  check(
    'source.gassert',
    `A -> B : «variable.other.enummember»end { «variable»secret, «variable»from, «variable»len | «variable»truest }.
A -> B : ( «variable.other.enummember»end: «entity.name.function»record )`,
  ));

test('.ga recovers on the line after a missing brace', () =>
  check('source.gassert', `A -> B : { x | x >\n«entity.name.type»B -> A : { y }`));

test('Scribble', () =>
  check(
    'source.scribble-protocol',
    `(*# «meta.preprocessor»RefinementTypes #*)
(* a (* nested *) «comment»comment *) «storage»global protocol «entity.name.namespace»P(role «entity.name.type»A, role B) {
  «keyword»rec «entity.name.function»X [n<«entity.name.type»A>: (n: «storage»int{n «keyword.operator»<> 0}) = 1] {
    «variable.other.enummember»Ask(«variable.other.scribble»x: int) «keyword»from «entity.name.type»A «keyword»to B, «entity.name.type»C; @'«variable»x > «constant.numeric»0' «comment»// why
    Hi() «keyword»connect «entity.name.type»A to B; «keyword»disconnect A «keyword»and «entity.name.type»B;
    «keyword»choice «keyword»at «entity.name.type»B { «keyword»continue X; } «keyword»or { do Q(«entity.name.type»A, B); @"«entity.name.type»B[x]" }
  }
}`,
  ));

test('an endpoint view', () =>
  check(
    'source.gassert-endpoint',
    `«storage»role «entity.name.type»Player of Guess
  «keyword»loop «entity.name.function»t with r := x; «keyword»invariant r > «constant.numeric»0
  «keyword»wait for one of
    - «keyword»receive «variable.other.enummember»less(«variable.other.gassert»from: int) «keyword»from «entity.name.type»Server; «keyword»rely on r > 1`,
  ));
