/** Getting a batch from the site that made it, without taking the site's word for anything that is signed. */

import { concat, keccak256, stringToHex, type Hex } from 'viem';
import { batchFromJson, batchId, isWord, type BatchPointer, type BatchRequest } from './batch.ts';
import { RosterError } from './errors.ts';
import { askSite, BATCHES_ROUTE } from './site.ts';

export interface FetchedBatch extends BatchRequest {
  /** What the site will do off chain. The batch's nonce is its hash, so it is signed too: explain it, or refuse. */
  notes?: string;
  /** What the site calls some accounts, by lower-case address. Nothing vouches for these. */
  names: Record<string, string>;
  /** The further parts of work that is too large for one transaction. Each needs a signature of its own. */
  more: FetchedBatch[];
}

const MAX_MORE = 20;
const SHARED_FIELDS = ['group', 'account', 'requester', 'origin'] as const;

/** The nonce of a batch that carries `notes`. */
export function notesNonce(salt: Hex, notes: string): Hex {
  return keccak256(concat([salt, stringToHex(notes)]));
}

function foreign({ origin }: BatchPointer, what: string, cause?: unknown): RosterError {
  return new RosterError('foreign-session', `${origin} sent ${what}.`, { cause });
}

function readPart(pointer: BatchPointer, json: unknown, names: FetchedBatch['names']): FetchedBatch {
  const { batch, notes, salt } = (json ?? {}) as Record<string, unknown>;
  let part: FetchedBatch;
  try {
    part = {
      chainId: pointer.chainId,
      sessionAuth: pointer.sessionAuth,
      batch: batchFromJson(batch),
      names,
      more: [],
    };
  } catch (cause) {
    throw foreign(pointer, 'something that is not a batch, or is too large', cause);
  }
  if (notes === undefined || notes === null) return part;
  if (
    typeof notes !== 'string' ||
    !isWord(salt) ||
    notesNonce(salt, notes) !== part.batch.nonce.toLowerCase()
  ) {
    throw foreign(pointer, 'notes that are not those of the batch');
  }
  return { ...part, notes };
}

/** Gets the batch that a link points to, and accepts only that very batch. */
export async function fetchBatch(pointer: BatchPointer): Promise<FetchedBatch> {
  const answer = await askSite(pointer.origin, BATCHES_ROUTE + pointer.id);
  const labels = Object.entries((answer.names ?? {}) as Record<string, unknown>).flatMap(([account, name]) =>
    /^0x[\da-f]{40}$/.test(account) && typeof name === 'string' ? [[account, name] as const] : [],
  );
  const names = Object.fromEntries(labels);
  const first = readPart(pointer, answer, names);
  if (batchId(first) !== pointer.id.toLowerCase())
    throw foreign(pointer, 'another batch than the one in the link');
  if (first.batch.origin !== pointer.origin) throw foreign(pointer, "another site's batch");

  const parts: unknown = answer.more ?? [];
  if (!Array.isArray(parts) || parts.length > MAX_MORE)
    throw foreign(pointer, `more than ${MAX_MORE} further parts`);
  const more = parts.map((part) => readPart(pointer, part, names));
  const belongs = ({ batch }: FetchedBatch): boolean =>
    SHARED_FIELDS.every((field) => batch[field] === first.batch[field]);
  if (!more.every(belongs) || new Set([first, ...more].map(batchId)).size <= more.length) {
    throw foreign(pointer, 'parts that do not belong together');
  }
  return { ...first, more };
}
