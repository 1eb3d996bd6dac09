/** The entry point: a GroupStore that you trust, and through it the groups that are real. */

import {
  encodeFunctionData,
  isAddressEqual,
  parseEventLogs,
  zeroAddress,
  type Address,
  type Client,
} from 'viem';
import { groupStoreAbi, userGroupAbi } from './abi.ts';
import { checkedAddress } from './address.ts';
import type { AnyRequest, Wallet } from './answer.ts';
import { BatchHandle } from './batch-handle.ts';
import type { BatchRequest } from './batch.ts';
import { senderOf, Views, type Connection } from './connection.ts';
import { invalid, RosterError } from './errors.ts';
import { Group } from './group/group.ts';
import { pageArgs, type Page, type UnsentTransaction } from './group/inputs.ts';
import { logging } from './network/proof.ts';
import { Reader, type Freshness } from './network/reader.ts';
import { askHex } from './network/rpc.ts';
import { Sender } from './network/sender.ts';
import { isRefusal } from './refusals.ts';
import { SessionHandle } from './session-handle.ts';
import type { ApprovalRequest } from './session.ts';
import { checkedName } from './text.ts';
import { checkedInteger, GROUP_TYPES, type GroupType } from './vocabulary.ts';

export interface RosterOptions extends Freshness {
  /** A viem public client. If it names a chain, the node must be on that chain. */
  client: Client;
  store: Address;
  /** Needed only to send transactions. */
  wallet?: Wallet;
  /** How long to wait for a receipt before the outcome is `unconfirmed`. The default is 60. */
  receiptTimeoutSeconds?: number;
  /** The most execution gas to pay for checking an approval, since a contract wallet decides it. The default is 5 million. */
  approvalGasCap?: number;
}

/** `NaN` compares as false with everything, and so would switch a bound off. */
function checkSeconds(options: RosterOptions): void {
  for (const name of ['toleratedLagSeconds', 'maxHeadAgeSeconds', 'receiptTimeoutSeconds'] as const) {
    const value = options[name];
    if (value !== undefined && !(typeof value === 'number' && value >= 0)) {
      throw invalid(`${name} must be a number of seconds, and not ${String(value)}.`);
    }
  }
}

/** Nothing unless there is a wired store at `address`. */
async function wiringOf(
  reader: Reader,
  address: Address,
): Promise<Pick<Connection, 'sessionAuth' | 'version'> | undefined> {
  const at = await reader.present();
  if ((await reader.code(address, at)) === '0x') return undefined;
  const store = new Views(reader, address, groupStoreAbi);
  // A group answers `sessionAuth` too, but only a store has an implementation.
  const wiring = await Promise.all([
    store.read('sessionAuth', [], at),
    store.read('groupImplementation', [], at),
  ]).catch((error: unknown) => {
    if (!isRefusal(error)) throw error;
  });
  if (!wiring || wiring[0] === zeroAddress) return undefined;
  const version = await new Views(reader, wiring[1], userGroupAbi)
    .read('version', [], at)
    .catch((error: unknown) => {
      if (isRefusal(error) && error.reason === 'UnknownMethod') return 1;
      throw error;
    });
  return { sessionAuth: wiring[0], version };
}

export class Roster {
  readonly #connection: Connection;
  readonly #views: Views<typeof groupStoreAbi>;

  private constructor(
    connection: Connection,
    readonly store: Address,
  ) {
    this.#connection = connection;
    this.#views = new Views(connection.reader, store, groupStoreAbi);
  }

  static async connect(options: RosterOptions): Promise<Roster> {
    const { client, wallet, receiptTimeoutSeconds = 60 } = options;
    checkSeconds(options);
    const approvalGasCap = BigInt(checkedInteger('approvalGasCap', options.approvalGasCap ?? 5_000_000, 1));
    const chainId = Number(await askHex(client, 'eth_chainId'));
    if (client.chain && client.chain.id !== chainId) {
      throw new RosterError('wrong-chain', `The node is on chain ${chainId}, not ${client.chain.id}.`);
    }
    const store = checkedAddress(options.store, chainId);
    const reader = new Reader(client, chainId, options);
    const wiring = await wiringOf(reader, store);
    if (!wiring)
      throw new RosterError('unknown-store', `There is no Roster store at ${store} on chain ${chainId}.`);
    const sender = wallet && new Sender(reader, wallet, chainId, receiptTimeoutSeconds * 1000);
    return new Roster({ reader, sender, chainId, approvalGasCap, ...wiring }, store);
  }

