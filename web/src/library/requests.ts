/** Checks what a DApp asks for, and fills in the rest of a session. */

import { bytesToHex, zeroAddress, type Address, type Hex } from 'viem';
import { checkedAddress } from './address.ts';
import { isWebOrigin } from './site.ts';
import { isWord } from './batch.ts';
import { senderOf, type Connection } from './connection.ts';
import { invalid } from './errors.ts';
import { normalizePath } from './path.ts';
import { MAX_SESSION_SECONDS, type Session, type Terms } from './session.ts';
import { MAX_ORIGIN_BYTES, textProblem } from './text.ts';
import { ANY_CONTENT, checkedRights, NO_CONTENT, WRITE } from './vocabulary.ts';

export interface Work {
  path: string;
  /** The rights that the work takes, such as `READ`. */
  operation: number;
  /** The content's SHA-256. A write must give it; `NO_CONTENT` deletes. */
  contentHash?: Hex;
  /** The version that a write replaces. By default it replaces any. */
  previousHash?: Hex;
}

export interface RequestOptions {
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

export interface SessionOptions extends Work, RequestOptions {}

const DEFAULT_LIFETIME_SECONDS = 300;

function checkedWord(name: string, word: Hex): Hex {
  if (!isWord(word)) throw invalid(`${name} must be 0x and 64 hexadecimal digits.`);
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

export async function termsOf(connection: Connection, options: RequestOptions): Promise<Terms> {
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
  const { chainId, reader } = connection;
  return {
    origin,
    account: checkedAddress(options.account ?? zeroAddress, chainId),
    requester: checkedAddress(options.requester ?? senderOf(connection).wallet.account.address, chainId),
    nonce: checkedWord('nonce', options.nonce ?? bytesToHex(crypto.getRandomValues(new Uint8Array(32)))),
    expiresAt: (await reader.present()).time + BigInt(lifetimeSeconds),
  };
}
