// The sequence diagram beside a file.

import { randomUUID } from 'node:crypto';
import * as path from 'node:path';
import * as vscode from 'vscode';
import { LSPErrorCodes, ResponseError } from 'vscode-languageclient/node';
import type { FromPage, ToPage } from './messages';
import { diagramRequest, sampleRequest } from './protocol';
import { messageOf, type Server } from './server';

interface Preview {
  panel: vscode.WebviewPanel;
  redraw: () => void;
  /** Of the sample run. Without one, the protocol is drawn. */
  seed?: number | undefined;
}

/** The open previews, by source. */
const previews = new Map<string, Preview>();

/** Each call for a sample draws another run. */
export function showPreview(
  server: Server,
  extension: vscode.Uri,
  source: vscode.Uri,
  subject: 'protocol' | 'sample',
): void {
  const open = previews.get(source.toString());
  const preview = open ?? create(server, extension, source);
  preview.seed = subject === 'sample' ? (preview.seed ?? -1) + 1 : undefined;
  const kind = subject === 'sample' ? 'Sample run' : 'Diagram';
  preview.panel.title = `${kind} of ${path.basename(source.path)}`;
  open?.panel.reveal(undefined, true);
  open?.redraw();
}

function create(server: Server, extension: vscode.Uri, source: vscode.Uri): Preview {
  const key = source.toString();
  const assets = vscode.Uri.joinPath(extension, 'dist');
  const panel = vscode.window.createWebviewPanel(
    'gassert.diagram',
    'Diagram',
    { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
    { enableScripts: true, enableForms: false, localResourceRoots: [assets] },
  );
  const redraw = oneAtATime(async () => {
    const message = await draw(server, source, preview.seed);
    if (message !== undefined && previews.get(key) === preview) {
      await panel.webview.postMessage(message);
    }
  });
  const preview: Preview = { panel, redraw };
  const listeners = vscode.Disposable.from(
    // A status follows every edit, and another comes with the solver's verdict.
    server.onDidChange((uri) => {
      if (panel.visible && (uri === undefined || uri.toString() === key)) {
        redraw();
      }
    }),
    // A hidden page is unloaded, and says `ready` again when it comes back.
    panel.webview.onDidReceiveMessage((message: FromPage) => {
      if (message.kind === 'ready') {
        redraw();
      } else {
        void jump(source, message.line, message.column);
      }
    }),
  );
  panel.onDidDispose(() => {
    listeners.dispose();
    previews.delete(key);
  });
  previews.set(key, preview);
  panel.webview.html = page(panel.webview, assets);
  return preview;
}

/** Nothing if an edit came between, since that leads to another drawing. */
async function draw(server: Server, source: vscode.Uri, seed?: number): Promise<ToPage | undefined> {
  try {
    // The server knows open documents only, and a preview can outlive its source's tab.
    await vscode.workspace.openTextDocument(source);
    return await (seed === undefined
      ? server.request(diagramRequest, source, {})
      : server.request(sampleRequest, source, { seed }));
  } catch (error) {
    const isStale = error instanceof ResponseError && error.code === LSPErrorCodes.ContentModified;
    return isStale ? undefined : { problem: messageOf(error) };
  }
}

/** Calls that come while `task` runs make it run once more, afterwards. */
function oneAtATime(task: () => Promise<void>): () => void {
  let last = Promise.resolve();
  let waiting = false;
  const run = () => {
    waiting = false;
    return task();
  };
  return () => {
    if (!waiting) {
      waiting = true;
      last = last.then(run, run);
    }
  };
}

async function jump(source: vscode.Uri, line: number, column: number): Promise<void> {
  const document = await vscode.workspace.openTextDocument(source);
  const { text, lineNumber } = document.lineAt(Math.min(line, document.lineCount) - 1);
  const before = Array.from(text).slice(0, column - 1);
  const place = new vscode.Position(lineNumber, before.join('').length);
  const group = vscode.window.tabGroups.all.find(({ tabs }) =>
    tabs.some(
      ({ input }) =>
        input instanceof vscode.TabInputText && input.uri.toString() === source.toString(),
    ),
  );
  await vscode.window.showTextDocument(document, {
    viewColumn: group?.viewColumn ?? vscode.ViewColumn.Beside,
    selection: new vscode.Range(place, place),
  });
}

/** Holds none of the user's text: the diagrams arrive as messages. */
function page(webview: vscode.Webview, assets: vscode.Uri): string {
  const nonce = randomUUID();
  const asset = (name: string) =>
    webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  const policy = `default-src 'none'; base-uri 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'`;
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <title>Diagram</title>
    <link rel="stylesheet" nonce="${nonce}" href="${asset('page.css')}">
  </head>
  <body>
    <main></main>
    <script nonce="${nonce}" src="${asset('page.js')}"></script>
  </body>
</html>`;
}
