// The platform package, with no gassert on the PATH. `make test-packages` runs this.

import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, afterEach, before, test } from 'node:test';
import { Editor, eventually } from './editor.mjs';

const editor = new Editor();

before(async () => {
  editor.write('stuck.ga', 'A -> B : { x | x > 0 }.\nB -> A : { y | x < y < 9 }\n');
  await editor.start({ trusted: true });
  await editor.open('stuck.ga');
});

afterEach((t) => editor.screenshot(t.name.replace(/\W+/g, '-')));
after(() => editor.stop());

test('the packaged server gives a quick fix', async () => {
  await editor.statusIs('1 error');
  await editor.goTo(2, 18);
  const entry = await editor.quickFix('Lift');
  await entry.hover({ force: true });
  await entry.click();
  await editor.statusIs('proved');
  await editor.page.keyboard.press('Control+s');
  await eventually(() => assert.match(editor.read('stuck.ga'), /x > 0 && x < 8/));
});

test('a Z3 that cannot be loaded gets advice', async () => {
  const extension = fs.readdirSync(editor.extensions).find((name) => name.startsWith('gassert.'));
  const z3 = path.join(editor.extensions, extension, 'server/libz3.so');
  fs.rmSync(z3);
  fs.writeFileSync(z3, 'no library');
  await editor.run('gassert: Restart Server');
  await editor.page.locator('.notification-toast', { hasText: 'cannot load the Z3' }).waitFor();
  await editor.statusIs('not running');
});
