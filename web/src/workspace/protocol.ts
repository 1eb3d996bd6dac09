/** Batches, as docs/workspace-api.md describes them: what the page asks for, and what becomes of it. */

import type { Address, Hex } from 'viem';

export interface UploadOp {
  op: 'upload';
  path: string;
  hash: Hex;
  size: number;
  previousHash: Hex;
  replace?: true;
}

export type Op =
  | UploadOp
  | { op: 'restore'; path: string; hash: Hex; previousHash: Hex }
  | { op: 'read' | 'delete' | 'erase'; path: string; hash: Hex }
  | { op: 'move'; from: string; to: string; hash: Hex }
  | { op: 'call'; data: Hex }
  | { op: 'replaceKey'; old: Address; new: Address }
  | { op: 'name'; account: Address; name: string }
  | { op: 'identify' };

export interface Problem {
  code: string;
  message: string;
  signer?: Address;
  currentHash?: Hex;
  problems?: OpProblem[];
}

export interface OpProblem extends Problem {
  /** Its place among the ops that were sent. */
  op: number;
  path?: string;
  /** Who wrote the version that is in the way. */
  by?: { member: Address; actor: Address; time: number; signedIn?: boolean };
}

export interface Status {
  id: Hex;
  revision: number;
  approveBy: number;
  now: number;
  state:
    | 'pending'
    | 'approved'
    | 'receiving'
    | 'recording'
    | 'ready'
    | 'sending'
    | 'done'
    | 'failed'
    | 'expired'
    | 'cancelled';
  /** How many of its uploads the server has kept. */
  stored: number;
  signer: Address | null;
  notice: Problem | null;
  error: Problem | null;
}

export interface Begun extends Status {
  /** How many of the ops, from the front, fit this batch. */
  taken: number;
  link: string;
  secret: string;
  /** Null where a version 1 group takes a session, which `link` holds whole. */
  batch: object | null;
}
