/** What the server answers, as docs/workspace-api.md describes it. Times are seconds since 1970. */

import type { Address, Hex } from 'viem';

export interface Config {
  chainId: number;
  store: Address;
  sessionAuth: Address;
  now: number;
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

export interface LiveGroup extends GroupInfo {
  /** Changes whenever the group logs an event, and with its names, joins and erasures. */
  revision: string;
  version: number;
  signInLimit: number;
  unclaimed: boolean;
  /** Set while the server reads the group's history. */
  sync: { done: number; total: number | null } | null;
}

export interface Version {
  /** Where the file was when this was written. */
  path: string;
  /** Set where this is no new version, but a move. */
  movedFrom?: string | null;
  hash: Hex;
  /** Null when this workspace does not hold the bytes. */
  size: number | null;
  outside: boolean;
  erased: boolean;
  /** `actor` is a browser that `member` signed in, and no guest. */
  signedIn?: boolean;
  time: number;
  actor: Address;
  member: Address;
  transaction: Hex;
}

/** A deleted file also has the `lastHash` to restore. */
export type SharedFile = Version & { versions: number; lastHash?: Hex };

export interface FileVersions {
  versions: Version[];
  /** Where the file went, with its versions. */
  movedTo: string | null;
}

export interface Grant {
  path: string;
  rights: number;
  expiresAt: number;
}

export interface Member {
  account: Address;
  grants: Grant[];
  guests: (Grant & { account: Address })[];
  admin: boolean;
  teams: number[];
  signIns: (Grant & { key: Address })[];
}

export interface Team {
  team: number;
  name: string;
  leads: number;
  members: Address[];
  grants: Grant[];
}

export interface Membership {
  owner: Address;
  pendingOwner: Address | null;
  sharedGrants: Grant[];
  members: Member[];
  teams: Team[];
  /** Lost keys, each with its successor. */
  replaced: Record<string, Address>;
}

/** What an account is to the group. */
export interface Standing {
  account: Address;
  kind: 'owner' | 'admin' | 'member' | 'signIn' | 'guest' | 'none';
  /** Itself, or the member that it works for. */
  member: Address | null;
  delegation: Grant | null;
  grants: Grant[];
  leads: number[];
}

export interface Join {
  account: Address;
  name: string;
  time: number;
}

export interface People {
  account: Address;
  names: Record<string, string>;
  joins: Join[];
}

export type Reason =
  | { kind: 'owner' | 'public' }
  | (Grant & { kind: 'grant' | 'shared' | 'delegation' })
  | (Grant & { kind: 'team'; team: number });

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

export type GroupEvent = {
  time: number;
  block: number;
  transaction: Hex;
  by?: Address | null;
  teamName?: string;
} & (
  | {
      kind: 'work';
      actor: Address;
      member: Address;
      path: string;
      operation: number;
      hash: Hex;
      outside: boolean;
      signedIn?: boolean;
    }
  | { kind: 'moved'; actor: Address; member: Address; from: string; path: string; signedIn?: boolean }
  | { kind: 'memberAdded' | 'memberRemoved'; account: Address }
  | { kind: 'delegationRevoked'; account: Address; member?: Address; signedIn?: boolean }
  | { kind: 'adminSet'; account: Address; admin: boolean }
  | { kind: 'teamSet'; team: number; name: string; leads: number }
  | { kind: 'teamMemberAdded' | 'teamMemberRemoved'; team: number; account: Address }
  | ({ kind: 'teamRightsSet'; team: number } & Grant)
  | { kind: 'signInLimitSet'; limit: number }
  | ({ kind: 'signedIn'; member: Address; key: Address } & Grant)
  | { kind: 'authorityUpdated'; target: Address; newAuthority: Address }
  | ({ kind: 'rightsSet'; account: Address } & Grant)
  | ({ kind: 'delegated'; account: Address; sponsor: Address } & Grant)
  | { kind: 'ownerNominated' | 'ownerChanged'; account: Address; previousOwner: Address }
);

export interface HistoryPage {
  events: GroupEvent[];
  next: string | number | null;
}
