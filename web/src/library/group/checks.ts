/** What version 1 and 2 of a group answer alike. Whatever can expire is answered for the present time. */

import { zeroAddress, type Address, type Hex } from 'viem';
import { userGroupAbi } from '../abi.ts';
import { Views, type Connection } from '../connection.ts';
import { normalizePath } from '../path.ts';
import { checkedAddress, checkedRights, fromExpiry, type GroupType } from '../vocabulary.ts';
import { pageArgs, type Page } from './inputs.ts';

export interface Delegation {
  sponsor: Address;
  rights: number;
  expires: Date | undefined;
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

  protected get views(): Views<typeof userGroupAbi> {
    return new Views(this.#connection.reader, this.address, userGroupAbi);
  }

  protected checked(account: string): Address {
    return checkedAddress(account, this.#connection.chainId);
  }

  /** Whether `account` holds every bit of `rights` on `path` now. It throws if it cannot find out. */
  async can(account: Address, path: string, rights: number): Promise<boolean> {
    return this.views.now('verifyPermission', [
      this.checked(account),
      normalizePath(path),
      checkedRights(rights),
    ]);
  }

  async rightsOf(account: Address, path: string): Promise<number> {
    return this.views.now('rightsOf', [this.checked(account), normalizePath(path)]);
  }

  /** False for guests and signed-in keys. */
  async isMember(account: Address): Promise<boolean> {
    return this.views.read('isMember', [this.checked(account)]);
  }

  async isMemberOrGuest(account: Address): Promise<boolean> {
    return this.views.now('verifyGroupMember', [this.checked(account)]);
  }

  /** The delegation of a guest or a signed-in key, if it is live now. */
  async delegationOf(guest: Address): Promise<Delegation | undefined> {
    const [sponsor, rights, expiresAt] = await this.views.now('delegationOf', [this.checked(guest)]);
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
