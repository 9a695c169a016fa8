// Finds the server: by setting, then bundled, then on the PATH.

import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import * as vscode from 'vscode';

const PROGRAM = process.platform === 'win32' ? 'gassert.exe' : 'gassert';

/** Milliseconds. A program that takes longer to tell its version is started all the same. */
const VERSION_TIME_LIMIT = 5000;

/** The absolute path of a server that starts. Otherwise throws an error that says what to do. */
export async function locateServer(extensionPath: string): Promise<string> {
  const program = findProgram(extensionPath);
  // The language client would only report a lost connection, and not why, such as a missing Z3.
  const complaint = await new Promise<string | undefined>((resolve) => {
    execFile(program, ['--version'], { timeout: VERSION_TIME_LIMIT }, (error, _, stderr) => {
      resolve(error === null || error.killed === true ? undefined : stderr.trim() || error.message);
    }).stdin?.end();
  });
  if (complaint !== undefined) {
    throw new Error(`gassert does not start: ${complaint.replace(/^error: /, '')}`);
  }
  return program;
}

function findProgram(extensionPath: string): string {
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
      'gassert is not on the PATH. Install the .vsix for your platform, which has it inside, ' +
        'or run "make install" in its source folder, or set gassert.server.path.',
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
