/** Checks what a DApp asks for, and fills in the rest of a session. */

import { bytesToHex, isHash, zeroAddress, type Address, type Hex } from 'viem';
import { isWebOrigin } from './site.ts';
import type { Connection } from './connection.ts';
import { RosterError } from './errors.ts';
import { normalizePath } from './path.ts';
import { MAX_SESSION_SECONDS, type ApprovalRequest, type Session } from './session.ts';
import { MAX_ORIGIN_BYTES, textProblem } from './text.ts';
import { ANY_CONTENT, checkedAddress, checkedRights, NO_CONTENT, WRITE } from './vocabulary.ts';

export interface Work {
  path: string;
  /** The rights that the work takes, such as `READ`. */
  operation: number;
  /** The content's SHA-256. A write must give it; `NO_CONTENT` deletes. */
  contentHash?: Hex;
  /** The version that a write replaces. By default it replaces any. */
  previousHash?: Hex;
}

export interface SessionOptions extends Work {
  /** The site that the signer is shown and answers, such as `https://app.example`; or a label. */
  origin: string;
  /** The one account that may approve. By default anyone with the right may. */
  account?: Address;
  /** Who may open, cancel and submit the session. The default is the wallet's account. */
  requester?: Address;
  /** The default is 300, and the most 3,600. */
  lifetimeSeconds?: number;
  /** Random by default. */
  nonce?: Hex;
}

const DEFAULT_LIFETIME_SECONDS = 300;

function invalid(message: string): RosterError {
  return new RosterError('invalid-input', message);
}

function checkedWord(name: string, word: Hex): Hex {
  if (!isHash(word) || word.length !== 66) throw invalid(`${name} must be 0x and 64 hexadecimal digits.`);
  return word;
}

export function workOf(work: Work): Pick<Session, 'resource' | 'operation' | 'contentHash' | 'previousHash'> {
  const operation = checkedRights(work.operation);
  const writes = (operation & WRITE) !== 0;
  if (operation === 0) throw invalid('The operation must take at least one right.');
  if (writes && work.contentHash === undefined) {
    throw invalid('A write needs a contentHash. To delete, pass NO_CONTENT.');
  }
  return {
    resource: normalizePath(work.path),
    operation,
    contentHash: checkedWord('contentHash', work.contentHash ?? NO_CONTENT),
    previousHash: checkedWord('previousHash', work.previousHash ?? (writes ? ANY_CONTENT : NO_CONTENT)),
  };
}

export async function newRequest(
  connection: Connection,
  group: Address,
  options: SessionOptions,
): Promise<ApprovalRequest> {
  const { origin, lifetimeSeconds = DEFAULT_LIFETIME_SECONDS } = options;
  const originProblem = textProblem(origin, MAX_ORIGIN_BYTES);
  if (originProblem) throw invalid(`The origin ${originProblem}.`);
  // Taken as a label, it would leave the DApp waiting for an answer that no signer sends.
  if (/^https?:/i.test(origin) && !isWebOrigin(origin)) {
    throw invalid(
      'A web origin is https (or http on loopback) with no path or final "/": https://app.example',
    );
  }
  if (!Number.isInteger(lifetimeSeconds) || lifetimeSeconds < 1 || lifetimeSeconds > MAX_SESSION_SECONDS) {
    throw invalid(`A session lasts a whole number of seconds from 1 to ${MAX_SESSION_SECONDS}.`);
  }
  const session = {
    ...workOf(options),
    group,
    origin,
    account: checkedAddress(options.account ?? zeroAddress),
    requester: checkedAddress(options.requester ?? connection.wallet.account.address),
    nonce: checkedWord('nonce', options.nonce ?? bytesToHex(crypto.getRandomValues(new Uint8Array(32)))),
    expiresAt: (await connection.clock.present()).now + BigInt(lifetimeSeconds),
  };
  return { chainId: connection.chainId, sessionAuth: connection.sessionAuth, session };
}
