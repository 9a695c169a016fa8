// How messages travel.

/** A peer that never ends its line must not fill the memory. */
const MAX_LINE_LENGTH = 16 * 2 ** 20;

/** Carries the messages of one run, each a line of JSON. Those from one sender must stay in order. */
export interface Transport {
  /** Delivers the line to each of these roles. */
  send(to: readonly string[], line: string): void | Promise<void>;
  /** Waits for the next line from any role. `undefined` if no more will come. */
  receive(): Promise<string | undefined>;
}

export interface ClosableTransport extends Transport {
  /** Says that this role is done. */
  close(): void;
}

/** Such as `process.stdout`, or a socket. */
export interface Output {
  write(text: string, done: (error?: Error | null) => void): unknown;
}

/** One stream in and one out, as `gassert test` expects. The other end routes by `"to"`. */
export function jsonLines(
  input: AsyncIterable<string | Uint8Array>,
  output: Output,
): ClosableTransport {
  const lines = linesOf(input);
  return {
    send: (_to, line) =>
      new Promise((resolve, reject) => {
        output.write(`${line}\n`, (error) => (error ? reject(error) : resolve()));
      }),
    receive: async () => (await lines.next()).value,
    close: () => void lines.return(undefined),
  };
}

async function* linesOf(
  input: AsyncIterable<string | Uint8Array>,
): AsyncGenerator<string, undefined> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  let begun = '';
  for await (const chunk of input) {
    const text = typeof chunk === 'string' ? chunk : decoder.decode(chunk, { stream: true });
    const [first = '', ...others] = text.split('\n');
    begun += first;
    for (const next of others) {
      yield begun;
      begun = next;
    }
    if (begun.length > MAX_LINE_LENGTH) {
      throw new RangeError('a line is longer than 16 MiB');
    }
  }
  yield begun + decoder.decode();
  return undefined;
}

/** A transport for each role, given who sends to whom. An input ends when its senders close. */
export function connect<Role extends string>(
  roles: readonly Role[],
  channels: readonly (readonly [from: string, to: string])[],
): Record<Role, ClosableTransport> {
  const inboxes = new Map<string, string[]>(roles.map((role) => [role, []]));
  const closed = new Set<string>();
  const waiting: (() => void)[] = [];
  const wake = () => waiting.splice(0).forEach((resume) => resume());
  const transport = (role: Role): ClosableTransport => ({
    send(to, line) {
      to.forEach((receiver) => inboxes.get(receiver)?.push(line));
      wake();
    },
    async receive() {
      const inbox = inboxes.get(role) ?? [];
      const isOpen = () => channels.some(([from, to]) => to === role && !closed.has(from));
      while (inbox.length === 0 && isOpen()) {
        await new Promise<void>((resume) => waiting.push(resume));
      }
      return inbox.shift();
    },
    close() {
      closed.add(role);
      wake();
    },
  });
  const transports = roles.map((role) => [role, transport(role)]);
  return Object.fromEntries(transports) as Record<Role, ClosableTransport>;
}
