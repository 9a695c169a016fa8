// What a user does with a protocol, with `gassert` on the PATH and no configuration.

import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, before, test } from 'node:test';
import { BIN, Editor, eventually, FIXTURES } from './editor.mjs';

const editor = new Editor();
const fixture = (name) => fs.readFileSync(path.join(FIXTURES, name), 'utf8');
const MARKUP = '<b>&amp;</b><script>x</script>';

before(async () => {
  fs.symlinkSync(path.join(BIN, 'gassert'), path.join(editor.bin, 'gassert'));
  for (const name of ['amend.ga', 'drawn.ga']) {
    editor.write(name, fixture('shop.ga'));
  }
  editor.write('sample.ga', fixture('relay.ga'));
  editor.write('markup.ga', `/* 😀 */ A -> B : { s: string | s = "${MARKUP}" }`);
  editor.write('loop.ga', 'A -> B : { x }.\nrec T<x>{ n }.\nB -> C : { y }.\nT<y>\n');
  editor.write('notes.md', '```ga\nAlice -> Bob : { x | x > 42 }\n```\n\nAlice and 42\n');
  await editor.start({ trusted: true });
});

after(() => editor.stop());

/** A test that starts with one file open, and leaves a screenshot of its end. */
function withFile(name, title, body) {
  test(title, async () => {
    await editor.open(name);
    try {
      await body(editor.page);
    } finally {
      await editor.screenshot(title.replace(/\W+/g, '-'));
      await editor.page.keyboard.press('Escape');
      await editor.run('File: Save All Files');
      await editor.run('View: Close All Editor Groups');
      await editor.page.locator('.tabs-container .tab').first().waitFor({ state: 'detached' });
    }
  });
}

async function repair(line, column, kind, statusAfter) {
  await editor.goTo(line, column);
  const entry = await editor.quickFix(kind);
  await editor.screenshot(`menu-${kind}-line-${line}`);
  // The menu ignores the mouse until it has moved.
  await entry.hover({ force: true });
  await entry.click();
  await editor.statusIs(statusAfter);
}

async function savedTextIs(name, text) {
  await editor.page.keyboard.press('Control+s');
  await eventually(() => assert.equal(editor.read(name), text));
}

function shows(pane, text) {
  return eventually(async () => {
    const shown = (await pane.locator('.view-lines').innerText()).replaceAll('\u00a0', ' ');
    assert.ok(shown.includes(text), `no "${text}" in:\n${shown}`);
  });
}

function diagram() {
  return editor.page.frameLocator('iframe.webview').frameLocator('#active-frame');
}

withFile('shop.ga', 'squiggles and hover', async (page) => {
  await editor.statusIs('3 errors');
  await eventually(async () => assert.equal(await page.locator('.squiggly-error').count(), 3));
  await editor.goTo(5, 47);
  await editor.run('Show or Focus Hover');
  const hover = page.locator('.monaco-hover:visible');
  await hover.getByText('history-sensitivity').waitFor();
  await hover.getByText('received').first().waitFor();
});

withFile('shop.ga', 'strengthen, propagate and lift from the menu', async (page) => {
  await editor.statusIs('3 errors');
  await repair(5, 47, 'Strengthen', '2 errors');
  await repair(8, 46, 'Propagate', '1 error');
  await repair(10, 38, 'Lift', 'proved');
  await savedTextIs('shop.ga', fixture('shop-repaired.ga'));
  await page.locator('.squiggly-error').first().waitFor({ state: 'detached' });
});

withFile('amend.ga', 'Amend All is one undo step', async (page) => {
  await editor.statusIs('3 errors');
  await editor.run('gassert: Amend All');
  await editor.statusIs('proved');
  await page.keyboard.press('Control+z');
  await editor.statusIs('3 errors');
  await savedTextIs('amend.ga', fixture('shop.ga'));
});

withFile('postage.ga', 'Amend All shows a drastic repair for review', async (page) => {
  await editor.statusIs('2 errors');
  await editor.goTo(4, 4);
  await editor.quickFix('Drastic:');
  await editor.screenshot('menu-suggestions');
  await page.keyboard.press('Escape');

  const review = page.locator('.monaco-diff-editor');
  for (const [button, status] of [
    ['Discard', '2 errors'],
    ['Apply Amendment', 'proved'],
  ]) {
    await editor.run('gassert: Amend All');
    await review.getByText(/Drastic: Lift `grams != 500`/).waitFor();
    await editor.screenshot('review');
    await page.getByRole('button', { name: button, exact: true }).click();
    await review.waitFor({ state: 'hidden' });
    await editor.statusIs(status);
  }
});

withFile('counter.ga', 'an inferred invariant is a hint, and can be written in', async () => {
  await editor.statusIs('proved');
  await shows(editor.pane('counter.ga'), 'inferred: sent >= 0');
  await repair(1, 2, 'Write', 'proved');
  await shows(editor.pane('counter.ga'), '| sent >= 0 }');
});

