/** The library's one error type. Its `code` tells the kinds of failure apart. */

import type { Hex } from 'viem';
import type { GroupCall } from './calls.ts';
import type { Invitation } from './links.ts';

/** Later releases may add codes, so keep a default branch. */
export type RosterErrorCode =
  | 'invalid-input'
  | 'invalid-path'
  | 'invalid-link'
  | 'unsupported-version'
  | 'unreachable'
  | 'node-error'
  | 'wrong-chain'
  | 'stale-chain'
  | 'unknown-store'
  | 'unknown-group'
  | 'foreign-session'
  | 'no-wallet'
  | 'no-funds'
  | 'rejected-in-wallet'
  | 'reverted'
  | 'bad-signature'
  | 'not-allowed'
  | 'expired'
  | 'cancelled'
  | 'already-approved'
  | 'site-refused'
  | 'unconfirmed'
  | 'over-gas-cap'
  | 'incomplete-history'
  | 'still-allowed';

export interface RosterErrorOptions extends ErrorOptions {
  reason?: string;
  hash?: Hex;
  status?: number;
  calls?: GroupCall[];
}

export class RosterError extends Error {
  override readonly name = 'RosterError';
  /** The name of the contract's error, if one was raised; for `site-refused`, the site's own code. */
  readonly reason: string | undefined;
  /** For `unconfirmed`, the transaction to look for, if the wallet got as far as naming one. */
  readonly hash: Hex | undefined;
  /** For `site-refused`, the HTTP status. From 500 up the site failed, and the outcome is unknown. */
  readonly status: number | undefined;
  /** For `still-allowed` from `group.calls`, the calls that clear what can be cleared. */
  readonly calls: GroupCall[] | undefined;
  /** When `invite` is `unconfirmed`, the guest's key. It is not enumerable, so that it stays out of logs. */
  declare readonly invitation?: Invitation;

  constructor(
    readonly code: RosterErrorCode,
    message: string,
    options: RosterErrorOptions = {},
  ) {
    super(message, options);
    this.reason = options.reason;
    this.hash = options.hash;
    this.status = options.status;
    this.calls = options.calls;
  }
}

export function invalid(message: string): RosterError {
  return new RosterError('invalid-input', message);
}

export function hasCode(error: unknown, ...codes: RosterErrorCode[]): error is RosterError {
  return error instanceof RosterError && codes.includes(error.code);
}
