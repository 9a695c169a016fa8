// Which server is started. The tests are the steps of one story, in an untrusted workspace.

import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, afterEach, before, test } from 'node:test';
import { BIN, Editor, eventually } from './editor.mjs';

const editor = new Editor();
const record = path.join(editor.scratch, 'started');
const started = () => fs.readFileSync(record, 'utf8').split('\n').filter(Boolean);

/** Puts a `gassert` into a folder, which records its name whenever it is started. */
function install(folder, name) {
  const file = path.join(folder, 'gassert');
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(file, `#!/bin/sh\necho ${name} >> '${record}'\nexec '${BIN}/gassert' "$@"\n`, {
    mode: 0o755,
  });
  return file;
}

async function lastStartedIs(name) {
  await eventually(() => assert.equal(started().at(-1), name));
  await editor.statusIs('proved');
}

function notice(text) {
  return editor.page.locator('.notification-toast', { hasText: text });
}

before(async () => {
  fs.writeFileSync(record, '');
  const own = install(path.join(editor.workspace, 'tools'), 'workspace');
  editor.write('.vscode/settings.json', JSON.stringify({ 'gassert.server.path': own }));
  await editor.start({ trusted: false });
  await editor.open('relay.ga');
});

afterEach((t) => editor.screenshot(t.name.replace(/\W+/g, '-')));
after(() => editor.stop());

test('without a server, it says how to install one', async () => {
  await notice('make install').waitFor();
  await editor.statusIs('not running');
});

test('it finds the server on the PATH', async () => {
  install(editor.bin, 'path');
  await editor.run('gassert: Restart Server');
  await lastStartedIs('path');
});

test('a bundled server comes before the PATH', async () => {
  const extension = fs.readdirSync(editor.extensions).find((name) => name.startsWith('gassert.'));
  install(path.join(editor.extensions, extension, 'server'), 'bundled');
  await editor.run('gassert: Restart Server');
  await lastStartedIs('bundled');
});

test("the user's setting comes first, and applies at once", async () => {
  install(path.join(editor.scratch, 'mine'), 'setting');
  editor.configure({ 'gassert.server.path': '~/mine/gassert' });
  await lastStartedIs('setting');
});

test('the log names the server', async () => {
  await editor.run('gassert: Show Server Log');
  await editor.page.locator('.panel .view-line', { hasText: 'mine/gassert' }).waitFor();
});

test('a relative path does not lead into an untrusted workspace', async () => {
  editor.configure({ 'gassert.server.path': 'tools/gassert' });
  await notice('"tools/gassert"').waitFor();
  await editor.statusIs('not running');
});

test("the workspace's setting counts only once it is trusted", async () => {
  assert.ok(!started().includes('workspace'));
  await editor.run('Workspaces: Manage Workspace Trust');
  await editor.page
    .getByRole('button', { name: /^Trust\b/ })
    .first()
    .click();
  await eventually(() => assert.equal(started().at(-1), 'workspace'));
});
