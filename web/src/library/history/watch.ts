/** Watching a group. While nothing happens, a poll is one request. */

import type { RosterError } from '../errors.ts';
import { checkedInteger } from '../vocabulary.ts';
import type { GroupEvent } from './events.ts';
import type { History } from './history.ts';
import type { Position } from './trail.ts';

export interface WatchOptions {
  /** Gets the new events, and the position after them. Checks made from now on include them. */
  onChange: (events: GroupEvent[], position: Position) => void;
  /** The watch goes on, and the next poll that succeeds reports what was missed. */
  onError?: (error: RosterError) => void;
  /** Where to begin, such as a snapshot's `position`. The default is the present. */
  after?: Position;
  /** The default is 4,000. */
  pollingIntervalMs?: number;
}

export function watch(
  history: History,
  { onChange, onError, after, pollingIntervalMs = 4000 }: WatchOptions,
): () => void {
  checkedInteger('pollingIntervalMs', pollingIntervalMs, 1, 2 ** 31 - 1);
  let position = after;
  let stopped = false;
  let timer: ReturnType<typeof setTimeout> | undefined;

  async function news(): Promise<[GroupEvent[], Position] | undefined> {
    if (!position) return void (position = await history.end());
    const end = await history.glance();
    // An earlier end is that of a node which is behind.
    if (end.eventCount <= position.eventCount) return undefined;
    return [await history.between(position, end), (position = end)];
  }

  function poll(): void {
    // A callback that throws is the caller's fault, and surfaces as an unhandled rejection.
    void news()
      .then(
        (change) => void (change && !stopped && onChange(...change)),
        (error: RosterError) => void (!stopped && onError?.(error)),
      )
      .finally(() => void (!stopped && (timer = setTimeout(poll, pollingIntervalMs))));
  }

  poll();
  return () => {
    stopped = true;
    clearTimeout(timer);
  };
}
