// A role's end of one run.
//
// Messages from one sender stay in order, but one sender can overtake another. So a message that
// is not yet due is held back, if the role has another sender to wait for.

import { Closed, type Breach } from './error.js';
import { Message, Received } from './message.js';
import type { Transport } from './transport.js';

/** How many messages may be held back. Beyond that, a sender is taken to be out of turn. */
const MAX_HELD_BACK = 10_000;

type Heading = readonly [from: string, label: string, ...unknown[]];

/** A message that may come next. */
export type Due = readonly [from: string, label: string, names: readonly string[]];

/** What a link must know of the whole protocol. */
export interface Protocol {
  /** The role that this endpoint plays. */
  readonly role: string;
  readonly roles: readonly string[];
  /** All that the role ever receives. */
  readonly inbox: readonly Heading[];
}

/** The transport, and the messages that came early. */
export class Link {
  private readonly protocol: Protocol;
  private readonly transport: Transport;
  private readonly early: Message[] = [];

  constructor(protocol: Protocol, transport: Transport) {
    this.protocol = protocol;
    this.transport = transport;
  }

  async send(message: Message): Promise<void> {
    await this.transport.send(message.to, message.toString());
  }

  /** Waits for one of the messages that are due. */
  async receive(due: readonly Due[]): Promise<Received> {
    const message = await this.receiveOrEnd(due);
    if (message === undefined) {
      throw new Closed(describe(due));
    }
    return message;
  }

  /** The same where the run may be over: `undefined` if the input ends. */
  async receiveOrEnd(due: readonly Due[]): Promise<Received | undefined> {
    // The senders whose oldest message is not due, so that their later ones must wait too.
    const blocked = new Set<string>();
    for (let position = 0; position < MAX_HELD_BACK; position++) {
      const message = this.early[position] ?? (await this.read());
      if (message === undefined) {
        break;
      }
      this.early[position] = message;
      if (blocked.has(message.from)) {
        continue;
      }
      const [first, ...others] = matching(message, due);
      if (first !== undefined) {
        this.early.splice(position, 1);
        return accept(message, first, others);
      }
      blocked.add(message.from);
      const isStuck = due.every(([from]) => blocked.has(from));
      if (isStuck || matching(message, this.protocol.inbox).length === 0) {
        throw outOfTurn(message, due);
      }
    }
    if (this.early[0] !== undefined) {
      throw outOfTurn(this.early[0], due);
    }
    return undefined;
  }

  /** Throws if a message has come that was never due. */
  finish(): void {
    if (this.early[0] !== undefined) {
      throw this.early[0].blame('sent a message that was never due');
    }
  }

  /** The next message for this role. Empty lines, and messages for other roles, are skipped. */
  private async read(): Promise<Message | undefined> {
    const { role, roles } = this.protocol;
    for (let line; (line = await this.transport.receive()) !== undefined; ) {
      if (line.trim() === '') {
        continue;
      }
      const message = Message.parse(line);
      if (![message.from, ...message.to].every((name) => roles.includes(name))) {
        throw message.blame('sent a message that names an unknown role');
      }
      if (message.to.includes(role)) {
        return message;
      }
    }
    return undefined;
  }
}

/** A place in the protocol, from which the role takes one step. */
export abstract class State<Known> {
  /** The values that later conditions and messages depend on. */
  readonly known: Readonly<Known>;
  private link: Link | undefined;

  constructor(link: Link, known: Known) {
    this.link = link;
    this.known = Object.freeze(known);
  }

  protected leave(): Link {
    const link = this.link;
    if (link === undefined) {
      throw new Error(`the state ${this.constructor.name} has been used already`);
    }
    this.link = undefined;
    return link;
  }
}

/** A heading without a label takes a message with any label that no other heading has. */
function matching<T extends Heading>(message: Message, headings: readonly T[]): T[] {
  const labelled = (wanted: string) =>
    headings.filter(([from, label]) => from === message.from && label === wanted);
  const exact = labelled(message.label);
  return exact.length > 0 ? exact : labelled('');
}

/** A heading is due more than once if its values have other names on other paths. */
function accept(message: Message, first: Due, others: readonly Due[]): Received {
  for (const [, label, names] of others) {
    try {
      return new Received(message, label, names);
    } catch {
      // If no naming fits, the first one says why.
    }
  }
  return new Received(message, first[1], first[2]);
}

function outOfTurn(message: Message, due: readonly Due[]): Breach {
  return message.blame(`sent a message where the protocol expects ${describe(due)}`);
}

function describe(due: readonly Due[]): string {
  const texts = due.map(([from, label]) => `${label ? `\`${label}\`` : 'a message'} from ${from}`);
  return [...new Set(texts)].join(' or ');
}
