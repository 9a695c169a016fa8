// The who-knows-what table and the endpoint view: read-only documents that follow their source.

import * as path from 'node:path';
import * as vscode from 'vscode';
import { knowsRequest, projectRequest, rolesRequest, type Role } from './protocol';
import { messageOf, type Server } from './server';

const SCHEME = 'gassert';

/** Kept in the query of the view's URI. Without a role, the view is the table. */
interface Subject {
  source: string;
  role?: Role;
}

function subjectOf(view: vscode.Uri): Subject {
  return JSON.parse(view.query) as Subject;
}

export class Views implements vscode.TextDocumentContentProvider {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;

  constructor(private readonly server: Server) {}

  register(): vscode.Disposable {
    return vscode.Disposable.from(
      this.changed,
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
      this.server.onDidChange((source) => {
        for (const { uri } of vscode.workspace.textDocuments) {
          if (uri.scheme === SCHEME && subjectOf(uri).source === source?.toString()) {
            this.changed.fire(uri);
          }
        }
      }),
    );
  }

  async provideTextDocumentContent(view: vscode.Uri): Promise<string> {
    const { source, role } = subjectOf(view);
    try {
      // The server knows open documents only, and a view can outlive its source's tab.
      const { uri } = await vscode.workspace.openTextDocument(vscode.Uri.parse(source));
      const reply = await (role === undefined
        ? this.server.request(knowsRequest, uri, {})
        : this.server.request(projectRequest, uri, role));
      return reply.text;
    } catch (error) {
      return messageOf(error);
    }
  }

  async showKnows({ uri }: vscode.TextDocument): Promise<void> {
    await this.show(`Who knows what in ${path.basename(uri.path)}`, {
      source: uri.toString(),
    });
  }

  async showEndpoint({ uri }: vscode.TextDocument): Promise<void> {
    const roles = await this.server.request(rolesRequest, uri, {});
    if (roles.length === 0) {
      throw new Error('This file has no roles yet.');
    }
    const picked = await vscode.window.showQuickPick(
      roles.map((role) => ({ label: role.role, description: role.protocol ?? '', role })),
      { placeHolder: 'Whose view of the protocol?', matchOnDescription: true },
    );
    if (picked !== undefined) {
      await this.show(`${picked.label} in ${path.basename(uri.path)}`, {
        source: uri.toString(),
        role: picked.role,
      });
    }
  }

  private async show(title: string, subject: Subject): Promise<void> {
    const uri = vscode.Uri.from({ scheme: SCHEME, path: title, query: JSON.stringify(subject) });
    const document = await vscode.workspace.openTextDocument(uri);
    await vscode.window.showTextDocument(
      await vscode.languages.setTextDocumentLanguage(document, 'gassert-view'),
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true, preview: false },
    );
  }
}
