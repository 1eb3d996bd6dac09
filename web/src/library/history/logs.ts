/** Fetching one contract's logs, in ranges as wide as the provider turns out to allow. */

import { isAddressEqual, numberToHex, type Address, type Client, type Hex, type RpcLog } from 'viem';
import { hasCode, RosterError } from '../errors.ts';
import { failureOf } from '../network/failures.ts';
import { askOnce, isRateLimit, isSaidToPass, mayPass, patiently } from '../network/rpc.ts';

export interface Log {
  block: bigint;
  blockHash: Hex;
  index: number;
  transactionHash: Hex;
  topics: Hex[];
  data: Hex;
  time: Date | undefined;
}

/** The limits that providers set, and steps between them for answers that are too large. */
const WIDTHS = [10_000n, 2000n, 500n, 100n, 10n, 5n, 1n];
const SUCCESSES_BEFORE_WIDENING = 32;
/** A failure that looks passing, and comes this often for one range, may be a limit after all. */
const STRIKES = 3;

/** Providers word their limits in countless ways, so whatever is not plainly something else may be one. */
function mayBeTooWide(error: unknown, attempts: number): boolean {
  if (!hasCode(error, 'node-error', 'unreachable') || isRateLimit(error)) return false;
  const { name, status, code } = failureOf(error) ?? {};
  if (code === -32601) return false;
  if (attempts >= STRIKES) return true;
  if (isSaidToPass(error)) return false;
  return (
    error.code === 'node-error' || name === 'TimeoutError' || [400, 408, 413, 422, 504].includes(status ?? 0)
  );
}

/** In order, without repeats, strays and logs that the provider marks as gone. */
function tidy(answer: RpcLog[], address: Address, from: bigint, to: bigint): Log[] {
  const logs = new Map<string, Log>();
  for (const raw of answer) {
    const { blockNumber, blockHash, logIndex, transactionHash, topics, data, blockTimestamp } = raw;
    if (!blockNumber || !blockHash || !logIndex || !transactionHash || !isAddressEqual(raw.address, address))
      continue;
    const block = BigInt(blockNumber);
    const key = [blockHash, logIndex, topics, data].join();
    const time = Number(blockTimestamp) ? new Date(Number(blockTimestamp) * 1000) : undefined;
    if (raw.removed) logs.delete(key);
    else if (from <= block && block <= to)
      logs.set(key, { block, blockHash, index: Number(logIndex), transactionHash, topics, data, time });
  }
  return [...logs.values()].sort((one, other) => Number(one.block - other.block) || one.index - other.index);
}

export class LogSource {
  #step = 0;
  #successes = 0;

  constructor(
    private readonly client: Client,
    private readonly address: Address,
  ) {}

  /** The logs of some blocks that end with `to`, and begin no earlier than `earliest`. */
  async endingAt(to: bigint, earliest: bigint): Promise<Log[]> {
    const { client, address } = this;
    for (;;) {
      const widest = to - (WIDTHS[this.#step] ?? 1n) + 1n;
      const from = widest > earliest ? widest : earliest;
      let attempts = 0;
      const canNarrow = (error: unknown): boolean => from < to && mayBeTooWide(error, attempts);
      try {
        const filter = { address, fromBlock: numberToHex(from), toBlock: numberToHex(to) };
        const answer = await patiently(
          async () => {
            attempts++;
            const logs = await askOnce<RpcLog[] | null>(client, 'eth_getLogs', [filter]);
            if (Array.isArray(logs)) return logs;
            throw new RosterError('node-error', 'The node gave no answer to eth_getLogs.');
          },
          (error) => mayPass(error) && !canNarrow(error),
        );
        // What was too large may have been one busy stretch.
        if (++this.#successes % SUCCESSES_BEFORE_WIDENING === 0) this.#step = Math.max(this.#step - 1, 0);
        return tidy(answer, address, from, to);
      } catch (error) {
        if (!canNarrow(error)) throw error;
        this.#step = WIDTHS.findIndex((width) => width <= to - from);
        this.#successes = 0;
      }
    }
  }
}
