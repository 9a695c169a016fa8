// One message, and who is to blame for what is wrong with it.

import { list, string, type Codec } from './codec.js';
import { Breach, Malformed } from './error.js';
import { isArray, isObject, parseJson, printJson, type Json, type JsonObject } from './json.js';
import { Real } from './number.js';

/** The name of a value of type `unit`, which is `null` or left out. */
const UNIT = '()';

/** A message in the form of a line of the monitor's log. */
export class Message {
  readonly from: string;
  readonly to: readonly string[];
  /** Empty if there is none. */
  readonly label: string;
  readonly values: JsonObject | readonly Json[];

  constructor(from: string, to: readonly string[], label: string, values: Message['values']) {
    this.from = from;
    this.to = to;
    this.label = label;
    this.values = values;
  }

  /** Reads a line of a log. */
  static parse(line: string): Message {
    let json: Json;
    try {
      json = parseJson(line);
    } catch (error) {
      throw new Malformed(error instanceof Error ? error.message : String(error));
    }
    if (!isObject(json)) {
      throw new Malformed('expected a JSON object with `from` and `to`');
    }
    const { from, to = null, label = null, values = null } = json;
    const receivers = typeof to === 'string' ? [to] : list(string).decode(to);
    if (typeof from !== 'string') {
      throw new Malformed('`from` must be a role');
    }
    if (receivers === undefined || receivers.length === 0) {
      throw new Malformed('`to` must be a role or an array of roles');
    }
    if (label !== null && typeof label !== 'string' && !(label instanceof Real)) {
      throw new Malformed('`label` must be a string or a number');
    }
    if (values !== null && !isObject(values) && !isArray(values)) {
      throw new Malformed('`values` must be an object or an array');
    }
    return new Message(from, receivers, label?.toString() ?? '', values ?? {});
  }

  /** Blames the sender unless a condition holds. It may also rest on what the suspects sent. */
  require(holds: boolean, condition: string, suspects: readonly string[] = []): void {
    if (!holds) {
      throw this.blame(`broke \`${condition}\``, suspects);
    }
  }

  /** Blames the sender unless a value that it passes on is the one that this role holds. */
  passesOn(isSame: boolean, name: string): void {
    if (!isSame) {
      throw this.blame(`changed the value of \`${name}\``);
    }
  }

  blame(deed: string, suspects: readonly string[] = []): Breach {
    return new Breach(this.from, deed, this.toString(), suspects);
  }

  toString(): string {
    const [first = '', ...others] = this.to;
    return printJson({
      from: this.from,
      to: others.length === 0 ? first : this.to,
      ...(this.label === '' ? {} : { label: this.label }),
      ...(Object.keys(this.values).length === 0 ? {} : { values: this.values }),
    });
  }
}

/** A message that was due, with its values in order. Its label is as the protocol has it. */
export class Received extends Message {
  private readonly inOrder: (readonly [name: string, value: Json])[] = [];

  /** Values in an array, and those under other names, go in order to the places that are left. */
  constructor(message: Message, label: string, names: readonly string[]) {
    super(message.from, message.to, label, message.values);
    const isNamed = !isArray(this.values);
    const given = Object.entries<Json>(this.values);
    const spare = given.filter(([name]) => !isNamed || !names.includes(name));
    for (const name of names) {
      if (name === UNIT) {
        spare.splice(0, spare[0]?.[1] === null ? 1 : 0);
        continue;
      }
      const found = isNamed && name !== '' ? given.find(([own]) => own === name) : spare.shift();
      if (found === undefined) {
        throw this.blame(name === '' ? 'sent too few values' : `sent no value for \`${name}\``);
      }
      this.inOrder.push([name, found[1]]);
    }
    if (spare.length > 0) {
      throw this.blame('sent a value that this message does not carry');
    }
  }

  /** The value at a position, not counting units. */
  value<T>(position: number, codec: Codec<T>): T {
    const [name = '', json = null] = this.inOrder[position] ?? [];
    const value = codec.decode(json);
    if (value === undefined) {
      const which = name === '' ? `value ${position + 1}` : `\`${name}\``;
      throw this.blame(`sent ${which} with the wrong type`);
    }
    return value;
  }

  is(from: string, label: string): boolean {
    return this.from === from && this.label === label;
  }
}
