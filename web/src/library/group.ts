/** One group: its checks, which answer for the present time, its administration and its sessions. */

import {
  encodeFunctionData,
  zeroAddress,
  type Address,
  type ContractFunctionArgs,
  type ContractFunctionName,
  type ContractFunctionReturnType,
  type EncodeFunctionDataParameters,
  type Hex,
  type TransactionReceipt,
} from 'viem';
import { generatePrivateKey, privateKeyToAddress } from 'viem/accounts';
import { readContract } from 'viem/actions';
import { userGroupAbi } from './abi.ts';
import type { Present } from './clock.ts';
import type { Connection } from './connection.ts';
import { RosterError } from './errors.ts';
import { translate } from './failures.ts';
import { invitationLink, type Invitation } from './links.ts';
import { normalizePath } from './path.ts';
import { newRequest, workOf, type SessionOptions, type Work } from './requests.ts';
import { SessionHandle } from './session-handle.ts';
import {
  checkedAddress,
  checkedRights,
  fromExpiry,
  GROUP_TYPES,
  toExpiry,
  type GroupType,
} from './vocabulary.ts';

export interface Page {
  offset: number;
  limit: number;
}

export interface Grant {
  path: string;
  /** 0 clears the grant on that path. */
  rights: number;
  /** Absent for never. */
  expires?: Date;
}

export interface Delegation {
  sponsor: Address;
  rights: number;
  expires: Date | undefined;
}

type Abi = typeof userGroupAbi;
type View = ContractFunctionName<Abi, 'view'>;
type Method = ContractFunctionName<Abi, 'nonpayable'>;
type Answer<Name extends View> = Promise<ContractFunctionReturnType<Abi, 'view', Name>>;
type Sent = Promise<TransactionReceipt>;

const GUEST_LIFETIME_MS = 7 * 24 * 3600 * 1000;

function grantArgs({ path, rights, expires }: Grant): [string, number, bigint] {
  return [normalizePath(path), checkedRights(rights), toExpiry(expires)];
}

export class Group {
  readonly #connection: Connection;

  private constructor(
    connection: Connection,
    readonly address: Address,
    readonly name: string,
    readonly type: GroupType,
  ) {
    this.#connection = connection;
  }

  /** @internal */
  static async load(connection: Connection, address: Address): Promise<Group> {
    const contract = { address, abi: userGroupAbi };
    const [name, typeNumber] = await translate(
      Promise.all([
        readContract(connection.client, { ...contract, functionName: 'name' }),
        readContract(connection.client, { ...contract, functionName: 'groupType' }),
      ]),
    );
    const type = GROUP_TYPES[typeNumber];
    if (!type)
      throw new RosterError('unsupported-version', `This release knows no group type ${typeNumber}.`);
    return new Group(connection, address, name, type);
  }

