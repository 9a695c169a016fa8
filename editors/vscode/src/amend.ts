// The code action Amend All, as a command. The server shows progress, applies the edit and reports.

import * as vscode from 'vscode';
import {
  CodeActionRequest,
  Command,
  ExecuteCommandRequest,
  Range,
} from 'vscode-languageclient/node';
import type { Server } from './server';

export async function amendAll(server: Server, document: vscode.TextDocument): Promise<void> {
  const client = await server.running();
  const actions = await client.sendRequest(CodeActionRequest.type, {
    textDocument: client.code2ProtocolConverter.asTextDocumentIdentifier(document),
    range: Range.create(0, 0, 0, 0),
    context: { diagnostics: [], only: ['source.amendAll'] },
  });
  const command = actions?.[0]?.command;
  if (Command.is(command)) {
    await client.sendRequest(ExecuteCommandRequest.type, command);
  } else {
    void vscode.window.showInformationMessage('There is no violation to amend.');
  }
}
