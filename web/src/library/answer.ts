/** The signer's side of a session: signing it, and answering the site that asked. */

import type { Account, Address, Client, LocalAccount, Transport, Chain } from 'viem';
import { signTypedData } from 'viem/actions';
import { RosterError } from './errors.ts';
import { translate } from './failures.ts';
import { approvalTypedData, sessionId, type Approval, type ApprovalRequest } from './session.ts';

/** A viem wallet client with an account. */
export type Wallet = Client<Transport, Chain | undefined, Account>;

export const APPROVALS_ROUTE = '/roster/v1/approvals';
export const DECLINES_ROUTE = '/roster/v1/declines';

const LOOPBACK_HOST = /^(localhost|127(\.\d+){3}|\[::1\])$/;
const ANSWER_TIMEOUT_MS = 60_000;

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

/** Signs the request as it is. Pass one from elsewhere through `Roster.review` first. */
export async function signApproval(
  signer: LocalAccount | Wallet,
  request: ApprovalRequest,
): Promise<Approval> {
  const isWallet = 'transport' in signer;
  const address: Address = isWallet ? signer.account.address : signer.address;
  const typedData = approvalTypedData(request, address);
  const signature = await translate(
    isWallet ? signTypedData(signer, typedData) : signer.signTypedData(typedData),
  );
  return { id: sessionId(request), signer: address, signature };
}

async function refusalOf(response: Response, origin: string): Promise<RosterError> {
  const body = (await response.json().catch(() => null)) as { error?: Record<string, unknown> } | null;
  const { code, message } = body?.error ?? {};
  const text = typeof message === 'string' ? message.slice(0, 500) : `${origin} answered ${response.status}.`;
  return new RosterError('site-refused', text, { reason: typeof code === 'string' ? code : undefined });
}

async function post({ session: { origin } }: ApprovalRequest, route: string, body: object): Promise<void> {
  if (!isWebOrigin(origin)) {
    throw new RosterError('invalid-input', 'The origin of this session is a label, not a site to answer.');
  }
  const response = await fetch(origin + route, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
    redirect: 'error',
    credentials: 'omit',
    referrerPolicy: 'no-referrer',
    signal: AbortSignal.timeout(ANSWER_TIMEOUT_MS),
  }).catch((cause: unknown) => {
    throw new RosterError('unreachable', `${origin} did not answer, or tried to redirect.`, { cause });
  });
  if (!response.ok) throw await refusalOf(response, origin);
}

/** Sends the approval to the session's origin, and follows no redirect. */
export function sendApproval(request: ApprovalRequest, { id, signer, signature }: Approval): Promise<void> {
  return post(request, APPROVALS_ROUTE, { id, signer, signature });
}

/** Tells the session's origin that the request was declined. Nothing is signed. */
export function sendDecline(request: ApprovalRequest): Promise<void> {
  return post(request, DECLINES_ROUTE, { id: sessionId(request) });
}
