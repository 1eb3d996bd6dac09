/** A relay's wait for one session or batch. */

import type { Address, TransactionReceipt } from 'viem';
import type { BatchHandle } from './batch-handle.ts';
import { hasCode, RosterError } from './errors.ts';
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

/** Why a wait ends without a receipt: someone else submitted the approval, the receipt was lost, or none came. */
async function endingOf(session: SessionHandle | BatchHandle): Promise<RosterError> {
  const state = await session.state();
  if (state.status === 'approved') {
    return new RosterError('already-approved', `${state.signer} approved the session, with no receipt here.`);
  }
  return state.status === 'cancelled'
    ? new RosterError('cancelled', 'The session was cancelled.')
    : new RosterError('expired', 'The session expired unapproved.');
}

export class Waiter {
  readonly outcome: Promise<Approved>;
  /** False from the expiry on, while a last attempt may still be under way. */
  isOpen = true;
  #resolve!: (approved: Approved) => void;
  #reject!: (error: unknown) => void;
  /** Attempts take turns, so a second one is refused for free and the expiry cannot overtake one under way. */
  #attempts: Promise<unknown> = Promise.resolve();
  /** Looks on for the receipts of attempts whose outcome is unknown. */
  readonly #searches: Promise<unknown>[] = [];
  readonly #ended = new AbortController();

  constructor(
    readonly session: SessionHandle | BatchHandle,
    readonly options: WaitOptions,
  ) {
    const { signal } = options;
    const outcome = new Promise<Approved>(
      (resolve, reject) => ([this.#resolve, this.#reject] = [resolve, reject]),
    );
    const left = Math.min(session.expires.getTime() - Date.now(), MAX_SESSION_SECONDS * 1000);
    const timer = setTimeout(() => {
      this.isOpen = false;
      void this.#attempts.then(() => this.#end());
    }, left);
    const abort = (): void =>
      this.#reject(new RosterError('cancelled', 'The wait was aborted.', { cause: signal?.reason }));
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort, { signal: this.#ended.signal });
    this.outcome = outcome.finally(() => {
      clearTimeout(timer);
      this.#ended.abort();
    });
  }

  async #end(): Promise<void> {
    await Promise.all(this.#searches);
    await endingOf(this.session).then(this.#reject, this.#reject);
  }

  submit({ signer, signature }: Omit<Approval, 'id'>): Promise<void> {
    const { session } = this;
    const settle = (receipt: TransactionReceipt): void => this.#resolve({ signer, receipt });
    const attempt = this.#attempts.then(() => session.submit({ signer, signature })).then(settle);
    this.#attempts = attempt.catch((error: unknown) => {
      if (hasCode(error, 'unconfirmed') && error.hash) {
        this.#searches.push(
          session.receiptOf(error.hash, { signer, signal: this.#ended.signal }).then(settle, () => {}),
        );
      }
      if (error instanceof RosterError && error.reason === 'WrongSessionStatus') void this.#end();
    });
    return attempt;
  }
}
