/** An operation that waits its turn, and the steps that it goes through. */

import type { Address, Hex } from 'viem';
import { NO_CONTENT } from '../../library/index.ts';
import type { Problem, SharedFile } from '../model.ts';
import { recall, remember } from '../remember.ts';

interface Upload {
  kind: 'upload';
  file: File;
  previousHash: Hex;
  /** The current version, if this workspace holds its bytes. */
  storedHash: Hex | undefined;
}

export type Job = { group: Address; path: string } & (Upload | { kind: 'download' | 'delete'; hash: Hex });

export interface ApprovalStep {
  at: 'approval';
  link: string;
  hash: Hex;
  /** In this device's `Date.now()`. */
  deadline: number;
  revision: number;
  notice: Problem | null;
}

export type Step =
  | { at: 'starting' }
  | { at: 'hashing' | 'sending'; progress: number }
  | ApprovalStep
  | { at: 'recording'; notice: Problem | null }
  | { at: 'reconnecting'; notice: Problem }
  | { at: 'done' | 'downloading'; signer: Address | null }
  | { at: 'unchanged' | 'expired' }
  | { at: 'conflict'; currentHash: Hex }
  | { at: 'failed'; message: string };

function seenKey(group: Address, path: string): string {
  return `seen.${group.toLowerCase()}${path}`;
}

/** Notes the version of a file that this browser last downloaded or uploaded. */
export function noteSeen({ group, path }: Job, hash: Hex | undefined): void {
  remember(seenKey(group, path), hash);
}

/**
 * An upload is taken to be an edit of the version that this browser last had. The list refreshes itself, so
 * going by the list alone would silently replace what someone else uploaded in the meantime.
 */
export function uploadJob(group: Address, path: string, file: File, current: SharedFile | undefined): Job {
  const previousHash = current
    ? ((recall(seenKey(group, path)) as Hex | undefined) ?? current.hash)
    : NO_CONTENT;
  const storedHash = current?.size === null ? undefined : current?.hash;
  return { kind: 'upload', group, path, file, previousHash, storedHash };
}
