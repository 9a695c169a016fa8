// What the server adds to the Language Server Protocol.

import {
  NotificationType,
  RequestType,
  type TextDocumentIdentifier,
} from 'vscode-languageclient/node';
import type { Diagram } from './messages';

export interface Status {
  uri: string;
  version: number;
  state: 'checking' | 'proved' | 'violated' | 'undecided' | 'empty';
  errors: number;
  undecided: number;
  warnings: number;
}

export interface Role {
  protocol: string | null;
  role: string;
}

export interface InDocument {
  textDocument: TextDocumentIdentifier;
}

export const statusNotification = new NotificationType<Status>('gassert/status');

export const knowsRequest = new RequestType<InDocument, { text: string; markdown: string }, void>(
  'gassert/knows',
);

export const rolesRequest = new RequestType<InDocument, Role[], void>('gassert/roles');

export const projectRequest = new RequestType<InDocument & Role, { text: string }, void>(
  'gassert/project',
);

export const diagramRequest = new RequestType<InDocument, { diagrams: Diagram[] }, void>(
  'gassert/diagram',
);

export const sampleRequest = new RequestType<
  InDocument & { seed: number },
  { diagrams: Diagram[] },
  void
>('gassert/sample');