  #view<Name extends View>(
    name: Name,
    args: ContractFunctionArgs<Abi, 'view', Name>,
    at?: Pick<Present, 'blockOverrides'>,
  ): Answer<Name> {
    const parameters = { address: this.address, abi: userGroupAbi, functionName: name, args, ...at };
    return translate(readContract(this.#connection.client, parameters as never)) as Answer<Name>;
  }

  #viewNow<Name extends View>(name: Name, args: ContractFunctionArgs<Abi, 'view', Name>): Answer<Name> {
    return this.#connection.clock.ask((at) => this.#view(name, args, at));
  }

  #send<Name extends Method>(name: Name, args: ContractFunctionArgs<Abi, 'nonpayable', Name>): Sent {
    const parameters = { abi: userGroupAbi, functionName: name, args } as EncodeFunctionDataParameters;
    return this.#connection.send(this.address, encodeFunctionData(parameters));
  }

  /** Whether `account` holds every bit of `rights` on `path` now. It throws if it cannot find out. */
  async can(account: Address, path: string, rights: number): Promise<boolean> {
    return this.#viewNow('verifyPermission', [
      checkedAddress(account),
      normalizePath(path),
      checkedRights(rights),
    ]);
  }

  async rightsOf(account: Address, path: string): Promise<number> {
    return this.#viewNow('rightsOf', [checkedAddress(account), normalizePath(path)]);
  }

  /** False for guests. */
  async isMember(account: Address): Promise<boolean> {
    return this.#view('isMember', [checkedAddress(account)]);
  }

  async isMemberOrGuest(account: Address): Promise<boolean> {
    return this.#viewNow('verifyGroupMember', [checkedAddress(account)]);
  }

  /** The guest's delegation, if it is live now. */
  async delegationOf(guest: Address): Promise<Delegation | undefined> {
    const [sponsor, rights, expiresAt] = await this.#viewNow('delegationOf', [checkedAddress(guest)]);
    return sponsor === zeroAddress ? undefined : { sponsor, rights, expires: fromExpiry(expiresAt) };
  }

  owner(): Promise<Address> {
    return this.#view('owner', []);
  }

  async pendingOwner(): Promise<Address | undefined> {
    const nominee = await this.#view('pendingOwner', []);
    return nominee === zeroAddress ? undefined : nominee;
  }

  async memberCount(): Promise<number> {
    return Number(await this.#view('memberCount', []));
  }

  members({ offset, limit }: Page): Promise<readonly Address[]> {
    return this.#view('members', [BigInt(offset), BigInt(limit)]);
  }

  /** The hash of the last write to `path`, or `NO_CONTENT`. */
  async contentOf(path: string): Promise<Hex> {
    return this.#view('contentOf', [normalizePath(path)]);
  }

  async addMembers(accounts: readonly Address[]): Sent {
    return this.#send('addMembers', [accounts.map((account) => checkedAddress(account))]);
  }

  /** Also ends their grants and guests, for good. */
  async removeMembers(accounts: readonly Address[]): Sent {
    return this.#send('removeMembers', [accounts.map((account) => checkedAddress(account))]);
  }

  leave(): Sent {
    return this.#send('leave', []);
  }

  /** Replaces these members' grant on one path. For owner-defined and user-defined groups. */
  async setRights(accounts: readonly Address[], grant: Grant): Sent {
    return this.#send('setRights', [accounts.map((account) => checkedAddress(account)), ...grantArgs(grant)]);
  }

  /** Replaces the grant that all members of an anonymous group share on one path. */
  async setSharedRights(grant: Grant): Sent {
    return this.#send('setSharedRights', grantArgs(grant));
  }

  /** Lends some of the wallet's own rights to `guest`. For user-defined groups. */
  async delegate(guest: Address, grant: Grant): Sent {
    return this.#send('delegate', [checkedAddress(guest), ...grantArgs(grant)]);
  }

  /** Delegates to a fresh key, for 7 days unless `expires` says otherwise. Pass the result to `invitationLink`. */
  async invite({ workspaceUrl = '', ...grant }: Grant & { workspaceUrl?: string }): Promise<Invitation> {
    const privateKey = generatePrivateKey();
    const invitation = { chainId: this.#connection.chainId, group: this.address, privateKey, workspaceUrl };
    // An invitation that no link can carry is refused before it costs gas.
    invitationLink('', invitation);
    const { now } = await this.#connection.clock.present();
    const expires = grant.expires ?? new Date(Number(now) * 1000 + GUEST_LIFETIME_MS);
    await this.delegate(privateKeyToAddress(privateKey), { ...grant, expires });
    return invitation;
  }

  async revokeDelegation(guest: Address): Sent {
    return this.#send('revokeDelegation', [checkedAddress(guest)]);
  }

  /** Nominates the next owner, who must accept. The zero address withdraws the nomination. */
  async transferOwnership(nominee: Address): Sent {
    return this.#send('transferOwnership', [checkedAddress(nominee)]);
  }

  acceptOwnership(): Sent {
    return this.#send('acceptOwnership', []);
  }

  /** Records work by the wallet's own account, without a session. */
  async recordWork(work: Work): Sent {
    const { resource, operation, contentHash, previousHash } = workOf(work);
    return this.#send('recordWork', [resource, operation, contentHash, previousHash]);
  }

  /** Prepares a session for someone to approve. Nothing is sent yet. */
  async request(options: SessionOptions): Promise<SessionHandle> {
    const request = await newRequest(this.#connection, this.address, options);
    return new SessionHandle(this.#connection, this, request);
  }
}
