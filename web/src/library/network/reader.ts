/**
 * Reading the chain as it is now. A provider is many nodes, and some are behind, so every call names its
 * block, and that block is never older than our last receipt. A call runs at its block's time, which on
 * a quiet chain is long past, so one that depends on time is moved to the present.
 */

import { isHex, numberToHex, zeroAddress, type Address, type Client, type Hex, type RpcBlock } from 'viem';
import { hasCode, RosterError } from '../errors.ts';
import { isRefusal, refusalOf } from '../refusals.ts';
import { askHex, askOnce, isSaidToPass, mayPass, patiently, sleep } from './rpc.ts';
import { readWitness, witnessCode } from './witness.ts';

/** Arbitrum One, Nova and Sepolia, where an old head means a stalled provider. */
const RESTLESS_CHAINS = [42161, 42170, 421614];
const MAX_HEAD_AGE_SECONDS = 60;
/** On such a chain, a block no older than this is the present. */
const PRESENT_SECONDS = 5;
/** Behind a balancer, the next node may honour the override. */
const OVERRIDE_ATTEMPTS = 8;
const REHEARSAL_ATTEMPTS = 4;
const REFUSED_IF_TOO_EARLY = ['SessionTooLong', 'SignInTooLong', 'AlreadyDelegated'];
const NEXT_BLOCK_PAUSE_MS = 250;

export interface Freshness {
  /** If the node cannot run a view at the present time, how old a block may answer, less what has expired since. The default is 5 where the head's age has a bound, and else 0. */
  toleratedLagSeconds?: number;
  /** How old the newest block may be. The default is 60 on Arbitrum One, Nova and Sepolia, and `Infinity` elsewhere. */
  maxHeadAgeSeconds?: number;
}

/** A state of the chain, and a time at which to ask about it. */
export interface Moment {
  block: bigint;
  blockTime: bigint;
  /** The later of the block's time and this device's. */
  time: bigint;
  baseFee: bigint;
}

export type AtBlock = Pick<Moment, 'block'>;

export interface Call {
  from?: Address;
  to?: Address;
  gas?: Hex;
  data: Hex;
}

function ignoresOverrides({ time, blockTime }: Moment, consequence: string): RosterError {
  const cause = `The last block is ${time - blockTime} s old and this node ignores eth_call's block override`;
  return new RosterError('stale-chain', `${cause}, ${consequence}`);
}

export class Reader {
  readonly #toleratedLag: number;
  /** How old a block may be and still count as the present. */
  readonly #presentLag: number;
  readonly #maxHeadAge: number;
  #floor = 0n;

  constructor(
    readonly client: Client,
    chainId: number,
    { toleratedLagSeconds, maxHeadAgeSeconds }: Freshness,
  ) {
    this.#maxHeadAge =
      maxHeadAgeSeconds ?? (RESTLESS_CHAINS.includes(chainId) ? MAX_HEAD_AGE_SECONDS : Infinity);
    const usualLag = this.#maxHeadAge < Infinity ? PRESENT_SECONDS : 0;
    this.#toleratedLag = toleratedLagSeconds ?? usualLag;
    this.#presentLag = Math.min(this.#toleratedLag, usualLag);
  }

