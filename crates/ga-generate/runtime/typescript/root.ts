// Call `start` with a `Transport`. Each state is a class with a method for each step that is legal
// there, which uses the state up and gives the next one.

export * from './endpoint.js';
export { Breach, Closed, Malformed, Real, Stuck, jsonLines } from './runtime/index.js';
export type { ClosableTransport, Json, Transport } from './runtime/index.js';
