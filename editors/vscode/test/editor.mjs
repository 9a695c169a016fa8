// A real VS Code with the packaged extension: code-server, seen through Chromium.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { chromium } from 'playwright-core';

const ROOT = path.resolve(import.meta.dirname, '../../..');
const MODULES = path.join(ROOT, '.tools/code-server/node_modules');
const NODE = path.join(MODULES, 'node/bin/node');
const SCREENSHOTS = path.join(ROOT, '.tools/screenshots');
const VSIX = process.env.EDITORS_VSIX ?? path.join(ROOT, 'editors/vscode/gassert.vsix');
/** Milliseconds. Only a failing test waits this long. */
const PATIENCE = 60_000;

export const BIN = process.env.EDITORS_BIN ?? path.join(ROOT, 'target/debug');
export const FIXTURES = path.join(ROOT, 'editors/fixtures');

const SETTINGS = {
  'chat.disableAIFeatures': true,
  'editor.minimap.enabled': false,
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'files.autoSave': 'off',
  'git.enabled': false,
  'security.workspace.trust.startupPrompt': 'never',
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'window.autoDetectColorScheme': true,
  'workbench.editor.enablePreview': false,
  'workbench.enableExperiments': false,
  'workbench.reduceMotion': 'on',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.startupEditor': 'none',
};

/** Polls until `check` stops throwing, and returns what it returns. */
export async function eventually(check) {
  const deadline = Date.now() + PATIENCE;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await pause(100);
    }
  }
}

export class Editor {
  scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'gassert-vscode-'));
  workspace = path.join(this.scratch, 'workspace');
  /** The only folder on the editor's PATH that may hold a `gassert`. */
  bin = path.join(this.scratch, 'bin');
  extensions = path.join(this.scratch, 'extensions');

  constructor() {
    fs.cpSync(FIXTURES, this.workspace, { recursive: true });
    fs.mkdirSync(this.bin);
  }

  async start({ trusted }) {
    this.configure(SETTINGS, 'User');
    this.configure({});
    const others = process.env.PATH.split(':').filter(
      (folder) => !fs.existsSync(path.join(folder, 'gassert')),
    );
    const env = {
      PATH: [this.bin, ...others].join(':'),
      HOME: this.scratch,
      LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH,
      EXTENSIONS_GALLERY: '{}',
      // Keeps VS Code from asking a login shell for another PATH.
      VSCODE_CLI: '1',
    };
    const command = [
      path.join(MODULES, 'code-server/out/node/entry.js'),
      `--user-data-dir=${this.scratch}/user`,
      `--extensions-dir=${this.extensions}`,
      '--disable-telemetry',
      '--disable-update-check',
    ];
    execFileSync(NODE, [...command, `--install-extension=${VSIX}`], { env });

    command.push('--bind-addr=127.0.0.1:0', '--auth=none', '--disable-proxy');
    if (trusted) {
      command.push('--disable-workspace-trust');
    }
    this.server = spawn(NODE, command, { env, stdio: ['ignore', 'pipe', 'pipe'] });
    let output = '';
    for (const stream of [this.server.stdout, this.server.stderr]) {
      stream.on('data', (data) => (output += data));
    }
    const address = await eventually(() => {
      const listening = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(output);
      if (listening === null) {
        throw new Error(`code-server did not start:\n${output}`);
      }
      return listening[1];
    });

    this.browser = await chromium.launch({
      executablePath: execFileSync('sh', ['-c', 'command -v chromium'], {
        encoding: 'utf8',
      }).trim(),
      // Nothing but code-server can be reached.
      args: [
        '--disable-background-networking',
        '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      ],
    });
    this.page = await this.browser.newPage({
      viewport: { width: 1400, height: 760 },
    });
    this.page.setDefaultTimeout(PATIENCE);
    await this.page.goto(`${address}/?folder=${encodeURIComponent(this.workspace)}`);
    await this.page.getByRole('treeitem', { name: 'shop.ga' }).waitFor({ timeout: 3 * PATIENCE });
  }

  async stop() {
    await this.browser?.close();
    if (this.server?.exitCode === null && this.server.signalCode === null) {
      const exit = once(this.server, 'exit');
      this.server.kill();
      await exit;
    }
    // The extension host may still be writing its log.
    await eventually(() => fs.rmSync(this.scratch, { recursive: true, force: true }));
  }

  /** Replaces the user's settings for the machine that the server runs on, which are watched. */
  configure(settings, level = 'Machine') {
    const folder = path.join(this.scratch, 'user', level);
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(path.join(folder, 'settings.json'), JSON.stringify(settings));
  }

  write(name, text) {
    const file = path.join(this.workspace, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text);
  }

  read(name) {
    return fs.readFileSync(path.join(this.workspace, name), 'utf8');
  }

  /** The text editor that shows a file or a view. */
  pane(name) {
    return this.page.locator(`.editor-instance .monaco-editor[data-uri*="${encodeURI(name)}"]`);
  }

  async open(name) {
    await this.page.getByRole('treeitem', { name, exact: true }).dblclick();
    await this.pane(name).locator('.view-line').first().waitFor();
  }

  /** Types into the Go to File box, and takes the entry with the given text. */
  async quickOpen(typed, entry) {
    await eventually(async () => {
      await this.page.keyboard.press('F1');
      await this.page.locator('.quick-input-box input').fill(typed, { timeout: 2000 });
      await this.entry(entry).waitFor({ timeout: 5000 });
    });
    await this.entry(entry).click();
  }

  entry(text) {
    return this.page
      .locator('.quick-input-list .monaco-list-row:visible', { hasText: text })
      .first();
  }

  async run(command) {
    await this.quickOpen(`>${command}`, command);
  }

  async goTo(line, column) {
    await this.quickOpen(`:${line}:${column}`, `line ${line}`);
    await this.cursorIs(line, column);
  }

  async cursorIs(line, column) {
    await this.page
      .locator('.statusbar')
      .getByText(`Ln ${line}, Col ${column}`, { exact: true })
      .waitFor();
  }

  /** Opens the quick-fix menu at the cursor, and returns its first entry of a kind. */
  async quickFix(kind) {
    const entry = this.page
      .locator('.action-widget .monaco-list-row', { hasText: new RegExp(`^\\W*${kind} `) })
      .first();
    // The key is lost if the light bulb is being refreshed at that moment.
    await eventually(async () => {
      if (!(await entry.isVisible())) {
        await this.page.keyboard.press('Control+Period');
      }
      await entry.waitFor({ timeout: 5000 });
    });
    return entry;
  }

  /** Waits for the extension's item in the status bar to say this. */
  async statusIs(words) {
    await eventually(async () => {
      const text = await this.page.locator('[id="gassert.gassert.status"]').innerText();
      if (text.trim() !== `gassert: ${words}`) {
        throw new Error(`The status is "${text}", not "${words}".`);
      }
    });
  }

  async screenshot(name) {
    await this.page.screenshot({ path: path.join(SCREENSHOTS, `${name}.png`) });
  }
}
