// The JSON form of each type.

import { isArray, isObject, parseJson, printJson, type Json } from './json.js';
import { Real } from './number.js';

/** How the values of a type travel in a message. */
export interface Codec<T> {
  encode(value: T): Json;
  /** A frozen value, or `undefined` if the JSON is of another type. */
  decode(json: Json): T | undefined;
}

/** The value as its receiver will read it: a copy that cannot change, with every string in NFC. */
export function copy<T>(codec: Codec<T>, value: NoInfer<T>): T {
  const read = codec.decode(parseJson(printJson(codec.encode(value))));
  if (read === undefined) {
    throw new TypeError('a value to send has the wrong type');
  }
  return read;
}

export const int: Codec<bigint> = {
  encode: (value) => Real.of(BigInt(value)),
  decode: (json) => (json instanceof Real && json.denominator === 1n ? json.numerator : undefined),
};

export const real: Codec<Real> = {
  encode: (value) => value,
  decode(json) {
    if (typeof json === 'string' && /^[-+]?\d+\/[-+]?0*[1-9]\d*$/.test(json)) {
      return Real.parse(json);
    }
    return json instanceof Real ? json : undefined;
  },
};

export const bool: Codec<boolean> = {
  encode: (value) => value,
  decode: (json) => (typeof json === 'boolean' ? json : undefined),
};

export const string: Codec<string> = {
  encode: (value) => value,
  decode: (json) => (typeof json === 'string' ? json : undefined),
};

export const opaque: Codec<Json> = {
  encode: (value) => value,
  decode: (json) => json,
};

export function list<T>(element: Codec<T>): Codec<readonly T[]> {
  return {
    encode: (items) => items.map((item) => element.encode(item)),
    decode(json) {
      const items = isArray(json) ? json.map((item) => element.decode(item)) : undefined;
      return items?.every((item) => item !== undefined) ? Object.freeze(items) : undefined;
    },
  };
}

export interface Enum<T> extends Codec<T> {
  /** The position of a member in the declaration. */
  position(member: T): bigint;
}

/** A member of an enum is its name. */
export function members<T extends string>(names: readonly T[]): Enum<T> {
  return {
    encode: (member) => member,
    decode: (json) => names.find((name) => name === json),
    position: (member) => BigInt(names.indexOf(member)),
  };
}

/** A record is an object with exactly its fields. Each is given with its name in the protocol. */
export function record<T>(fields: { [K in keyof T]: readonly [string, Codec<T[K]>] }): Codec<T> {
  const keys = Object.keys(fields) as (keyof T)[];
  return {
    encode: (value) =>
      Object.fromEntries(keys.map((key) => [fields[key][0], fields[key][1].encode(value[key])])),
    decode(json) {
      const given = isObject(json) ? new Map(Object.entries(json)) : undefined;
      const values = keys.map((key) => {
        const field = given?.get(fields[key][0]);
        return [key, field === undefined ? undefined : fields[key][1].decode(field)] as const;
      });
      const fits = given?.size === keys.length && values.every(([, it]) => it !== undefined);
      return fits ? (Object.freeze(Object.fromEntries(values)) as T) : undefined;
    },
  };
}
