// Amend All, as a command.

import * as vscode from 'vscode';
import { CodeActionRequest, CodeActionResolveRequest, Command } from 'vscode-languageclient/node';
import type { Server } from './server';

export async function amendAll(server: Server, document: vscode.TextDocument): Promise<void> {
  const version = document.version;
  const client = await server.running();
  const actions = await client.sendRequest(CodeActionRequest.type, {
    textDocument: client.code2ProtocolConverter.asTextDocumentIdentifier(document),
    range: client.code2ProtocolConverter.asRange(new vscode.Range(0, 0, 0, 0)),
    context: { diagnostics: [], only: ['source.amendAll'] },
  });
  const offered = actions?.[0];
  if (offered === undefined || Command.is(offered)) {
    void vscode.window.showInformationMessage('There is no violation to amend.');
    return;
  }
  const { edit } = offered.edit
    ? offered
    : await client.sendRequest(CodeActionResolveRequest.type, offered);
  const changes = await client.protocol2CodeConverter.asWorkspaceEdit(edit);
  if (document.version !== version) {
    throw new Error('The file changed while it was being amended, so nothing was applied.');
  }
  if (changes !== undefined) {
    await vscode.workspace.applyEdit(changes);
  }
}
