/** One group's events. A whole history is kept, so that the next one costs only what is new. */

import { decodeFunctionResult, encodeFunctionData, numberToHex, type Address, type Hex } from 'viem';
import { userGroupAbi } from '../abi.ts';
import { Views } from '../connection.ts';
import { RosterError } from '../errors.ts';
import type { Moment, Reader } from '../network/reader.ts';
import { ask, askHex, patiently } from '../network/rpc.ts';
import { eventsOf, type GroupEvent } from './events.ts';
import { LogSource, type Log } from './logs.ts';
import { BEGINNING, logsBetween, type Position } from './trail.ts';

function toPosition([blockNumber, eventCount]: readonly [bigint, bigint]): Position {
  return { blockNumber, eventCount: Number(eventCount) };
}

export class History {
  readonly #source: LogSource;
  #kept: Log[] = [];

  constructor(
    private readonly reader: Reader,
    private readonly address: Address,
  ) {
    this.#source = new LogSource(reader.client, address);
  }

  async end(at?: Moment): Promise<Position> {
    return toPosition(await new Views(this.reader, this.address, userGroupAbi).read('lastChange', [], at));
  }

  /** `end` in one request, from whichever node answers. It may be behind. */
  async glance(): Promise<Position> {
    const method = { abi: userGroupAbi, functionName: 'lastChange' } as const;
    const data = await askHex(this.reader.client, 'eth_call', [
      { to: this.address, data: encodeFunctionData(method) },
      'latest',
    ]);
    return toPosition(decodeFunctionResult({ ...method, data }));
  }

  #header(block: bigint): Promise<{ hash: Hex; timestamp: Hex } | null> {
    return ask(this.reader.client, 'eth_getBlockByNumber', [numberToHex(block), false]);
  }

  timeOf(block: bigint): Promise<Date> {
    return patiently(async () => {
      const header = await this.#header(block);
      if (!header) throw new RosterError('node-error', `The node does not have block ${block}.`);
      return new Date(Number(header.timestamp) * 1000);
    });
  }

  /** What is kept, unless its last block has since left the chain. */
  async #stillValid(): Promise<Log[]> {
    const kept = this.#kept;
    const last = kept.at(-1);
    return last && (await this.#header(last.block))?.hash === last.blockHash ? kept : [];
  }

  async #whole(end: Position): Promise<GroupEvent[]> {
    const kept = (await this.#stillValid()).filter(({ block }) => block <= end.blockNumber);
    const start = { blockNumber: kept.at(-1)?.block ?? 0n, eventCount: kept.length };
    this.#kept = [...kept, ...(await logsBetween(this.#source, start, end))];
    return eventsOf(this.#kept);
  }

  async between(start: Position = BEGINNING, end: Position): Promise<GroupEvent[]> {
    // Whoever is shown these events must not then be answered from before them.
    this.reader.reached(end.blockNumber);
    if (start.eventCount === 0) return this.#whole(end);
    const events = eventsOf(await logsBetween(this.#source, start, end));
    if (events.every(({ eventName, role }) => role || eventName !== 'WorkRecorded')) return events;
    return (await this.#whole(end)).filter(({ number }) => number > start.eventCount);
  }
}
