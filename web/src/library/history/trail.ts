/**
 * Following a group's trail backwards. Each call ends with a `Changed` that counts the group's logs and
 * names the block of the call before. So empty blocks are skipped, and a missing or extra log is noticed.
 */

import { RosterError } from '../errors.ts';
import { sleep } from '../network/rpc.ts';
import { markOf } from './events.ts';
import type { Log, LogSource } from './logs.ts';

/** A point in a group's history: the block of its newest change, and how many logs it had made. */
export interface Position {
  blockNumber: bigint;
  eventCount: number;
}

export const BEGINNING: Position = { blockNumber: 0n, eventCount: 0 };

const ATTEMPTS = 10;
const PAUSE_MS = 100;

/**
 * Where the trail leads on, if `logs` fit its `end`. Whether their oldest call is whole only shows when
 * the position that this gives fits the next logs.
 */
function follow(logs: Log[], end: Position): Position | undefined {
  let { blockNumber: expectedBlock, eventCount: count } = end;
  let callBlock: bigint | undefined;
  for (const log of logs.toReversed()) {
    const mark = markOf(log);
    if (mark) {
      if (Number(mark.eventCount) !== count || log.block !== expectedBlock) return undefined;
      [callBlock, expectedBlock] = [log.block, mark.previousBlock];
    } else if (log.block !== callBlock) return undefined;
    count--;
  }
  return callBlock !== undefined && expectedBlock < callBlock
    ? { blockNumber: expectedBlock, eventCount: count }
    : undefined;
}

/** All the logs after `start` up to `end`, oldest first, or an error. */
export async function logsBetween(source: LogSource, start: Position, end: Position): Promise<Log[]> {
  const isStart = (position: Position): boolean =>
    position.blockNumber === start.blockNumber && position.eventCount === start.eventCount;
  const isLater = (position: Position): boolean =>
    position.blockNumber > start.blockNumber && position.eventCount > start.eventCount;
  if (!isStart(end) && !isLater(end)) {
    const message =
      'The history does not continue from that position. The node is behind, or the chain was reorganised.';
    throw new RosterError('incomplete-history', message);
  }

  const accepted: { end: Position; logs: Log[] }[] = [];
  let [cursor, deepest, failures] = [end, end.blockNumber, 0];
  while (!isStart(cursor)) {
    const logs = await source.endingAt(cursor.blockNumber, start.blockNumber + 1n);
    const next = follow(logs, cursor);
    if (next && (isStart(next) || isLater(next))) {
      accepted.push({ end: cursor, logs });
      cursor = next;
      if (cursor.blockNumber < deepest) [deepest, failures] = [cursor.blockNumber, 0];
    } else if (++failures < ATTEMPTS) {
      await sleep(PAUSE_MS * failures);
      // The fault may lie in the oldest call of the logs before, so every other time those are read again too.
      if (failures % 2 === 0) cursor = accepted.pop()?.end ?? cursor;
    } else {
      const advice = 'It may be behind, or may not keep old logs. Try again, or use another RPC URL.';
      throw new RosterError(
        'incomplete-history',
        `The node's logs up to block ${deepest} do not add up to the group's count. ${advice}`,
      );
    }
  }
  return accepted.reverse().flatMap(({ logs }) => logs);
}
