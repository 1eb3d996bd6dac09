/** Takes one job through its session: hash, begin, await the approval, move the bytes, await the record. */

import type { Hex } from 'viem';
import { NO_CONTENT } from '../../library/index.ts';
import { baseName, messageOf, sizeText } from '../../ui/format.ts';
import { saveUrl } from '../../ui/save.ts';
import { API, ApiError, call, post, problemCode, SERVER_AWAY } from '../api.ts';
import type { NewSession, SessionStatus } from '../model.ts';
import { hashFile, sendFile } from './bytes.ts';
import { noteSeen, type Job, type Step } from './job.ts';

export interface Run {
  job: Job;
  maxFileBytes: number;
  report: (step: Step) => void;
  /** Aborting also cancels the session. */
  signal: AbortSignal;
}

const RETRY_MS = 1000;
const MAX_SEND_ATTEMPTS = 3;
const PASSING_TROUBLE = new Set([SERVER_AWAY.code, 'node_unreachable', 'rate_limited', 'busy']);
const FORGOTTEN = 'The server was restarted before the approval came. Nothing was changed.';

function pause(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, RETRY_MS));
}

function authorized({ secret }: NewSession): HeadersInit {
  return { authorization: `Bearer ${secret}` };
}

/** The status once it differs from revision `after`, or at once without one. Outlasts a server that is away. */
async function nextStatus(
  { report, signal }: Run,
  session: NewSession,
  after?: number,
): Promise<SessionStatus> {
  for (let query = after === undefined ? '' : `?after=${after}`; ; query = '') {
    try {
      return await call(`/sessions/${session.id}${query}`, { headers: authorized(session), signal });
    } catch (error) {
      if (!(error instanceof ApiError && PASSING_TROUBLE.has(error.problem.code))) throw error;
      report({ at: 'reconnecting', notice: error.problem });
      await pause();
    }
  }
}

async function follow(run: Run, session: NewSession, hash: Hex): Promise<Step> {
  const { job, report, signal } = run;
  const deadline = Date.now() + (session.expiresAt - session.now) * 1000;
  let status: SessionStatus = session;
  let failedSends = 0;
  let saving = false;
  for (;;) {
    const { state, signer, notice, revision } = status;
    if (state === 'done') return { at: 'done', signer };
    if (state === 'expired') return { at: 'expired' };
    if (state === 'cancelled') return { at: 'failed', message: 'The session was cancelled.' };
    if (state === 'failed') throw new ApiError(status.error ?? SERVER_AWAY);

    if (state === 'approved' && job.kind === 'upload') {
      report({ at: 'sending', progress: 0 });
      await sendFile(session, job.file, (progress) => report({ at: 'sending', progress }), signal).catch(
        (error: unknown) => {
          if (signal.aborted || ++failedSends === MAX_SEND_ATTEMPTS) throw error;
          return pause();
        },
      );
      status = await nextStatus(run, session);
      continue;
    }
    if (state === 'pending') report({ at: 'approval', link: session.link, hash, deadline, revision, notice });
    else if (state === 'ready' || state === 'sending') {
      if (!saving) {
        saveUrl(`${API}/sessions/${session.id}/content`, baseName(job.path));
        noteSeen(job, hash);
      }
      saving = true;
      report({ at: 'downloading', signer });
    } else report({ at: 'recording', notice });
    status = await nextStatus(run, session, revision);
  }
}

async function attempt(run: Run): Promise<Step> {
  const { job, maxFileBytes, report, signal } = run;
  if (job.kind === 'upload' && job.file.size > maxFileBytes) {
    throw new Error(
      `The file has ${sizeText(job.file.size)}, and this workspace takes up to ${sizeText(maxFileBytes)}.`,
    );
  }
  const hash =
    job.kind === 'upload'
      ? await hashFile(job.file, (progress) => report({ at: 'hashing', progress }), signal)
      : job.hash;
  if (job.kind === 'upload' && hash === job.storedHash) {
    noteSeen(job, hash);
    return { at: 'unchanged' };
  }

  const upload = job.kind === 'upload' && { size: job.file.size, previousHash: job.previousHash };
  const wanted = { kind: job.kind, group: job.group, path: job.path, hash, ...upload };
  const session = await post<NewSession>('/sessions', wanted, signal);

  // A code that is no longer on the screen must not be approvable. The server ignores this once it is too late.
  const cancel = (): void =>
    void call(`/sessions/${session.id}`, {
      method: 'DELETE',
      headers: authorized(session),
      keepalive: true,
    }).catch(() => {});
  signal.addEventListener('abort', cancel);
  const outcome = await follow(run, session, hash);
  signal.removeEventListener('abort', cancel);
  if (outcome.at === 'done' && job.kind !== 'download')
    noteSeen(job, job.kind === 'upload' ? hash : undefined);
  return outcome;
}

/** Resolves with the last step, which says how the job ended. */
export async function runJob(run: Run): Promise<Step> {
  try {
    return await attempt(run);
  } catch (error) {
    if (error instanceof ApiError && error.problem.code === 'conflict') {
      return { at: 'conflict', currentHash: error.problem.currentHash ?? NO_CONTENT };
    }
    if (problemCode(error) === 'expired') return { at: 'expired' };
    return { at: 'failed', message: problemCode(error) === 'unknown_session' ? FORGOTTEN : messageOf(error) };
  }
}