  get chainId(): number {
    return this.#connection.chainId;
  }

  get sessionAuth(): Address {
    return this.#connection.sessionAuth;
  }

  /** The version of this store's contracts. */
  get version(): number {
    return this.#connection.version;
  }

  /** The time by which rights expire: the later of the last block's and this device's. */
  async now(): Promise<Date> {
    return new Date(Number((await this.#connection.reader.present()).time) * 1000);
  }

  /** The group at `address`. Anyone can deploy a look-alike, so it must be one that this store made. */
  async group(address: Address): Promise<Group> {
    const group = checkedAddress(address, this.chainId);
    const at = await this.#connection.reader.present();
    if ((await this.#views.read('ownerOf', [group], at)) === zeroAddress) {
      throw new RosterError('unknown-group', `${group} is not a group of the store ${this.store}.`);
    }
    const views = new Views(this.#connection.reader, group, userGroupAbi);
    const [name, typeNumber] = await Promise.all([
      views.read('name', [], at),
      views.read('groupType', [], at),
    ]);
    const type = GROUP_TYPES[typeNumber];
    if (!type)
      throw new RosterError('unsupported-version', `This release knows no group type ${typeNumber}.`);
    return new Group(this.#connection, group, name, type);
  }

  /** The addresses of the store's groups, oldest first. */
  async groups(page: Page): Promise<readonly Address[]> {
    return this.#views.read('groups', pageArgs(page));
  }

  /** The transaction that `createGroup` sends, for a multisig or another sender. */
  createGroupTransaction(name: string, type: GroupType): UnsentTransaction {
    if (!GROUP_TYPES.includes(type)) throw invalid(`A group's type is one of: ${GROUP_TYPES.join(', ')}.`);
    const args = [checkedName("The group's name", name), GROUP_TYPES.indexOf(type)] as const;
    const data = encodeFunctionData({ abi: groupStoreAbi, functionName: 'createGroup', args });
    return { chainId: this.chainId, to: this.store, data };
  }

  /** Creates a group that the wallet's account owns. */
  async createGroup(name: string, type: GroupType): Promise<Group> {
    const { to, data } = this.createGroupTransaction(name, type);
    const sender = senderOf(this.#connection);
    const asked = { owner: sender.wallet.account.address, groupType: GROUP_TYPES.indexOf(type), name };
    const creation = logging(to, groupStoreAbi, 'GroupCreated', asked);
    const { logs, transactionHash: hash } = await sender.send(to, data, () => [creation]);
    // A bundle may hold other people's groups too.
    const [created] = parseEventLogs({
      abi: groupStoreAbi,
      eventName: 'GroupCreated',
      logs: logs.filter(creation.isShownBy),
    });
    if (!created) {
      const message = `Transaction ${hash} succeeded, but the node's receipt names no group. Look before you send it again.`;
      throw new RosterError('unconfirmed', message, { hash });
    }
    // Nothing is read back, so that a failing node cannot hide a group that exists.
    return new Group(this.#connection, created.args.group, name, type);
  }

  async #groupOf({ chainId, sessionAuth }: AnyRequest, address: Address): Promise<Group> {
    if (chainId !== this.chainId) {
      throw new RosterError('wrong-chain', `The request is for chain ${chainId}, not ${this.chainId}.`);
    }
    const group = await this.group(address);
    if (!isAddressEqual(sessionAuth, this.sessionAuth)) {
      throw new RosterError('foreign-session', "The request names a SessionAuth that is not its group's.");
    }
    return group;
  }

  /** Accepts a request from a link or from storage only if its chain, SessionAuth and group are this store's. */
  async review(request: ApprovalRequest): Promise<SessionHandle> {
    return new SessionHandle(this.#connection, await this.#groupOf(request, request.session.group), request);
  }

  /** The same for a batch. */
  async reviewBatch(request: BatchRequest): Promise<BatchHandle> {
    return new BatchHandle(this.#connection, await this.#groupOf(request, request.batch.group), request);
  }
}
