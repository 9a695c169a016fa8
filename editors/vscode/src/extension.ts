import * as vscode from 'vscode';
import { amendAll } from './amend';
import { showPreview } from './preview';
import { isProtocol, messageOf, Server } from './server';
import { showStatus } from './status';
import { Views } from './views';

let current: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = (current = new Server(context));
  const views = new Views(server);
  context.subscriptions.push(
    showStatus(server),
    views.register(),
    protocolCommand('gassert.amendAll', (document) => amendAll(server, document)),
    protocolCommand('gassert.showKnows', (document) => views.showKnows(document)),
    protocolCommand('gassert.showEndpoint', (document) => views.showEndpoint(document)),
    protocolCommand('gassert.showDiagram', ({ uri }) => {
      showPreview(server, context.extensionUri, uri, 'protocol');
    }),
    protocolCommand('gassert.showSampleRun', ({ uri }) => {
      showPreview(server, context.extensionUri, uri, 'sample');
    }),
    vscode.commands.registerCommand('gassert.restartServer', () => server.restart()),
    vscode.commands.registerCommand('gassert.showLog', () => {
      server.log.show(true);
    }),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await current?.stop();
}

/** A command on a protocol: the one whose title bar was clicked, or else the active one. */
function protocolCommand(
  name: string,
  run: (document: vscode.TextDocument) => Promise<void> | void,
): vscode.Disposable {
  return vscode.commands.registerCommand(name, async (clicked: unknown) => {
    try {
      const document =
        clicked instanceof vscode.Uri
          ? await vscode.workspace.openTextDocument(clicked)
          : vscode.window.activeTextEditor?.document;
      if (document === undefined || !isProtocol(document)) {
        throw new Error('Go to a .ga, .nuscr or .scr file first.');
      }
      await run(document);
    } catch (error) {
      void vscode.window.showErrorMessage(messageOf(error));
    }
  });
}
