/** Sends a list of operations as one batch, or as several where one transaction cannot hold them. */

import type { VNode } from 'preact';
import type { Address } from 'viem';
import { ApiError, post } from '../api.ts';
import type { Scope } from '../context.ts';
import { storedPass, storePass } from '../me/keys.ts';
import type { BrowserKey } from '../me/me.ts';
import type { Begun, Op, Status } from '../protocol.ts';
import { sizeOf } from './bytes.ts';
import { follow, giveUp, requestOf, withdraw } from './follow.ts';
import type { ApprovalStep, Run, Step } from './task.ts';

export interface Item {
  op: Op;
  file?: File;
}

export interface Plan extends Pick<ApprovalStep, 'warning' | 'needs' | 'askWallet'> {
  /** Recorded items are taken out, so that after a failure it holds what is left. */
  items: Item[];
  /** What is asked for, to compare with the phone's screen. */
  facts?: VNode;
  /** By default, whichever of this browser's keys has the rights. With none, a person approves. */
  key?: BrowserKey;
  /** The only person who may approve. */
  account?: Address;
  /** Does not also ask to see the group's names. */
  unnamed?: boolean;
  endIfRefused?: boolean;
}

export interface Submitted {
  batches: Begun[];
  /** The person who approved, if it took one. */
  signer: Address | null;
}

interface Part {
  begun: Begun;
  items: Item[];
  /** What was sent, of which `items` were taken. A refusal counts places in this. */
  sent: Item[];
}

/** More than a transaction holds, and fewer than the server checks at once. */
const MAX_OPS = 2000;
/** The phone signs this many parts at one scan. */
const MAX_PARTS = 21;
const FILE_WORK = ['upload', 'restore', 'read', 'delete', 'move'];

function filesOf(items: Item[]): File[] {
  return items.flatMap(({ file }) => file ?? []);
}

/** Makes a refusal count places among the items that are `left`. */
function renumbered(error: unknown, sent: Item[], left: Item[]): unknown {
  if (!(error instanceof ApiError) || !error.problem.problems) return error;
  const places = new Map<Item | undefined, number>(left.map((item, place) => [item, place]));
  const problems = error.problem.problems.map((problem) => ({
    ...problem,
    op: places.get(sent[problem.op]) ?? -1,
  }));
  return new ApiError({ ...error.problem, problems });
}

/** Begins the parts that one approval covers. */
async function begin({ group }: Scope, plan: Plan, key: Address | undefined): Promise<Part[]> {
  const { items } = plan;
  const pass = storedPass(group.address);
  const scanned = !key && group.version > 1;
  const maxParts = scanned && items.every(({ op }) => FILE_WORK.includes(op.op)) ? MAX_PARTS : 1;
  // A scan that is needed anyway also brings the names.
  const identify = scanned && !pass && !plan.unnamed && items[0]?.op.op !== 'identify';
  let waiting: Item[] = identify ? [{ op: { op: 'identify' } }, ...items] : items;
  const parts: Part[] = [];
  while (waiting.length > 0 && parts.length < maxParts) {
    const sent = waiting.slice(0, MAX_OPS);
    const body = {
      group: group.address,
      ops: sent.map(({ op }) => op),
      account: key ?? plan.account,
      after: parts.at(-1)?.begun.secret,
    };
    const begun = await post<Begun>('/batches', body, pass).catch((error: unknown) => {
      for (const part of parts) withdraw(part.begun);
      throw renumbered(error, sent, items);
    });
    parts.push({ begun, sent, items: sent.slice(0, begun.taken) });
    waiting = waiting.slice(begun.taken);
  }
  return parts;
}

export async function submit(run: Run, scope: Scope, plan: Plan): Promise<Submitted> {
  const { config, group, me } = scope;
  const { facts, warning, needs, askWallet, endIfRefused } = plan;
  const key = (plan.key ?? me.keyFor(plan.items.map(({ op }) => op)))?.signer;
  const submitted: Submitted = { batches: [], signer: null };
  const allBytes = Math.max(sizeOf(filesOf(plan.items)), 1);
  let sentBytes = 0;
  run.tally.total = run.tally.done + plan.items.length;

  const settle = (part: Part, { signer }: Status): void => {
    if (part.items[0]?.op.op === 'identify') storePass(group.address, part.begun.secret);
    const recorded = new Set(part.items);
    plan.items = plan.items.filter((item) => !recorded.has(item));
    run.tally.done = run.tally.total - plan.items.length;
    sentBytes += sizeOf(filesOf(part.items));
    submitted.batches.push(part.begun);
    if (!key) submitted.signer = signer;
    // Its code is spent, and must not stay on show until the next step.
    run.report({ at: 'recording', notice: null });
  };

  const followPart = (part: Part, later: Part[], approvedWithLast: boolean): Promise<Status> => {
    const files = filesOf(part.items);
    const report = (step: Step): void => {
      if (step.at === 'approval') {
        const requests = [part, ...later].map(({ begun }) => requestOf({ config, begun }));
        run.report({ ...step, requests, facts, warning, needs, askWallet });
      } else if (step.at === 'sending') {
        run.report({ ...step, progress: (sentBytes + step.progress * sizeOf(files)) / allBytes });
      } else run.report(step);
    };
    const { signal } = run;
    return follow({ config, begun: part.begun, key, files, endIfRefused, approvedWithLast, report, signal });
  };

  while (plan.items.length > 0) {
    run.signal.throwIfAborted();
    const parts = await begin(scope, plan, key?.address);
    const leave = (): void => parts.forEach(({ begun }) => withdraw(begun));
    addEventListener('pagehide', leave);
    try {
      for (const [index, part] of parts.entries()) {
        const later = parts.slice(index + 1);
        try {
          settle(part, await followPart(part, later, index > 0));
        } catch (error) {
          // Parts without bytes are recorded as soon as they are approved, whatever became of this one.
          const ends = await Promise.allSettled(later.map(({ begun }) => giveUp({ ...run, config, begun })));
          later.forEach(
            (other, place) => ends[place]?.status === 'fulfilled' && settle(other, ends[place].value),
          );
          throw renumbered(error, part.sent, plan.items);
        }
      }
    } finally {
      removeEventListener('pagehide', leave);
    }
  }
  return submitted;
}
