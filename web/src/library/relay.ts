/** The site's side of a session: the two routes that a signer answers, as a Fetch API handler. */

import { getAddress, isAddress, isHex, type Address, type TransactionReceipt } from 'viem';
import { APPROVALS_ROUTE, DECLINES_ROUTE } from './site.ts';
import { RosterError } from './errors.ts';
import type { SessionHandle } from './session-handle.ts';
import { MAX_SESSION_SECONDS, type Approval } from './session.ts';

export interface Approved {
  signer: Address;
  receipt: TransactionReceipt;
}

export interface WaitOptions {
  signal?: AbortSignal;
  /** A decline is unsigned, so anyone who saw the code could send it. It is a notice, and the wait goes on. */
  onDecline?: () => void;
}

interface Waiter {
  submit: (approval: Omit<Approval, 'id'>) => Promise<void>;
  onDecline: (() => void) | undefined;
}

const MAX_BODY_BYTES = 16 * 1024;
const CORS = {
  'access-control-allow-origin': '*',
  'access-control-allow-methods': 'POST',
  'access-control-allow-headers': 'content-type',
};

/** By the contract's error, the status and code that `roster serve` also answers with. */
const REFUSALS: Record<string, [number, string]> = {
  InvalidSignature: [401, 'invalid_signature'],
  PermissionDenied: [403, 'permission_denied'],
  WrongSigner: [403, 'wrong_signer'],
  ContentChanged: [409, 'conflict'],
  WrongSessionStatus: [409, 'wrong_state'],
  SessionExpired: [410, 'expired'],
};

function refuse(status: number, code: string, message: string): Response {
  return Response.json({ error: { code, message } }, { status, headers: CORS });
}

/** The body's JSON fields; none if it is malformed or too large. */
async function fieldsOf(request: Request): Promise<Record<string, unknown>> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, stream) {
      size += chunk.length;
      if (size > MAX_BODY_BYTES) stream.error(new RangeError('body too large'));
      else stream.enqueue(chunk);
    },
  });
  const body: unknown = await new Response(request.body?.pipeThrough(limit)).json().catch(() => null);
  return { ...(body as object | null) };
}

function refusalFor(error: unknown): Response {
  // Other failures are the site's own, and their messages are not for strangers.
  if (!(error instanceof RosterError) || error.reason === undefined) {
    return refuse(503, 'internal', 'The site could not submit the approval. Try again.');
  }
  const [status, code] = REFUSALS[error.reason] ?? [409, 'chain_refused'];
  return refuse(status, code, error.message);
}

/** Why a wait ends without a receipt: someone else submitted the approval, the receipt was lost, or none came. */
async function endingOf(session: SessionHandle): Promise<RosterError> {
  const state = await session.state();
  if (state.status === 'approved') {
    return new RosterError('already-approved', `${state.signer} approved the session, with no receipt here.`);
  }
  return state.status === 'cancelled'
    ? new RosterError('cancelled', 'The session was cancelled.')
    : new RosterError('expired', 'The session expired unapproved.');
}

/** Submits approvals with the site's wallet, so that signers need no ether. Sessions are kept in memory. */
export class Relay {
  readonly #waiters = new Map<string, Waiter>();

  /** Resolves once the approval is on chain. Rejects when the session is over, but never for a refused approval. */
  waitFor(session: SessionHandle, { signal, onDecline }: WaitOptions = {}): Promise<Approved> {
    if (this.#waiters.has(session.id)) {
      return Promise.reject(new RosterError('invalid-input', 'This session is already being waited for.'));
    }
    let timer: ReturnType<typeof setTimeout> | undefined;
    let abort = (): void => {};
    const outcome = new Promise<Approved>((resolve, reject) => {
      // Attempts take turns, so a second one is refused for free and the expiry cannot overtake one under way.
      let attempts: Promise<unknown> = Promise.resolve();
      const end = (): Promise<void> => endingOf(session).then(reject, reject);
      const submit: Waiter['submit'] = (approval) => {
        const attempt = attempts.then(async () =>
          resolve({ signer: approval.signer, receipt: await session.submit(approval) }),
        );
        attempts = attempt.catch((error: unknown) =>
          error instanceof RosterError && error.reason === 'WrongSessionStatus' ? end() : undefined,
        );
        return attempt;
      };
      const expire = (): void => {
        this.#waiters.delete(session.id);
        void attempts.then(end);
      };
      const millisecondsLeft = Number(session.request.session.expiresAt) * 1000 - Date.now();
      timer = setTimeout(expire, Math.min(millisecondsLeft, MAX_SESSION_SECONDS * 1000));
      abort = () => reject(new RosterError('cancelled', 'The wait was aborted.', { cause: signal?.reason }));
      this.#waiters.set(session.id, { submit, onDecline });
    });
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    return outcome.finally(() => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
      this.#waiters.delete(session.id);
    });
  }

  /** Mount this at `/roster/v1/*` of the sessions' origin. */
  readonly fetch = async (request: Request): Promise<Response> => {
    const route = new URL(request.url).pathname;
    if (route !== APPROVALS_ROUTE && route !== DECLINES_ROUTE)
      return refuse(404, 'not_found', 'No such route.');
    if (request.method === 'OPTIONS') return new Response(null, { status: 204, headers: CORS });
    if (request.method !== 'POST') return refuse(405, 'bad_request', 'This route takes POST.');

    const { id, signer, signature } = await fieldsOf(request);
    if (!isHex(id))
      return refuse(400, 'bad_request', 'The body must be JSON of at most 16 KiB, with an "id".');
    const waiter = this.#waiters.get(id.toLowerCase());
    if (!waiter) return refuse(404, 'unknown_session', 'This request has ended, or was not made here.');

    if (route === DECLINES_ROUTE) {
      waiter.onDecline?.();
      return Response.json({ id, state: 'pending' }, { headers: CORS });
    }
    if (typeof signer !== 'string' || !isAddress(signer) || !isHex(signature) || signature.length % 2 !== 0) {
      return refuse(400, 'bad_request', 'An approval needs a "signer" and a "signature".');
    }
    return waiter
      .submit({ signer: getAddress(signer), signature })
      .then(() => Response.json({ id, state: 'done' }, { headers: CORS }), refusalFor);
  };
}
