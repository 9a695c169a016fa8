// Why a run cannot go on.

/** A role broke the contract. If that is this role, nothing was sent. */
export class Breach extends Error {
  override readonly name = 'Breach';
  /** The role that sent the message. */
  readonly blame: string;
  /** What it did, such as "broke `qty > 0`". */
  readonly deed: string;
  /** The message, as a line of a log. */
  readonly line: string;
  /** Who else may have caused it, in a message that this role does not see. */
  readonly suspects: readonly string[];

  constructor(blame: string, deed: string, line: string, suspects: readonly string[]) {
    const others = suspects.length > 0 ? ` (${suspects.join(' or ')} may have caused it)` : '';
    super(`${JSON.stringify(blame).slice(1, -1)} ${deed}${others}: ${line}`);
    this.blame = blame;
    this.deed = deed;
    this.line = line;
    this.suspects = suspects;
  }
}

/** A line that is no message. */
export class Malformed extends Error {
  override readonly name = 'Malformed';

  constructor(why: string) {
    super(`a line is no message: ${why}`);
  }
}

/** The input ended while a message was due. */
export class Closed extends Error {
  override readonly name = 'Closed';

  constructor(due: string) {
    super(`the input ended before ${due}`);
  }
}

/** The values that the role holds fit no path of the protocol. */
export class Stuck extends Error {
  override readonly name = 'Stuck';

  constructor() {
    super('the values so far fit no path of the protocol');
  }
}
