/** Who is at this browser, and so which controls to show. The chain alone decides what is allowed. */

import type { Address, Hex, LocalAccount } from 'viem';
import { covers, READ, WRITE } from '../../library/index.ts';
import { sameAddress } from '../../ui/format.ts';
import type { Membership, People, Standing } from '../model.ts';
import type { Op } from '../protocol.ts';

/** A sign-in or an invitation that is live, with which the page approves by itself. */
export interface BrowserKey {
  privateKey: Hex;
  signer: LocalAccount;
  standing: Standing;
}

export interface Known {
  keys: BrowserKey[];
  /** What this browser held last, if none of it is live any more. */
  ended?: 'signIn' | 'guest';
  /** Those in the group who are known to be here: by a sign-in, a wallet or an earlier scan. */
  persons: Standing[];
  /** The connected wallet's account, in the group or not. */
  wallet?: Standing;
  people?: People;
  /** The link of an invitation that was made here, is live, and was never shown. */
  unsentLink?: string;
  /** Lost keys with their successors. Loaded only to tell whether two keys of one name are one person. */
  replaced?: Membership['replaced'];
}

export function holds({ kind, grants }: Standing, path: string, rights: number): boolean {
  const held = grants.reduce((all, grant) => (covers(grant.path, path) ? all | grant.rights : all), 0);
  return kind === 'owner' || (held & rights) === rights;
}

export const isOwner = ({ kind }: Standing): boolean => kind === 'owner';
export const isAdmin = ({ kind }: Standing): boolean => kind === 'owner' || kind === 'admin';
export const isMember = (standing: Standing): boolean => isAdmin(standing) || standing.kind === 'member';

function canApprove(standing: Standing, op: Op): boolean {
  switch (op.op) {
    case 'read':
      return holds(standing, op.path, READ);
    case 'upload':
    case 'restore':
    case 'delete':
      return holds(standing, op.path, WRITE);
    case 'move':
      return holds(standing, op.from, READ | WRITE) && holds(standing, op.to, WRITE);
    case 'name':
      return sameAddress(op.account, standing.kind === 'signIn' ? standing.member : standing.account);
    default:
      return false;
  }
}

export class Me {
  readonly #standings: Standing[];

  constructor(readonly known: Known) {
    this.#standings = [...known.keys.map(({ standing }) => standing), ...known.persons];
  }

  get signIn(): BrowserKey | undefined {
    return this.known.keys.find(({ standing }) => standing.kind === 'signIn');
  }

  /** The invitations of someone who is here as a guest and as nothing more. */
  get invitations(): Standing[] {
    return this.known.persons.some(isMember) ? [] : this.#standings;
  }

  get isGuest(): boolean {
    return this.invitations.length > 0 || (this.known.ended === 'guest' && this.#standings.length === 0);
  }

  /** Nobody is known, so every control shows, and whoever scans is judged. */
  get isAnyone(): boolean {
    return this.#standings.length === 0 && !this.isGuest;
  }

  get account(): Address | undefined {
    return (this.known.persons[0] ?? this.#standings[0])?.account;
  }

  is(account: Address | null): boolean {
    return [...this.#standings, this.known.wallet].some((one) => sameAddress(one?.account, account));
  }

  /** Whether someone who may be here passes `test`. */
  could(test: (standing: Standing) => boolean): boolean {
    return this.isAnyone || this.#standings.some(test);
  }

  may(path: string, rights: number): boolean {
    return this.could((standing) => holds(standing, path, rights));
  }

  /** A guest is shown only what was shared with them. */
  concerned<T extends { path: string }>(files: T[]): T[] {
    return this.isGuest ? files.filter(({ path }) => this.may(path, READ) || this.may(path, WRITE)) : files;
  }

  /** The key that can approve all of `ops` with no scan. */
  keyFor(ops: readonly Op[]): BrowserKey | undefined {
    return this.known.keys.find(({ standing }) => ops.every((op) => canApprove(standing, op)));
  }
}
