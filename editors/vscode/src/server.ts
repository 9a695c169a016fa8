// The connection to `gassert lsp`, across restarts.

import * as vscode from 'vscode';
import {
  DidChangeConfigurationNotification,
  LanguageClient,
  State,
  type ApplyWorkspaceEditParams,
  type ApplyWorkspaceEditRequest,
  type RequestType,
} from 'vscode-languageclient/node';
import { locateServer } from './locate';
import { statusNotification, type InDocument, type Status } from './protocol';
import { Reviews } from './review';

const SELECTOR = ['gassert', 'scribble'].flatMap((language) =>
  ['file', 'untitled'].map((scheme) => ({ language, scheme })),
);

export function isProtocol(document: vscode.TextDocument): boolean {
  return vscode.languages.match(SELECTOR, document) > 0;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function settings(): unknown {
  return vscode.workspace.getConfiguration().get('gassert');
}

export class Server {
  readonly log = vscode.window.createOutputChannel('gassert', { log: true });
  private readonly statuses = new Map<string, Status>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri | undefined>();
  /** Fires with a document that has a new status, or with nothing when the server starts or stops. */
  readonly onDidChange = this.changed.event;
  private readonly reviews = new Reviews();
  private client: LanguageClient | undefined;
  /** The last restart. Each waits for the one before, so that two servers never run at once. */
  private settled = Promise.resolve();

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(
      this.changed,
      this.reviews.register(),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.statuses.delete(uri.toString())),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration('gassert.server.path')) {
          void this.restart();
        } else if (change.affectsConfiguration('gassert') && !this.isStopped) {
          void this.client?.sendNotification(DidChangeConfigurationNotification.type, {
            settings: { gassert: settings() },
          });
        }
      }),
    );
  }

  get isStopped(): boolean {
    return this.client?.state !== State.Running && this.client?.state !== State.Starting;
  }

  /** Never a verdict on an older text. */
  statusOf(document: vscode.TextDocument): Status | undefined {
    const status = this.statuses.get(document.uri.toString());
    return status?.version === document.version ? status : undefined;
  }

  async request<P, R>(
    type: RequestType<InDocument & P, R, void>,
    uri: vscode.Uri,
    params: NoInfer<P>,
  ): Promise<R> {
    const client = await this.running();
    const textDocument = { uri: client.code2ProtocolConverter.asUri(uri) };
    return client.sendRequest<R>(type.method, { textDocument, ...params });
  }

  async running(): Promise<LanguageClient> {
    await this.settled;
    if (this.client === undefined || this.isStopped) {
      throw new Error('The gassert server is not running.');
    }
    return this.client;
  }

  restart(): Promise<void> {
    this.settled = this.settled.then(async () => {
      await this.stop();
      await this.start();
    });
    return this.settled;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    // A server that does not answer is killed all the same.
    await client?.dispose().catch((error: unknown) => {
      this.log.warn(messageOf(error));
    });
  }

  private async start(): Promise<void> {
    try {
      const command = await locateServer(this.context.extensionPath);
      this.log.info(`Starting ${command}`);
      this.client = this.connect(command);
      await this.client.start();
    } catch (error) {
      this.log.error(messageOf(error));
      void this.offerHelp(messageOf(error));
    }
    this.changed.fire(undefined);
  }

  private connect(command: string): LanguageClient {
    const client = new LanguageClient(
      'gassert',
      { command, args: ['lsp'] },
      {
        documentSelector: SELECTOR,
        outputChannel: this.log,
        initializationOptions: settings,
        middleware: { workspace: { handleApplyEdit: (params, next) => this.apply(params, next) } },
      },
    );
    client.onNotification(statusNotification, (status) => {
      const uri = client.protocol2CodeConverter.asUri(status.uri);
      this.statuses.set(uri.toString(), status);
      this.changed.fire(uri);
    });
    client.onDidChangeState(({ newState }) => {
      if (newState !== State.Running) {
        this.statuses.clear();
      }
      this.changed.fire(undefined);
    });
    return client;
  }

  /** An edit with annotations is one that the server wants reviewed. */
  private async apply(
    params: ApplyWorkspaceEditParams,
    next: ApplyWorkspaceEditRequest.HandlerSignature,
  ) {
    const { changeAnnotations, ...edit } = params.edit;
    if (changeAnnotations !== undefined && !(await this.reviews.approve(params.edit))) {
      return { applied: false };
    }
    const result = await next({ ...params, edit }, new vscode.CancellationTokenSource().token);
    if (changeAnnotations !== undefined && 'applied' in result && !result.applied) {
      void vscode.window.showWarningMessage(
        'Nothing was amended, because the text changed meanwhile.',
      );
    }
    return result;
  }

  private async offerHelp(problem: string): Promise<void> {
    const choice = await vscode.window.showErrorMessage(problem, 'Open Settings', 'Try Again');
    if (choice === 'Open Settings') {
      await vscode.commands.executeCommand('workbench.action.openSettings', 'gassert.server.path');
    } else if (choice === 'Try Again') {
      await this.restart();
    }
  }
}
