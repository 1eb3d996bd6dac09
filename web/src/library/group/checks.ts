/** What version 1 and 2 of a group answer alike. Whatever can expire is answered for the present time. */

import { zeroAddress, type Address, type Hex } from 'viem';
import { userGroupAbi } from '../abi.ts';
import { checkedAddress } from '../address.ts';
import { Views, type Connection, type GroupViews } from '../connection.ts';
import { normalizePath } from '../path.ts';
import { checkedRights, fromExpiry, type GroupType } from '../vocabulary.ts';
import { pageArgs, type Page } from './inputs.ts';
import { allows, delegationAt, rightsAt } from './lapsed.ts';

export interface Delegation {
  sponsor: Address;
  rights: number;
  expires: Date | undefined;
}

/** For a path exactly as it is given. */
export function permits(
  connection: Connection,
  group: Address,
  [account, path, rights]: [Address, string, number],
): Promise<boolean> {
  const views = new Views(connection.reader, group, userGroupAbi);
  return views.now('verifyPermission', [account, path, rights], async (at) =>
    allows(await rightsAt(views, connection.version, at, account, path), rights),
  );
}

export class GroupChecks {
  readonly #connection: Connection;
  /** Of the contracts. */
  readonly version: number;

  /** @internal */
  constructor(
    connection: Connection,
    readonly address: Address,
    readonly name: string,
    readonly type: GroupType,
  ) {
    this.#connection = connection;
    this.version = connection.version;
  }

  /** Not a field, so that logging a group does not print the provider's URL. */
  protected get connection(): Connection {
    return this.#connection;
  }

  protected get views(): GroupViews {
    return new Views(this.#connection.reader, this.address, userGroupAbi);
  }

  protected checked(account: string): Address {
    return checkedAddress(account, this.#connection.chainId);
  }

  /** Whether `account` holds every bit of `rights` on `path` now. It throws if it cannot find out. */
  async can(account: Address, path: string, rights: number): Promise<boolean> {
    return permits(this.#connection, this.address, [
      this.checked(account),
      normalizePath(path),
      checkedRights(rights),
    ]);
  }

  async rightsOf(account: Address, path: string): Promise<number> {
    const args = [this.checked(account), normalizePath(path)] as const;
    return this.views.now('rightsOf', args, (at) => rightsAt(this.views, this.version, at, ...args));
  }

  /** False for guests and signed-in keys. */
  async isMember(account: Address): Promise<boolean> {
    return this.views.read('isMember', [this.checked(account)]);
  }

  async isMemberOrGuest(account: Address): Promise<boolean> {
    const [{ views }, who] = [this, this.checked(account)];
    return views.now(
      'verifyGroupMember',
      [who],
      async (at) =>
        (await views.read('isMember', [who], at)) || (await delegationAt(views, at, who))[0] !== zeroAddress,
    );
  }

  /** The delegation of a guest or a signed-in key, if it is live now. */
  async delegationOf(guest: Address): Promise<Delegation | undefined> {
    const [{ views }, who] = [this, this.checked(guest)];
    const [sponsor, rights, expiresAt] = await views.now('delegationOf', [who], (at) =>
      delegationAt(views, at, who),
    );
    return sponsor === zeroAddress ? undefined : { sponsor, rights, expires: fromExpiry(expiresAt) };
  }

  owner(): Promise<Address> {
    return this.views.read('owner', []);
  }

  async pendingOwner(): Promise<Address | undefined> {
    const nominee = await this.views.read('pendingOwner', []);
    return nominee === zeroAddress ? undefined : nominee;
  }

  async memberCount(): Promise<number> {
    return Number(await this.views.read('memberCount', []));
  }

  async members(page: Page): Promise<readonly Address[]> {
    return this.views.read('members', pageArgs(page));
  }

  /** The hash of the last write to `path`, or `NO_CONTENT`. */
  async contentOf(path: string): Promise<Hex> {
    return this.views.read('contentOf', [normalizePath(path)]);
  }
}
