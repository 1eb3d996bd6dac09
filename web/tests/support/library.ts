/** What the library's tests share. */

import { createWalletClient, custom, http, type Hex } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import { expect } from 'vitest';
import { Roster } from '../../src/library/index.ts';
import type { Chain, Person } from './chain.ts';

export const HOUR = 3_600_000;

export const inAnHour = () => new Date(Date.now() + HOUR);

export const failure = (code: string, words: string | RegExp = '') =>
  expect.objectContaining({ name: 'RosterError', code, message: expect.stringMatching(words) });

/** The store as `person` uses it through another URL, such as a proxy's. */
export function through(url: string, chain: Chain, person: Person, options = {}) {
  const wallet = createWalletClient({ account: privateKeyToAccount(person.key), transport: http(url) });
  return Roster.connect({ client: wallet, wallet, store: chain.store, ...options });
}

type Request = { method: string; params: unknown[] };

/** A transport whose `answer` may stand in for the node's, or change a request before it passes it on. */
export function intercepting(
  chain: Chain,
  answer: (request: Request, pass: (changed?: Request) => Promise<unknown>) => unknown,
) {
  return custom({
    request: async (request) => answer(request, (changed = request) => chain.client.request(changed)),
  });
}

/** Puts these few instructions on chain. */
export async function deployCode(chain: Chain, person: Person, runtime: string): Promise<Hex> {
  const length = (runtime.length / 2).toString(16).padStart(2, '0');
  // codecopy(0, 9, length); return(0, length)
  const hash = await person.wallet.sendTransaction({
    data: `0x60${length}8060095f395ff3${runtime}`,
    chain: null,
  });
  return (await chain.client.waitForTransactionReceipt({ hash })).contractAddress;
}

/** A seeded source of numbers from 0 up to a bound. */
export function dice(seed: number) {
  let state = seed * 2_654_435_761 + 1;
  return (bound: number) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}
