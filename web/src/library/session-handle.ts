/** A session of a known group, and what can be done with it on chain. */

import {
  encodeFunctionData,
  isAddressEqual,
  zeroAddress,
  type Address,
  type Hex,
  type TransactionReceipt,
} from 'viem';
import { readContract } from 'viem/actions';
import { sessionAuthAbi, userGroupAbi } from './abi.ts';
import type { Connection } from './connection.ts';
import { RosterError } from './errors.ts';
import { translate } from './failures.ts';
import type { Group } from './group.ts';
import { approvalLink } from './links.ts';
import { sessionId, type Approval, type ApprovalRequest } from './session.ts';

/** `pending` is the contract's "unknown" or "open", before the session's expiry. */
export type SessionState =
  | { status: 'pending'; opened: boolean; secondsLeft: number }
  | { status: 'approved'; signer: Address }
  | { status: 'cancelled' }
  | { status: 'expired' };

const OPEN = 1;
const APPROVED = 2;
const CANCELLED = 3;
const POLL_MS = 500;

export class SessionHandle {
  readonly #connection: Connection;
  readonly id: Hex;

  /** @internal */
  constructor(
    connection: Connection,
    readonly group: Group,
    readonly request: ApprovalRequest,
  ) {
    this.#connection = connection;
    this.id = sessionId(request);
  }

  /** What to show as a QR code. */
  link(authenticatorUrl: string): string {
    return approvalLink(authenticatorUrl, this.request);
  }

  async state(): Promise<SessionState> {
    const { client, clock, sessionAuth } = this.#connection;
    // The time is read first, so that an approval at the last moment is not reported as an expiry.
    const { now } = await clock.present();
    const [status, signer] = await translate(
      readContract(client, {
        address: sessionAuth,
        abi: sessionAuthAbi,
        functionName: 'sessionOf',
        args: [this.id],
      }),
    );
    if (status === APPROVED) return { status: 'approved', signer };
    if (status === CANCELLED) return { status: 'cancelled' };
    const secondsLeft = Number(this.request.session.expiresAt - now);
    return secondsLeft > 0
      ? { status: 'pending', opened: status === OPEN, secondsLeft }
      : { status: 'expired' };
  }

  /** Whether `signer` is one whom the session admits, and holds its right now. */
  async admits(signer: Address): Promise<boolean> {
    const { group, account, resource, operation } = this.request.session;
    if (account !== zeroAddress && !isAddressEqual(account, signer)) return false;
    // Not `Group.can`: that would normalise the path, and the session means these very bytes.
    const check = { address: group, abi: userGroupAbi, functionName: 'verifyPermission' } as const;
    return this.#connection.clock.ask((at) =>
      readContract(this.#connection.client, { ...check, args: [signer, resource, operation], ...at }),
    );
  }

  #send(functionName: 'openSession' | 'cancelSession'): Promise<TransactionReceipt> {
    const data = encodeFunctionData({ abi: sessionAuthAbi, functionName, args: [this.request.session] });
    return this.#connection.send(this.#connection.sessionAuth, data);
  }

  /** Publishes the session, after which anyone may submit its approval. The requester need not do this first. */
  open(): Promise<TransactionReceipt> {
    return this.#send('openSession');
  }

  cancel(): Promise<TransactionReceipt> {
    return this.#send('cancelSession');
  }

  /** Has the chain check the signature and the right, and record the work. A refusal costs no gas. */
  async submit({ signer, signature }: Omit<Approval, 'id'>): Promise<TransactionReceipt> {
    const args = [this.request.session, signer, signature] as const;
    const data = encodeFunctionData({ abi: sessionAuthAbi, functionName: 'approveSession', args });
    return this.#connection.send(this.#connection.sessionAuth, data);
  }

  /** Waits for someone else to submit the approval, and returns its signer. */
  async approvedOnChain({ signal }: { signal?: AbortSignal } = {}): Promise<Address> {
    for (;;) {
      signal?.throwIfAborted();
      const state = await this.state();
      if (state.status === 'approved') return state.signer;
      if (state.status !== 'pending') throw new RosterError(state.status, `The session is ${state.status}.`);
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  }
}
