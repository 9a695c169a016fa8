// What no replayed log shows: transports, messages that overtake, and the words of errors.

import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import * as buyer from './dist/haggle_buyer/index.js';
import * as shop from './dist/haggle_shop/index.js';
import * as race from './dist/race_judge/index.js';

const order = { sku: 'cafe\u0301', qty: 1n, speed: 'express' };

test('two packages talk in memory', async () => {
  const { Buyer, Shop } = buyer.inMemory();
  const asking = shop.start(Shop).receive();
  const waiting = await buyer.start(Buyer).sendAsk({ order });
  const asked = await asking;
  assert.equal(asked.order.sku, 'caf\u00e9');
  assert.throws(() => (asked.order.qty = 0n), TypeError);
  const round = await asked.next.sendQuote({ list: 2n ** 100n + 1n });
  assert.equal((await waiting.receive()).list, 2n ** 100n + 1n);
  const closing = round.receive();
  Buyer.close();
  await assert.rejects(closing, shop.Closed);
  assert.ok(buyer.Real.parse('0.5') instanceof shop.Real);
});

test('a broken guarantee is not sent, and a state is used once', async () => {
  const sent = [];
  const state = buyer.start({ send: (_, line) => void sent.push(line) });
  await assert.rejects(state.sendAsk({ order: { ...order, qty: 51n } }), {
    blame: 'Buyer',
    deed: 'broke `order.qty <= 50`',
  });
  await state.sendAsk({ order });
  await assert.rejects(state.sendAsk({ order }), /SendAsk has been used already/);
  assert.equal(sent.length, 1);
});

test('one sender overtakes another', async () => {
  const line = (from, n) => `{"from":"${from}","to":"Judge","label":"time","values":[${n}]}`;
  const judge = async (...lines) => {
    const bytes = [...Buffer.from(lines.join('\r\n'))].map((byte) => Uint8Array.of(byte));
    const { slow, next } = await race.start(race.jsonLines(Readable.from(bytes))).receive();
    const { fast, next: end } = await next.receive();
    end.finish();
    return [slow, fast];
  };
  const [hare, tortoise] = [line('Hare', 1), line('Tortoise', 2)];
  assert.deepEqual(await judge(hare, tortoise), [2n, 1n]);
  await assert.rejects(judge(hare, hare, tortoise), /Hare sent a message that was never due/);
  await assert.rejects(judge(tortoise), /the input ended before `time` from Hare/);
  await assert.rejects(judge(line('Füchsin', 1)), { blame: 'Füchsin' });
  await assert.rejects(judge('['.repeat(1000)), race.Malformed);
  await assert.rejects(judge(line('Hare', '1e99999999')), race.Malformed);
});
