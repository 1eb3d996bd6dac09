/** Takes one batch to its record: awaits or gives the approval, sends the bytes, and outlasts a server that is away. */

import type { LocalAccount } from 'viem';
import { batchFromJson, parseLink, signApproval, type AnyRequest } from '../../library/index.ts';
import { ApiError, call, now as serverNow, post, problemCode, SERVER_AWAY } from '../api.ts';
import type { Config } from '../model.ts';
import type { Begun, Problem, Status } from '../protocol.ts';
import { sendFiles, sizeOf } from './bytes.ts';
import { Stopped, type ApprovalStep, type Run } from './task.ts';

export interface Followed extends Pick<Run, 'signal' | 'report'> {
  config: Config;
  begun: Begun;
  /** Approves in place of a person. */
  key?: LocalAccount;
  /** The bytes of its uploads, in order. */
  files?: File[];
  /** Ends the wait when a signer lacks the right, where the job has another way to offer. */
  endIfRefused?: boolean;
  /** Its approval comes with that of the part before, so its own code shows only if that fails. */
  approvedWithLast?: boolean;
}

const RETRY_MS = 1000;
const MAX_SEND_ATTEMPTS = 3;
const PASSING_TROUBLE = new Set([SERVER_AWAY.code, 'node_unreachable', 'rate_limited', 'busy', 'syncing']);
/** The server remembers an approved batch for at least this long, restarts included. */
const MEMORY_SECONDS = 3600;

/** A page that slept may ask too late to learn anything. */
function forgotten(begun: Begun): Error {
  return new Error(
    serverNow() - begun.now < MEMORY_SECONDS
      ? 'The server was restarted, or the time ran out, before the approval came. Nothing was changed.'
      : 'The server no longer knows what became of this. The history shows whether it was done.',
  );
}

function pause(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, RETRY_MS));
}

export function authorized({ secret }: Begun): HeadersInit {
  return { authorization: `Bearer ${secret}` };
}

/** Says that the server is away and pauses, or throws an error that will not pass. */
async function outlast({ begun, report }: Pick<Followed, 'begun' | 'report'>, error: unknown): Promise<void> {
  if (problemCode(error) === 'unknown_session') throw forgotten(begun);
  if (!(error instanceof ApiError && PASSING_TROUBLE.has(error.problem.code))) throw error;
  report({ at: 'reconnecting', notice: error.problem });
  await pause();
}

/** The status once it differs from revision `after`, or at once without one. */
export async function nextStatus(
  { begun, report, signal }: Pick<Followed, 'begun' | 'report' | 'signal'>,
  after?: number,
): Promise<Status> {
  for (let query = after === undefined ? '' : `?after=${after}`; ; query = '') {
    try {
      return await call(`/batches/${begun.id}/status${query}`, { headers: authorized(begun), signal });
    } catch (error) {
      await outlast({ begun, report }, error);
    }
  }
}

/** The server answers with how the batch stands, which is unchanged once it is too late. */
function cancel(begun: Begun): Promise<Status> {
  return call(`/batches/${begun.id}`, { method: 'DELETE', headers: authorized(begun), keepalive: true });
}

export function requestOf({
  config: { chainId, sessionAuth },
  begun,
}: Pick<Followed, 'config' | 'begun'>): AnyRequest {
  const link = begun.batch ? undefined : parseLink(begun.link);
  return link?.kind === 'approval'
    ? link.request
    : { chainId, sessionAuth, batch: batchFromJson(begun.batch) };
}

function approvalStep(followed: Followed, { approveBy, now, revision, notice }: Status): ApprovalStep {
  const { begun } = followed;
  const isPending = (): Promise<boolean> =>
    call<Status>(`/batches/${begun.id}/status`, { headers: authorized(begun) }).then(
      ({ state }) => state === 'pending',
      () => true,
    );
  const deadline = Date.now() + (approveBy - now) * 1000;
  return {
    at: 'approval',
    link: begun.link,
    requests: [requestOf(followed)],
    deadline,
    revision,
    notice,
    isPending,
  };
}

async function approve(followed: Followed, key: LocalAccount): Promise<void> {
  try {
    await post('/approvals', await signApproval(key, requestOf(followed)));
  } catch (error) {
    // After these, the status tells more.
    if (!['wrong_state', 'conflict'].includes(problemCode(error) ?? '')) await outlast(followed, error);
  }
}

async function untilRecorded(followed: Followed, first: Status): Promise<Status> {
  const { begun, key, files = [], report, signal } = followed;
  let failedSends = 0;
  let obstacle: Problem | undefined;
  for (let status = first; ;) {
    const { state, notice, revision, stored, error, signer } = status;
    if (state === 'done' || state === 'ready') return status;
    if (state === 'expired') throw new ApiError({ code: 'expired', message: 'The time ran out.' });
    if (state === 'cancelled') throw new Stopped(signer !== null);
    if (state === 'failed') throw new ApiError({ signer: signer ?? undefined, ...(error ?? SERVER_AWAY) });
    signal.throwIfAborted();
    if (followed.endIfRefused && notice?.code === 'permission_denied') throw new ApiError(notice);

    if (state === 'pending' && key) {
      await approve(followed, key);
      status = await nextStatus(followed);
    } else if (state === 'approved' && files.length > 0) {
      const [kept, all] = [sizeOf(files.slice(0, stored)), Math.max(sizeOf(files), 1)];
      const onProgress = (sent: number): void =>
        report({ at: 'sending', progress: (kept + sent) / all, notice: obstacle });
      onProgress(0);
      const failure = await sendFiles(begun, files, stored, onProgress, signal);
      status = await nextStatus(followed);
      // The server says that this will pass, so the approval is not given up before it expires.
      const problem = failure?.problem;
      obstacle =
        problem && problem !== SERVER_AWAY && PASSING_TROUBLE.has(problem.code) ? problem : undefined;
      failedSends = obstacle || status.stored > stored ? 0 : failedSends + 1;
      if (failure && status.state === 'approved') {
        if (failedSends === MAX_SEND_ATTEMPTS) throw failure;
        await pause();
      }
    } else {
      report(state === 'pending' ? approvalStep(followed, status) : { at: 'recording', notice });
      status = await nextStatus(followed, revision);
    }
  }
}

/** Withdraws a batch. If it is too late for that, it is followed to its end, which is then the result. */
export async function giveUp(followed: Followed): Promise<Status> {
  const unstoppable = { ...followed, key: undefined, signal: new AbortController().signal };
  const status = await cancel(followed.begun).catch((cause: unknown) => {
    if (problemCode(cause) === 'wrong_state') return nextStatus(unstoppable);
    if (problemCode(cause) === 'unknown_session') throw forgotten(followed.begun);
    throw new Error('The server could not be told to stop, so this may still happen. The history will show.');
  });
  if (status.state === 'expired') throw new Stopped();
  return untilRecorded(unstoppable, status);
}

/** For a code that is no longer on the screen, which must not be approvable. */
export function withdraw(begun: Begun): void {
  cancel(begun).catch(() => {});
}

/** Resolves once the batch is recorded. */
export async function follow(followed: Followed): Promise<Status> {
  const { begun, signal, approvedWithLast } = followed;
  try {
    return await untilRecorded(
      followed,
      approvedWithLast ? await nextStatus(followed, begun.revision) : begun,
    );
  } catch (error) {
    if (signal.aborted) return giveUp(followed);
    withdraw(begun);
    throw error;
  }
}
