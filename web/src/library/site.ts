/** Talking to the site that made a request: no redirect, no cookie, and a bound on time and size. */

import { invalid, RosterError } from './errors.ts';

export const APPROVALS_ROUTE = '/roster/v1/approvals';
export const DECLINES_ROUTE = '/roster/v1/declines';
export const BATCHES_ROUTE = '/roster/v1/batches/';

const LOOPBACK_HOST = /^(localhost|127(\.\d+){3}|\[::1\])$/;
/** Longer than a relay waits for its receipt, so that its answer is heard. */
const ANSWER_TIMEOUT_MS = 90_000;
const MAX_ANSWER_BYTES = 5 * 1024 * 1024;

/**
 * Whether `origin` is a site that may be sent a signature: https, or http on loopback, written as a
 * browser writes it. So what a person is shown cannot differ from where the answer goes.
 */
export function isWebOrigin(origin: string): boolean {
  try {
    const url = new URL(origin);
    const secure =
      url.protocol === 'https:' || (url.protocol === 'http:' && LOOPBACK_HOST.test(url.hostname));
    return secure && url.origin === origin;
  } catch {
    return false;
  }
}

/** The body's JSON fields; none if it is malformed or too large. */
export async function fieldsOf(
  { body }: Request | Response,
  maxBytes: number,
): Promise<Record<string, unknown>> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, stream) {
      size += chunk.length;
      if (size > maxBytes) stream.error(new RangeError('body too large'));
      else stream.enqueue(chunk);
    },
  });
  const json: unknown = await new Response(body?.pipeThrough(limit)).json().catch(() => null);
  return typeof json === 'object' ? { ...json } : {};
}

/** Gets the route, or posts `body` to it, and returns the answer's JSON fields. */
export async function askSite(
  origin: string,
  route: string,
  body?: object,
): Promise<Record<string, unknown>> {
  if (!isWebOrigin(origin)) throw invalid('The origin of this session is a label, not a site to answer.');
  const response = await fetch(origin + route, {
    ...(body && {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
    }),
    redirect: 'error',
    credentials: 'omit',
    referrerPolicy: 'no-referrer',
    signal: AbortSignal.timeout(ANSWER_TIMEOUT_MS),
  }).catch((cause: unknown) => {
    throw new RosterError('unreachable', `${origin} did not answer, or tried to redirect.`, { cause });
  });
  const fields = await fieldsOf(response, MAX_ANSWER_BYTES);
  if (response.ok) return fields;
  const { status } = response;
  const { code, message } = (fields.error ?? {}) as Record<string, unknown>;
  const text = typeof message === 'string' ? message.slice(0, 500) : `${origin} answered ${status}.`;
  throw new RosterError('site-refused', text, {
    status,
    reason: typeof code === 'string' ? code : undefined,
  });
}
