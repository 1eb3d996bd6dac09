/**
 * Asking the chain at the present time. A view runs at the last block's time, which on a quiet chain
 * is long past, and would then accept rights that have expired since.
 */

import { numberToHex, type Client } from 'viem';
import { call, getBlock } from 'viem/actions';
import { RosterError } from './errors.ts';
import { translate } from './failures.ts';

/** Creation code that returns the block's time: TIMESTAMP PUSH0 MSTORE PUSH1 32 PUSH0 RETURN. */
const RETURN_TIMESTAMP = '0x425f5260205ff3';

/** How far ahead the override is tried: a block mined meanwhile could have the present time, but not that one. */
const PROBE_LEAD_SECONDS = 86_400n;

export interface Present {
  /** The later of this device's clock and the last block's time. */
  now: bigint;
  /** What makes a call run at `now`; absent if that is not needed, or the node cannot do it. */
  blockOverrides: { time: bigint } | undefined;
  /** How many seconds before `now` such a call runs. */
  lag: bigint;
}

export class Clock {
  #overrideWorks = false;

  constructor(
    private readonly client: Client,
    private readonly toleratedLag: number,
  ) {}

  /** Some providers and wallets drop the override without a word, so it is tried out before it is trusted. */
  async #canOverride(time: bigint): Promise<boolean> {
    if (this.#overrideWorks) return true;
    try {
      const { data } = await translate(
        call(this.client, { data: RETURN_TIMESTAMP, blockOverrides: { time } }),
      );
      this.#overrideWorks = data === numberToHex(time, { size: 32 });
    } catch (error) {
      if (error instanceof RosterError && error.code === 'unreachable') throw error;
    }
    return this.#overrideWorks;
  }

  async present(): Promise<Present> {
    const { timestamp } = await translate(getBlock(this.client));
    const now = BigInt(Math.floor(Date.now() / 1000));
    if (timestamp >= now) return { now: timestamp, blockOverrides: undefined, lag: 0n };
    if (await this.#canOverride(now + PROBE_LEAD_SECONDS))
      return { now, blockOverrides: { time: now }, lag: 0n };
    return { now, blockOverrides: undefined, lag: now - timestamp };
  }

  /** Runs a view at the present time, or throws `stale-chain` rather than answer for the past. */
  async ask<T>(view: (at: Pick<Present, 'blockOverrides'>) => Promise<T>): Promise<T> {
    const { blockOverrides, lag } = await this.present();
    if (lag > this.toleratedLag) {
      throw new RosterError(
        'stale-chain',
        `The last block is ${lag} s old and this node ignores eth_call's block override, ` +
          'so rights may have expired unseen. Use another RPC URL, or set toleratedLagSeconds.',
      );
    }
    return translate(view({ blockOverrides }));
  }
}
