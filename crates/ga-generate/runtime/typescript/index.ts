// What every endpoint needs, whatever its protocol.

export * from './codec.js';
export * from './error.js';
export * from './json.js';
export * from './link.js';
export * from './message.js';
export * from './number.js';
export * from './transport.js';
