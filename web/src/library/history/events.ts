/** A group's logs, decoded, each with who made it. */

import {
  decodeEventLog,
  toEventSelector,
  getAbiItem,
  type Address,
  type DecodeEventLogReturnType,
  type Hex,
} from 'viem';
import { userGroupAbi } from '../abi.ts';
import { RosterError } from '../errors.ts';
import type { Log } from './logs.ts';

type Decoded = DecodeEventLogReturnType<typeof userGroupAbi>;
export type Mark = Extract<Decoded, { eventName: 'Changed' }>['args'];

/** `eventName` and `args` are those of the contract's event. */
export type GroupEvent = Exclude<Decoded, { eventName: 'Changed' }> & {
  /** Who made the change: the caller, or the signer of an approval. */
  by: Address;
  /** For `WorkRecorded`, what the actor was. A signed-in key's work is its member's own. */
  role?: 'member' | 'signed-in' | 'guest';
  /** Its place among the group's logs, from 1. */
  number: number;
  blockNumber: bigint;
  transactionHash: Hex;
  /** Absent if the provider does not date its logs; `timeOf` always gives it. */
  time?: Date;
};

let markTopic: Hex | undefined;

function decode({ topics, data }: Log): Decoded {
  try {
    return decodeEventLog({ abi: userGroupAbi, topics: topics as [Hex, ...Hex[]], data });
  } catch {
    throw new RosterError(
      'unsupported-version',
      'The group has logged an event that this release cannot read.',
    );
  }
}

/** The `Changed` with which every call ends. */
export function markOf(log: Log): Mark | undefined {
  markTopic ??= toEventSelector(getAbiItem({ abi: userGroupAbi, name: 'Changed' }));
  return log.topics[0] === markTopic ? (decode(log).args as Mark) : undefined;
}

/** `logs` are whole calls. Work through a key that was named before them gets no `role`. */
export function eventsOf(logs: Log[]): GroupEvent[] {
  const events: GroupEvent[] = [];
  const roles = new Map<Address, GroupEvent['role']>();
  let call: Log[] = [];
  for (const log of logs) {
    const mark = markOf(log);
    if (!mark) {
      call.push(log);
      continue;
    }
    for (const [index, each] of call.entries()) {
      const event = {
        ...decode(each),
        by: mark.actor,
        number: Number(mark.eventCount) - call.length + index,
        blockNumber: each.block,
        transactionHash: each.transactionHash,
        ...(each.time && { time: each.time }),
      } as GroupEvent;
      if (event.eventName === 'Delegated') roles.set(event.args.temporary, 'guest');
      if (event.eventName === 'SignedIn') roles.set(event.args.key, 'signed-in');
      if (event.eventName === 'WorkRecorded') {
        event.role = event.args.actor === event.args.member ? 'member' : roles.get(event.args.actor);
      }
      events.push(event);
    }
    call = [];
  }
  return events;
}
