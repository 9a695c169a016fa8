// An amendment with a drastic repair, as a diff with each repair's title under its line.
// VS Code's own preview would hide the titles, and apply a part that nobody has checked.

import { randomUUID } from 'node:crypto';
import * as path from 'node:path';
import * as vscode from 'vscode';
import {
  AnnotatedTextEdit,
  TextDocumentEdit,
  type ChangeAnnotation,
  type Position,
  type WorkspaceEdit,
} from 'vscode-languageclient/node';

const SCHEME = 'gassert-review';

interface Amended {
  text: string;
  /** For each annotation, the line of `text` on which its first edit ends. */
  lines: Map<string, number>;
}

/** The edits are in order, and do not overlap. */
function amended(document: vscode.TextDocument, edits: AnnotatedTextEdit[]): Amended {
  const offset = ({ line, character }: Position) =>
    document.offsetAt(new vscode.Position(line, character));
  const original = document.getText();
  const lines = new Map<string, number>();
  let [text, done] = ['', 0];
  for (const { range, newText, annotationId } of edits) {
    text += original.slice(done, offset(range.start)) + newText;
    done = offset(range.end);
    if (!lines.has(annotationId)) {
      lines.set(annotationId, text.trimEnd().split('\n').length - 1);
    }
  }
  return { text: text + original.slice(done), lines };
}

function comment({ label, description, needsConfirmation }: ChangeAnnotation): vscode.Comment {
  return {
    author: { name: needsConfirmation === true ? 'Needs review' : 'Repair' },
    body: description === undefined ? label : `${label}\n${description}`,
    mode: vscode.CommentMode.Preview,
  };
}

function tabsOf(uri: vscode.Uri): vscode.Tab[] {
  return vscode.window.tabGroups.all
    .flatMap(({ tabs }) => tabs)
    .filter(
      ({ input }) => input instanceof vscode.TabInputTextDiff && input.modified.query === uri.query,
    );
}

export class Reviews implements vscode.TextDocumentContentProvider {
  /** The amended texts under review, by the query of their URI. */
  private readonly texts = new Map<string, string>();
  private readonly accepted = new vscode.EventEmitter<vscode.Uri | undefined>();
  private readonly comments = vscode.comments.createCommentController('gassert', 'gassert');

  register(): vscode.Disposable {
    return vscode.Disposable.from(
      this.accepted,
      this.comments,
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
      vscode.commands.registerCommand('gassert.applyAmendment', (clicked: unknown) => {
        this.accepted.fire(
          clicked instanceof vscode.Uri ? clicked : vscode.window.activeTextEditor?.document.uri,
        );
      }),
    );
  }

  provideTextDocumentContent(uri: vscode.Uri): string {
    return this.texts.get(uri.query) ?? 'This review is over. Run Amend All again.';
  }

  /** Whether the user wants the whole edit, which is to one document. */
  async approve({ documentChanges, changeAnnotations = {} }: WorkspaceEdit): Promise<boolean> {
    const change = documentChanges?.[0];
    if (!TextDocumentEdit.is(change)) {
      return false;
    }
    const source = vscode.Uri.parse(change.textDocument.uri);
    const document = await vscode.workspace.openTextDocument(source);
    const { text, lines } = amended(document, change.edits.filter(AnnotatedTextEdit.is));
    const uri = vscode.Uri.from({ scheme: SCHEME, path: source.path, query: randomUUID() });
    this.texts.set(uri.query, text);
    const threads = [...lines].map(([id, line]) => {
      const notes = [changeAnnotations[id] ?? []].flat().map(comment);
      const place = new vscode.Range(line, 0, line, 0);
      const thread = this.comments.createCommentThread(uri, place, notes);
      thread.label = 'Amend All';
      thread.canReply = false;
      thread.collapsibleState = vscode.CommentThreadCollapsibleState.Expanded;
      return thread;
    });
    try {
      const title = `Amendment of ${path.basename(source.path)}`;
      await vscode.commands.executeCommand('vscode.diff', source, uri, title, { preview: false });
      return await this.answer(uri);
    } finally {
      vscode.Disposable.from(...threads).dispose();
      this.texts.delete(uri.query);
      await vscode.window.tabGroups.close(tabsOf(uri));
    }
  }

  /** From the message, or from the diff's own button, which outlasts it. Closing the diff is no. */
  private answer(uri: vscode.Uri): Promise<boolean> {
    const listeners: vscode.Disposable[] = [];
    return new Promise<boolean>((resolve) => {
      listeners.push(
        this.accepted.event((clicked) => {
          if (clicked?.query === uri.query) {
            resolve(true);
          }
        }),
        vscode.window.tabGroups.onDidChangeTabs(({ closed }) => {
          if (closed.length > 0 && tabsOf(uri).length === 0) {
            resolve(false);
          }
        }),
      );
      const question = 'This amendment has a drastic repair. Is it what you meant?';
      void vscode.window.showWarningMessage(question, 'Apply', 'Discard').then((choice) => {
        if (choice !== undefined) {
          resolve(choice === 'Apply');
        }
      });
    }).finally(() => {
      vscode.Disposable.from(...listeners).dispose();
    });
  }
}