  /** No later read is answered from before `block`. */
  reached(block: bigint): void {
    if (block > this.#floor) this.#floor = block;
  }

  present(): Promise<Moment> {
    // A receipt that comes while we ask is of no concern to this read, and a busy sender would starve it.
    const floor = this.#floor;
    return patiently(async () => {
      const head = await askOnce<RpcBlock | null>(this.client, 'eth_getBlockByNumber', ['latest', false]);
      if (!isHex(head?.number) || !isHex(head.timestamp))
        throw new RosterError('node-error', 'The node gave no block.');
      const [block, blockTime] = [BigInt(head.number), BigInt(head.timestamp)];
      const clock = BigInt(Math.floor(Date.now() / 1000));
      if (block < floor) {
        const advice = 'If the chain was reset or rewound, connect again.';
        throw new RosterError(
          'stale-chain',
          `The node is at block ${block}, and block ${floor} has been seen. ${advice}`,
        );
      }
      if (clock - blockTime > this.#maxHeadAge) {
        const advice = "The provider has stalled, or this device's clock is wrong.";
        throw new RosterError(
          'stale-chain',
          `The node's newest block is ${clock - blockTime} s old. ${advice}`,
        );
      }
      return {
        block,
        blockTime,
        time: clock > blockTime ? clock : blockTime,
        baseFee: BigInt(head.baseFeePerGas ?? 0),
      };
    });
  }

  code(address: Address, at: Moment): Promise<Hex> {
    return askHex(this.client, 'eth_getCode', [address, numberToHex(at.block)]);
  }

  /** A call at the block's own time. */
  call(call: Call, at: AtBlock): Promise<Hex> {
    return askHex(this.client, 'eth_call', [call, numberToHex(at.block)]);
  }

  /** Nothing if the node refuses overrides. One that ignores them answers for the block's time. */
  async #overriding(method: string, call: Call, at: Moment): Promise<Hex | undefined> {
    const params = [call, numberToHex(at.block), {}, { time: numberToHex(at.time) }];
    const isWorthRetrying = (error: unknown): boolean =>
      isSaidToPass(error) || (hasCode(error, 'unreachable') && mayPass(error));
    return askHex(this.client, method, params, isWorthRetrying).catch((error: unknown) => {
      if (isRefusal(error) || isWorthRetrying(error)) throw error;
      return undefined;
    });
  }

  /** Tries a transaction, at the present time if the node will. The chain has the last word on it. */
  async rehearse(method: 'eth_call' | 'eth_estimateGas', call: Call, at: Moment): Promise<Hex> {
    const isBehind = at.time > at.blockTime;
    for (let attempt = 1; ; attempt++) {
      try {
        const answer = isBehind ? await this.#overriding(method, call, at) : undefined;
        return answer ?? (await askHex(this.client, method, [call, numberToHex(at.block)]));
      } catch (error) {
        if (!isBehind || !isRefusal(error) || !REFUSED_IF_TOO_EARLY.includes(error.reason ?? '')) throw error;
        if (attempt < REHEARSAL_ATTEMPTS) continue;
        // If the node cannot be at the present time, the refusal may be a false one.
        const probe = await this.viewNow(zeroAddress, '0x');
        throw typeof probe === 'string'
          ? error
          : ignoresOverrides(probe, 'so it takes a good expiry for one too far ahead. Use another RPC URL.');
      }
    }
  }

  /**
   * A view's answer that is shown to be for the present time, and never one for the past. If the node cannot
   * give it but its lag is tolerated, this is the moment for which to work the answer out.
   */
  async viewNow(to: Address, data: Hex): Promise<Hex | Moment> {
    let askedAt: bigint | undefined;
    for (let attempt = 1; ; attempt++) {
      const at = await this.present();
      askedAt ??= at.time;
      const lag = at.time - at.blockTime;
      if (at.blockTime >= askedAt) return this.call({ to, data }, at);
      const seen = readWitness(
        (await this.#overriding('eth_call', { data: witnessCode(to, data) }, at)) ?? '0x',
      );
      if (seen && seen.time <= at.time && at.time - seen.time <= this.#presentLag) {
        if (seen.succeeded) return seen.output;
        throw refusalOf(seen.output);
      }
      if (lag <= this.#presentLag) return this.call({ to, data }, at);
      if (lag <= this.#toleratedLag) return at;
      if (attempt === OVERRIDE_ATTEMPTS) {
        throw ignoresOverrides(
          at,
          'so rights may have expired unseen. Use another RPC URL, or set toleratedLagSeconds.',
        );
      }
      // The chain may be busy, and then a block from after the question comes soon.
      if (lag <= PRESENT_SECONDS) await sleep(NEXT_BLOCK_PAUSE_MS);
    }
  }
}
