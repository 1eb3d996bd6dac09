/**
 * Handing a transaction to a wallet that signs and sends by itself. Asking twice could make it take effect
 * twice, and viem's `sendTransaction` and `fallback` both ask again after failures that say nothing of its fate.
 */

import { isHash, numberToHex, type Client, type Hex } from 'viem';
import { hasCode } from '../errors.ts';
import { isRefusal } from '../refusals.ts';
import { isOutbid, isRejection, unconfirmed } from './delivery.ts';
import { failureOf } from './failures.ts';
import type { Attempt } from './gas.ts';
import { askOnce, providersOf } from './rpc.ts';

/** Some wallets have only the second. */
const METHODS = ['eth_sendTransaction', 'wallet_sendTransaction'];
const UNABLE_CODES = [-32601, -32004, 4200];
const UNABLE =
  /unknown account|invalid (param|argument)|method.{0,48}(not (found|supported|allowed)|does not exist)|unsupported method/i;
/** Not every wallet gives EIP-1193's code. */
const DECLINED =
  /\buser\b.{0,24}(reject|denied|declin|cancel)|(rejected|denied|declined|cancell?ed) by (the )?user|transaction was rejected/i;

/** Whether the request was not even taken up, so that another way may be tried. */
function isUnable(error: unknown): boolean {
  const { code = 0, message = '' } = failureOf(error) ?? {};
  return (
    UNABLE_CODES.includes(code) ||
    UNABLE.test(message) ||
    (hasCode(error, 'unreachable') && isRejection(error))
  );
}

/** Wallets word their failures in countless ways, so only these show that nothing was sent. */
function isTurnedDown(error: unknown): boolean {
  return (
    isRefusal(error) ||
    isRejection(error) ||
    isOutbid(error) ||
    DECLINED.test(failureOf(error)?.message ?? '')
  );
}

export async function handOver(wallet: Client, attempt: Attempt, gas: bigint): Promise<Hex> {
  let firstFailure: unknown;
  for (const provider of providersOf(wallet)) {
    for (const method of METHODS) {
      try {
        const answer = await askOnce<Hex>(provider, method, [{ ...attempt, gas: numberToHex(gas) }]);
        return isHash(answer) ? answer : Promise.reject(unconfirmed(undefined));
      } catch (error) {
        if (!isUnable(error)) throw isTurnedDown(error) ? error : unconfirmed(undefined, error);
        firstFailure ??= error;
      }
    }
  }
  throw firstFailure;
}