withFile('stock.ga', 'the run of an error is a list of places, and is drawn', async (page) => {
  await editor.statusIs('1 error');
  await editor.run('gassert: Show Diagram');
  await diagram().getByText('left = 0').first().waitFor();
  await editor.run('Problems: Focus on Problems View');
  await page.getByText('run: Client -> Shop : receipt').first().dblclick();
  await page.locator('.statusbar').getByText(/^Ln 3, /).waitFor();
  await editor.screenshot('run');
  await editor.run('View: Toggle Panel Visibility');
});

withFile('sample.ga', 'a sample run is drawn with its values', async () => {
  await editor.statusIs('proved');
  await editor.run('gassert: Show Sample Run');
  await diagram().getByText(/b = \d+/).first().waitFor();
  await editor.screenshot('sample');
  await editor.run('gassert: Show Diagram');
  await diagram().getByText(/b = \d+/).first().waitFor({ state: 'detached' });
});

withFile('hard.ga', 'undecided is not a pass', () => editor.statusIs('1 undecided'));

withFile('relay.ga', 'the endpoint view and the table follow edits', async (page) => {
  await editor.statusIs('proved');
  await editor.run('gassert: Show Endpoint View');
  await editor.entry('Carol').click();
  await shows(editor.pane('Carol in'), 'b > 1');
  await editor.goTo(1, 26);
  await page.keyboard.type('4');
  await shows(editor.pane('Carol in'), 'b > 41');
  await editor.screenshot('endpoint');

  await editor.run('gassert: Show Who Knows What');
  await shows(editor.pane('Who knows what'), 'Carol');
  await editor.goTo(2, 13);
  await page.keyboard.type('ine');
  await shows(editor.pane('Who knows what'), 'Caroline');
});

withFile('drawn.ga', 'the diagram marks violations and follows edits and themes', async (page) => {
  await editor.statusIs('3 errors');
  await editor.run('gassert: Show Diagram');
  const violations = diagram().locator('[data-line].violation');
  await eventually(async () => assert.equal(await violations.count(), 3));

  const label = diagram().getByText('Seller', { exact: true }).first();
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    await eventually(async () => {
      const fill = await label.evaluate(
        (text) => text.ownerDocument.defaultView.getComputedStyle(text).fill,
      );
      assert.equal(Number(/\d+/.exec(fill)[0]) > 128, colorScheme === 'dark', fill);
    });
    await editor.screenshot(`diagram-${colorScheme}`);
  }

  await diagram().getByText('deadline(days)').click();
  await editor.cursorIs(9, 3);
  await editor.goTo(9, 46);
  await page.keyboard.type('9');
  await diagram().getByText('days > 90').waitFor();
  await eventually(async () => assert.equal(await violations.count(), 2));
});

withFile('markup.ga', 'labels in the diagram stay text', async () => {
  await editor.statusIs('proved');
  await editor.run('gassert: Show Diagram');
  await diagram().getByText(MARKUP).first().click();
  await editor.cursorIs(1, 9);
  assert.equal(await diagram().locator('main b, main script').count(), 0);
  const policy = await diagram().locator('meta[http-equiv]').getAttribute('content');
  assert.match(policy, /^default-src 'none';/);
  assert.doesNotMatch(policy, /unsafe/);
});

withFile('loop.ga', 'a setting applies without a restart', async () => {
  const hint = editor.pane('loop.ga').getByText(/known\sto/);
  await hint.waitFor();
  editor.configure({ 'gassert.inlayHints.knowledge': false });
  await hint.waitFor({ state: 'detached' });
});

withFile('quote.nuscr', 'nuScr', async () => {
  await editor.statusIs('1 error');
  await repair(6, 32, 'Strengthen', 'proved');
  await savedTextIs(
    'quote.nuscr',
    fixture('quote.nuscr').replace('amount > price', 'amount > total'),
  );
});

withFile('delivery.scr', 'Scribble', async (page) => {
  await editor.statusIs('1 error');
  await editor.goTo(6, 1);
  await page.keyboard.press('Control+Slash');
  await editor.statusIs('proved');
  await savedTextIs('delivery.scr', fixture('delivery.scr').replace('promise(', '// promise('));
});

withFile('order.ga', 'a passed-on name is marked, and a dot offers fields', async (page) => {
  const slanted = editor.pane('order.ga').locator('.view-lines .mtki');
  await eventually(async () => assert.deepEqual(await slanted.allInnerTexts(), ['order', 'fee']));
  await editor.goTo(13, 27);
  await editor.run('Show or Focus Hover');
  await page.locator('.monaco-hover:visible').getByText('Passed on').waitFor();
  await editor.screenshot('a-value-hop-by-hop');
  await page.keyboard.press('Escape');
  await editor.goTo(13, 54);
  await page.keyboard.type(' + order.');
  await page.locator('.suggest-widget').getByText('speed', { exact: true }).waitFor();
});

withFile('notes.md', 'colours in a Markdown fence', async () => {
  const token = (text) =>
    editor.pane('notes.md').getByText(text, { exact: true }).getAttribute('class');
  await eventually(async () => {
    const classes = await Promise.all(['Alice', '42', 'Alice and 42'].map(token));
    assert.equal(new Set(classes).size, 3);
  });
});
