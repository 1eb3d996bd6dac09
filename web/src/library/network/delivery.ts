/**
 * Getting signed bytes into a block at most once. No answer to `eth_sendRawTransaction` is believed: a
 * provider may mine what it calls failed, and lose what it accepted. Only a receipt ends the wait.
 */

import {
  formatTransactionReceipt,
  isAddressEqual,
  isHex,
  keccak256,
  numberToHex,
  type Address,
  type Client,
  type Hex,
  type RpcBlock,
  type RpcTransactionReceipt,
  type TransactionReceipt,
} from 'viem';
import { hasCode, RosterError } from '../errors.ts';
import { failureOf } from './failures.ts';
import type { Reader } from './reader.ts';
import { ask, askHex, askOnce, providersOf, sleep } from './rpc.ts';

const FIRST_POLL_MS = 25;
const LONGEST_POLL_MS = 1000;
const RESEND_MS = 2000;
/** How far back to look for a transaction that the provider's count leaves out. */
const LOOK_BACK_BLOCKS = 32n;

const NONCE_TAKEN = /nonce.{0,24}(too low|already|been used)|replacement.{0,24}underpriced/i;
const FEE_TOO_LOW = /less than block base fee|fee cap.{0,24}(less|lower)|underpriced/i;
/** Of what befell a request after it may have been passed on. */
const MISHAP = /time(d )?out|deadline|response/i;
const INVALID =
  /intrinsic gas|oversized|too large|gas limit|invalid (sender|chain|signature)|exceeds the configured cap/i;

export interface Signed {
  from: Address;
  nonce: number;
  bytes: Hex;
  /** The head when it was signed. It can only be in a later block. */
  since: bigint;
}

/** Whether the failure shows that this very request put nothing on chain. */
export function isRejection(error: unknown): boolean {
  if (hasCode(error, 'no-funds', 'rejected-in-wallet')) return true;
  const { message = '', code = 0, status = 0 } = failureOf(error) ?? {};
  // The nonce may have gone to the provider's own first copy of the request.
  if (NONCE_TAKEN.test(message) || (status === 0 && MISHAP.test(message))) return false;
  return (
    [401, 403, 404, 405, 413].includes(status) || [-32601, 4100, 4200].includes(code) || INVALID.test(message)
  );
}

export function isOutbid(error: unknown): boolean {
  const said = failureOf(error)?.message ?? '';
  return FEE_TOO_LOW.test(said) && !NONCE_TAKEN.test(said);
}

export function unconfirmed(hash: Hex | undefined, cause?: unknown): RosterError {
  const subject = hash
    ? `Transaction ${hash} has no receipt yet`
    : 'The wallet did not say whether it sent the transaction';
  const message = `${subject}, so it may or may not take effect. Look before you send it again.`;
  return new RosterError('unconfirmed', message, { hash, cause });
}

/** Any failure counts as "not yet", such as "transaction indexing is in progress". */
async function receiptOf(client: Client, hash: Hex): Promise<TransactionReceipt | undefined> {
  const receipt = await askOnce<RpcTransactionReceipt | null>(client, 'eth_getTransactionReceipt', [
    hash,
  ]).catch(() => null);
  if (!isHex(receipt?.blockNumber) || !isHex(receipt.status) || !Array.isArray(receipt.logs))
    return undefined;
  return (client.chain?.formatters?.transactionReceipt?.format ?? formatTransactionReceipt)(
    receipt,
  ) as TransactionReceipt;
}

/** A pause that grows each time, and is false once `deadline` in `performance.now()` has passed. */
function pausesUntil(deadline: number): () => Promise<boolean> {
  let pause = FIRST_POLL_MS / 2;
  return async () => {
    if (performance.now() >= deadline) return false;
    await sleep((pause = Math.min(pause * 2, LONGEST_POLL_MS)));
    return true;
  };
}

export async function awaitReceipt(
  client: Client,
  hash: Hex,
  deadline: number,
  signal?: AbortSignal,
): Promise<TransactionReceipt> {
  const pause = pausesUntil(deadline);
  do {
    const receipt = await receiptOf(client, hash);
    if (receipt) return receipt;
  } while (!signal?.aborted && (await pause()));
  throw unconfirmed(hash);
}

/**
 * A test of whether another transaction took the nonce. A missing receipt does not show that, since it may
 * come from a node that is behind. Finding the other one does, or all the blocks up to one that counts it.
 */
function displacementTest(
  reader: Reader,
  { from, nonce, bytes, since }: Signed,
  deadline: number,
): () => Promise<boolean> {
  const searched = new Set<bigint>();
  return async () => {
    const { block: head } = await reader.present();
    const isCounted =
      Number(await askHex(reader.client, 'eth_getTransactionCount', [from, numberToHex(head)])) > nonce;
    const first = isCounted ? since + 1n : since - LOOK_BACK_BLOCKS;
    for (let number = head; number >= first && number >= 0n; number--) {
      if (searched.has(number)) continue;
      const block = await ask<RpcBlock<'latest', true> | null>(reader.client, 'eth_getBlockByNumber', [
        numberToHex(number),
        true,
      ]);
      if (!block || performance.now() > deadline) return false;
      const taker = block.transactions.find(
        (other) => Number(other.nonce) === nonce && isAddressEqual(other.from, from),
      );
      if (taker) return taker.hash !== keccak256(bytes);
      // A node that gave only hashes has shown nothing.
      if (block.transactions.some((other) => !isHex(other.nonce))) return false;
      searched.add(number);
    }
    return isCounted;
  };
}

/** Offers the bytes to one provider after another until one takes them, and gives every failure on the way. */
async function offer(wallet: Client, bytes: Hex): Promise<{ isTaken: boolean; failures: unknown[] }> {
  const failures: unknown[] = [];
  for (const provider of providersOf(wallet)) {
    try {
      await askOnce(provider, 'eth_sendRawTransaction', [bytes]);
      return { isTaken: true, failures };
    } catch (error) {
      failures.push(error);
    }
  }
  return { isTaken: false, failures };
}

/** The receipt; or why these bytes will never be mined, so that the transaction may be signed anew. */
export async function deliver(
  reader: Reader,
  wallet: Client,
  signed: Signed,
  deadline: number,
): Promise<TransactionReceipt | 'displaced' | 'outbid'> {
  const hash = keccak256(signed.bytes);
  const isDisplaced = displacementTest(reader, signed, deadline);
  let [mayBeOut, contested, resendAt] = [false, false, 0];
  let lastFailure: unknown;
  const pause = pausesUntil(deadline);
  do {
    if (performance.now() >= resendAt) {
      const { isTaken, failures } = await offer(wallet, signed.bytes);
      if (!mayBeOut && !isTaken && failures.every((error) => isOutbid(error) || isRejection(error))) {
        // A provider that retries by itself may be refusing its own second copy.
        const receipt = await receiptOf(reader.client, hash);
        if (receipt) return receipt;
        if (failures.some(isOutbid)) return 'outbid';
        throw failures.find((error) => hasCode(error, 'no-funds')) ?? failures[0];
      }
      mayBeOut = true;
      contested ||= failures.some((error) => NONCE_TAKEN.test(failureOf(error)?.message ?? ''));
      lastFailure = failures.at(-1) ?? lastFailure;
      if (isTaken) resendAt = performance.now() + RESEND_MS;
    }
    const receipt = await receiptOf(reader.client, hash);
    if (receipt) return receipt;
    if (contested && (await isDisplaced().catch(() => false))) return 'displaced';
  } while (await pause());
  throw unconfirmed(hash, lastFailure);
}
