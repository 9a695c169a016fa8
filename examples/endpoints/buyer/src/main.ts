// The buyer of haggle.ga. It bids while it may, and buys if the price fits its budget.

import { jsonLines, start, type End, type Transport } from 'haggle-buyer';

const BUDGET = 1100n;

async function haggle(transport: Transport): Promise<End> {
  const asked = await start(transport).sendAsk({
    order: { sku: 'teapot', qty: 10n, speed: 'express' },
  });
  let { next: round } = await asked.receive();
  while (round.known.price > BUDGET && round.known.left > 0n) {
    const waiting = await round.sendBid({ offer: BUDGET - 100n });
    ({ next: round } = await waiting.receive());
  }
  if (round.known.price > BUDGET) {
    return round.sendLeave();
  }
  const { price, days, next } = await (await round.sendBuy()).receive();
  console.error(`buyer: paid ${price} cents, delivery in ${days} day(s)`);
  return next;
}

const transport = jsonLines(process.stdin, process.stdout);
(await haggle(transport)).finish();
transport.close();
