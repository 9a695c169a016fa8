// Each marked line must be refused, and no other line.

import type { BidOrBuyOrLeave, ReceiveAsk, SendQuote, SendReceipt } from './haggle_shop/index.js';

export async function misuse(a: ReceiveAsk, b: SendQuote, c: SendReceipt, d: BidOrBuyOrLeave) {
  await b.sendQuote({ list: 100n });
  // @ts-expect-error: out of turn
  await a.sendQuote({ list: 100n });
  // @ts-expect-error: not a bigint
  await b.sendQuote({ list: 100 });
  // @ts-expect-error: what is passed on cannot be chosen
  await c.sendReceipt({ days: 1n, price: 1n });
  // @ts-expect-error: nor changed
  c.known.price = 1n;
  // @ts-expect-error: too early
  c.finish();
  // @ts-expect-error: only a bid has an offer
  return d.offer;
}
