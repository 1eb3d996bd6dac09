/** The site's side of a session: the routes that a signer uses, as a Fetch API handler. */

import { getAddress, isAddress, isHex } from 'viem';
import type { BatchHandle } from './batch-handle.ts';
import { batchToJson, isBytes } from './batch.ts';
import { hasCode, invalid, RosterError } from './errors.ts';
import type { SessionHandle } from './session-handle.ts';
import { APPROVALS_ROUTE, BATCHES_ROUTE, DECLINES_ROUTE, fieldsOf } from './site.ts';
import { Waiter, type Approved, type WaitOptions } from './waiter.ts';

const MAX_BODY_BYTES = 16 * 1024;
const CORS = {
  'access-control-allow-origin': '*',
  'access-control-allow-methods': 'GET, POST',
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

function unknownSession(): Response {
  return refuse(404, 'unknown_session', 'This request has ended, or was not made here.');
}

function refusalFor(error: unknown): Response {
  if (hasCode(error, 'over-gas-cap')) return refuse(409, 'chain_refused', error.message);
  if (hasCode(error, 'unconfirmed')) {
    return refuse(
      504,
      'unconfirmed',
      'The approval was sent to the chain, and its outcome is not known yet.',
    );
  }
  // Other failures are the site's own, and their messages are not for strangers.
  if (!(error instanceof RosterError) || error.reason === undefined) {
    return refuse(503, 'internal', 'The site could not submit the approval. Try again.');
  }
  const [status, code] =
    REFUSALS[error.reason] ??
    (hasCode(error, 'not-allowed') ? [403, 'permission_denied'] : [409, 'chain_refused']);
  return refuse(status, code, error.message);
}

/** Submits approvals with the site's wallet, so that signers need no ether. Sessions are kept in memory. */
export class Relay {
  readonly #waiters = new Map<string, Waiter>();

  /** Resolves once the approval is on chain. Rejects when the session is over, but never for a refused approval. */
  waitFor(session: SessionHandle | BatchHandle, options: WaitOptions = {}): Promise<Approved> {
    if (this.#waiters.has(session.id))
      return Promise.reject(invalid('This session is already being waited for.'));
    const waiter = new Waiter(session, options);
    this.#waiters.set(session.id, waiter);
    return waiter.outcome.finally(() => this.#waiters.delete(session.id));
  }

  #waiterFor(id: string): Waiter | undefined {
    const waiter = this.#waiters.get(id.toLowerCase());
    return waiter?.isOpen ? waiter : undefined;
  }

  #batch(id: string): Response {
    const request = this.#waiterFor(id)?.session.request;
    if (!request || !('batch' in request)) return unknownSession();
    return Response.json(
      { batch: batchToJson(request.batch) },
      { headers: { ...CORS, 'cache-control': 'no-store' } },
    );
  }

  /** Mount this at `/roster/v1/*` of the sessions' origin. */
  readonly fetch = async (request: Request): Promise<Response> => {
    const route = new URL(request.url).pathname;
    const isBatch = route.startsWith(BATCHES_ROUTE);
    if (!isBatch && route !== APPROVALS_ROUTE && route !== DECLINES_ROUTE)
      return refuse(404, 'not_found', 'No such route.');
    if (request.method === 'OPTIONS') return new Response(null, { status: 204, headers: CORS });
    const method = isBatch ? 'GET' : 'POST';
    if (request.method !== method) return refuse(405, 'bad_request', `This route takes ${method}.`);
    if (isBatch) return this.#batch(route.slice(BATCHES_ROUTE.length));

    const { id, signer, signature } = await fieldsOf(request, MAX_BODY_BYTES);
    if (!isHex(id))
      return refuse(400, 'bad_request', 'The body must be JSON of at most 16 KiB, with an "id".');
    const waiter = this.#waiterFor(id);
    if (!waiter) return unknownSession();

    if (route === DECLINES_ROUTE) {
      waiter.options.onDecline?.();
      return Response.json({ id, state: 'pending' }, { headers: CORS });
    }
    if (typeof signer !== 'string' || !isAddress(signer) || !isBytes(signature)) {
      return refuse(400, 'bad_request', 'An approval needs a "signer" and a "signature".');
    }
    return waiter
      .submit({ signer: getAddress(signer), signature })
      .then(() => Response.json({ id, state: 'done' }, { headers: CORS }), refusalFor);
  };
}
