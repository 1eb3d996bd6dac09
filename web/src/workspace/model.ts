/** What the server answers, as docs/workspace-api.md describes it. Times are seconds since 1970. */

import type { Address, Hex } from 'viem';

export interface Config {
  chainId: number;
  store: Address;
  origin: string;
  authenticatorUrl: string;
  rpcUrl: string;
  maxFileBytes: number;
  sample: { group: Address; ownerKey: Hex } | null;
}

export interface GroupInfo {
  address: Address;
  name: string;
  groupType: 0 | 1 | 2 | 3;
  owner: Address;
  hosted: boolean;
}

/** `revision` changes whenever the group logs an event. */
export type LiveGroup = GroupInfo & { revision: string };

export interface Version {
  hash: Hex;
  /** Null when this workspace does not hold the bytes. */
  size: number | null;
  outside: boolean;
  time: number;
  actor: Address;
  member: Address;
  transaction: Hex;
}

export type SharedFile = Version & { path: string; versions: number };

export interface Grant {
  path: string;
  rights: number;
  expiresAt: number;
}

export interface Member {
  account: Address;
  grants: Grant[];
  guests: (Grant & { account: Address })[];
}

export interface Membership {
  owner: Address;
  pendingOwner: Address | null;
  sharedGrants: Grant[];
  members: Member[];
}

export type Reason = { kind: 'owner' | 'public' } | (Grant & { kind: 'grant' | 'shared' | 'delegation' });

export interface Access {
  account: Address;
  rights: number;
  sponsor: Address | null;
  reasons: Reason[];
}

export interface Tally {
  writes: number;
  reads: number;
  files: number;
  changes: number;
}

export interface Contributions {
  /** A member's tally includes their guests'. */
  members: (Tally & { member: Address; share: number; guests: (Tally & { account: Address })[] })[];
  days: { day: number; member: Address; writes: number; reads: number }[];
}

export type GroupEvent = { time: number; block: number; transaction: Hex } & (
  | {
      kind: 'work';
      actor: Address;
      member: Address;
      path: string;
      operation: number;
      hash: Hex;
      outside: boolean;
    }
  | { kind: 'memberAdded' | 'memberRemoved' | 'delegationRevoked'; account: Address }
  | ({ kind: 'rightsSet'; account: Address } & Grant)
  | ({ kind: 'delegated'; account: Address; sponsor: Address } & Grant)
  | { kind: 'ownerNominated' | 'ownerChanged'; account: Address; previousOwner: Address }
);

export interface HistoryPage {
  events: GroupEvent[];
  next: string | number | null;
}

export interface Problem {
  code: string;
  message: string;
  signer?: Address;
  currentHash?: Hex;
}

export interface SessionStatus {
  id: Hex;
  revision: number;
  expiresAt: number;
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
  signer: Address | null;
  notice: Problem | null;
  error: Problem | null;
}

export type NewSession = SessionStatus & { link: string; secret: string };
