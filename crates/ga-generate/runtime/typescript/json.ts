// JSON in which no number passes through floating point.

import { Real } from './number.js';

/** Reading recurses, and must not use up the stack. */
const MAX_DEPTH = 132;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[-+.\deE]*/g;

/** Any JSON, which is what a value of an opaque type is. */
export type Json = null | boolean | Real | string | readonly Json[] | JsonObject;

export interface JsonObject {
  readonly [name: string]: Json;
}

export function isArray(json: Json): json is readonly Json[] {
  return Array.isArray(json);
}

export function isObject(json: Json): json is JsonObject {
  return typeof json === 'object' && json !== null && !isArray(json) && !(json instanceof Real);
}

/** Reads a JSON text into a frozen value, and puts its strings into NFC. */
export function parseJson(text: string): Json {
  JSON.parse(text);
  // To keep its digits, each number becomes a string. A first letter tells the two kinds apart.
  const tagged = text.replace(STRING_OR_NUMBER, (token) =>
    token.startsWith('"') ? `"s${token.slice(1)}` : `"n${token}"`,
  );
  return untag(JSON.parse(tagged) as Json, 0);
}

function untag(json: Json, depth: number): Json {
  if (depth > MAX_DEPTH) {
    throw new RangeError('it is nested too deep');
  }
  if (typeof json === 'string') {
    return json.startsWith('n') ? Real.parse(json.slice(1)) : untagString(json);
  }
  if (isArray(json)) {
    return Object.freeze(json.map((item) => untag(item, depth + 1)));
  }
  if (isObject(json)) {
    const fields = Object.entries(json).map(
      ([name, value]) => [untagString(name), untag(value, depth + 1)] as const,
    );
    return Object.freeze(Object.fromEntries(fields));
  }
  return json;
}

function untagString(tagged: string): string {
  if (/\p{Surrogate}/u.test(tagged)) {
    throw new RangeError('a string has half of a surrogate pair');
  }
  return tagged.slice(1).normalize('NFC');
}

export function printJson(json: Json): string {
  if (json instanceof Real) {
    return json.toDecimal() ?? `"${json.toString()}"`;
  }
  if (isArray(json)) {
    return `[${json.map(printJson).join(',')}]`;
  }
  if (isObject(json)) {
    const fields = Object.entries(json);
    return `{${fields.map(([name, it]) => `${JSON.stringify(name)}:${printJson(it)}`).join(',')}}`;
  }
  return JSON.stringify(json);
}

/** Whether two values of one type mean the same. */
export function same(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) {
    return a === b;
  }
  const [fields, others] = [Object.entries(a), new Map(Object.entries(b))];
  return (
    Array.isArray(a) === Array.isArray(b) &&
    fields.length === others.size &&
    fields.every(([name, value]) => same(value, others.get(name)))
  );
}
