// The verdict on the active file, in the status bar.

import * as vscode from 'vscode';
import type { Status } from './protocol';
import { isProtocol, type Server } from './server';

interface Look {
  icon: string;
  text: string;
  tooltip: string;
  background?: 'error' | 'warning';
}

const STOPPED: Look = {
  icon: 'debug-disconnect',
  text: 'not running',
  tooltip: 'The server is not running, so this file is not checked.',
  background: 'warning',
};

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}

function lookOf(status: Status | undefined): Look {
  switch (status?.state) {
    case undefined:
    case 'checking':
      return { icon: 'sync~spin', text: 'checking', tooltip: 'There is no verdict yet.' };
    case 'empty':
      return { icon: 'circle-slash', text: 'nothing to check', tooltip: 'The file has no step.' };
    case 'proved':
      if (status.warnings > 0) {
        return {
          icon: 'warning',
          text: count(status.warnings, 'warning'),
          tooltip: 'The protocol has no errors. The Problems view lists its warnings.',
        };
      }
      return {
        icon: 'pass',
        text: 'proved',
        tooltip: 'Every role can keep its part of the contract.',
      };
    case 'violated': {
      const errors = count(status.errors, 'error');
      return {
        icon: 'error',
        text: status.undecided > 0 ? `${errors}, ${status.undecided} undecided` : errors,
        tooltip: 'The protocol has errors. Amend All repairs the violations that it can.',
        background: 'error',
      };
    }
    case 'undecided':
      return {
        icon: 'question',
        text: `${status.undecided} undecided`,
        tooltip:
          'Not proved: the solver gave no answer for some steps. A higher gassert.timeLimit may help.',
        background: 'warning',
      };
  }
}

export function showStatus(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem('status', vscode.StatusBarAlignment.Left);
  item.name = 'gassert';
  item.command = {
    title: 'Show Commands',
    command: 'workbench.action.quickOpen',
    arguments: ['>gassert: '],
  };

  const update = () => {
    const document = vscode.window.activeTextEditor?.document;
    if (document === undefined || !isProtocol(document)) {
      item.hide();
      return;
    }
    const look = server.isStopped ? STOPPED : lookOf(server.statusOf(document));
    item.text = `$(${look.icon}) gassert: ${look.text}`;
    item.tooltip = look.tooltip;
    item.backgroundColor =
      look.background && new vscode.ThemeColor(`statusBarItem.${look.background}Background`);
    item.show();
  };

  return vscode.Disposable.from(
    item,
    server.onDidChange(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.workspace.onDidChangeTextDocument(update),
    // Also fires when a document is given another language.
    vscode.workspace.onDidOpenTextDocument(update),
  );
}
