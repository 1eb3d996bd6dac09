/** The library's one error type. Its `code` tells the kinds of failure apart. */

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
  | 'site-refused';

export interface RosterErrorOptions extends ErrorOptions {
  reason?: string;
}

export class RosterError extends Error {
  override readonly name = 'RosterError';
  /** The name of the contract's error, if one was raised; for `site-refused`, the site's own code. */
  readonly reason: string | undefined;

  constructor(
    readonly code: RosterErrorCode,
    message: string,
    options: RosterErrorOptions = {},
  ) {
    super(message, options);
    this.reason = options.reason;
  }
}
