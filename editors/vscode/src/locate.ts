// Finds the server: by setting, then bundled, then on the PATH.

import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import * as vscode from 'vscode';

const PROGRAM = process.platform === 'win32' ? 'gassert.exe' : 'gassert';

/** The server's absolute path. If there is none, throws an error that says what to do. */
export function locateServer(extensionPath: string): string {
  // In an untrusted workspace VS Code leaves the workspace's value out: see the manifest.
  const setting = vscode.workspace.getConfiguration('gassert').get('server.path', '').trim();
  if (setting !== '') {
    const configured = meanings(setting).find(isProgram);
    if (configured === undefined) {
      throw new Error(
        `The setting gassert.server.path is "${setting}", but there is no such program.`,
      );
    }
    return configured;
  }
  const found = [path.join(extensionPath, 'server', PROGRAM), ...onPath(PROGRAM)].find(isProgram);
  if (found === undefined) {
    throw new Error(
      'gassert is not on the PATH. Install it by running "make install" in its source folder, ' +
        'or set gassert.server.path.',
    );
  }
  return found;
}

/** The files that a value of the setting may stand for, in order. */
function meanings(setting: string): string[] {
  const expanded = setting.replace(/^~(?=[/\\])/, () => os.homedir());
  if (path.isAbsolute(expanded)) {
    return [expanded];
  }
  if (path.basename(expanded) === expanded) {
    return onPath(expanded);
  }
  // A relative path names a file of the workspace, whoever wrote the setting.
  const folders = vscode.workspace.isTrusted ? (vscode.workspace.workspaceFolders ?? []) : [];
  return folders.map((folder) => path.join(folder.uri.fsPath, expanded));
}

/** Relative entries of the PATH are skipped, as they could lead into the workspace. */
function onPath(name: string): string[] {
  const file = name === 'gassert' ? PROGRAM : name;
  return (process.env.PATH ?? '')
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder))
    .map((folder) => path.join(folder, file));
}

function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
