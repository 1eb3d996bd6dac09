/** The entry point: a GroupStore that you trust, and through it the groups that are real. */

import {
  encodeFunctionData,
  isAddressEqual,
  parseEventLogs,
  zeroAddress,
  type Address,
  type Client,
} from 'viem';
import { getChainId, getCode, readContract } from 'viem/actions';
import { groupStoreAbi } from './abi.ts';
import type { Wallet } from './answer.ts';
import { Clock } from './clock.ts';
import { Connection } from './connection.ts';
import { RosterError } from './errors.ts';
import { translate } from './failures.ts';
import { Group, type Page } from './group.ts';
import { SessionHandle } from './session-handle.ts';
import type { ApprovalRequest } from './session.ts';
import { MAX_NAME_BYTES, textProblem } from './text.ts';
import { checkedAddress, GROUP_TYPES, type GroupType } from './vocabulary.ts';

export interface RosterOptions {
  /** A viem public client. If it names a chain, the node must be on that chain. */
  client: Client;
  store: Address;
  /** Needed only to send transactions. */
  wallet?: Wallet;
  /** How old an answer may be if the node cannot run a view at the present time. The default is 0. */
  toleratedLagSeconds?: number;
}

/** The zero address unless there is a wired store at `address`. */
async function sessionAuthOf(client: Client, address: Address): Promise<Address> {
  if (!(await translate(getCode(client, { address })))) return zeroAddress;
  const read = (functionName: 'sessionAuth' | 'groupImplementation'): Promise<Address> =>
    translate(readContract(client, { address, abi: groupStoreAbi, functionName }));
  try {
    // A group answers `sessionAuth` too, but only a store has an implementation.
    const [sessionAuth] = await Promise.all([read('sessionAuth'), read('groupImplementation')]);
    return sessionAuth;
  } catch (error) {
    if (error instanceof RosterError && error.code === 'reverted') return zeroAddress;
    throw error;
  }
}

export class Roster {
  readonly #connection: Connection;
  readonly #contract: { address: Address; abi: typeof groupStoreAbi };

  private constructor(
    connection: Connection,
    readonly store: Address,
  ) {
    this.#connection = connection;
    this.#contract = { address: store, abi: groupStoreAbi };
  }

  static async connect({ client, store, wallet, toleratedLagSeconds = 0 }: RosterOptions): Promise<Roster> {
    const address = checkedAddress(store);
    const [chainId, sessionAuth] = await Promise.all([
      translate(getChainId(client)),
      sessionAuthOf(client, address),
    ]);
    if (client.chain && client.chain.id !== chainId) {
      throw new RosterError('wrong-chain', `The node is on chain ${chainId}, not ${client.chain.id}.`);
    }
    if (sessionAuth === zeroAddress) {
      throw new RosterError('unknown-store', `There is no Roster store at ${store} on chain ${chainId}.`);
    }
    const clock = new Clock(client, toleratedLagSeconds);
    return new Roster(new Connection(client, clock, chainId, sessionAuth, wallet), store);
  }

  get chainId(): number {
    return this.#connection.chainId;
  }

  get sessionAuth(): Address {
    return this.#connection.sessionAuth;
  }

  /** The group at `address`. Anyone can deploy a look-alike, so it must be one that this store made. */
  async group(address: Address): Promise<Group> {
    const args = [checkedAddress(address)] as const;
    const owner = await translate(
      readContract(this.#connection.client, { ...this.#contract, functionName: 'ownerOf', args }),
    );
    if (owner === zeroAddress) {
      throw new RosterError('unknown-group', `${address} is not a group of the store ${this.store}.`);
    }
    return Group.load(this.#connection, address);
  }

  /** The addresses of the store's groups, oldest first. */
  groups({ offset, limit }: Page): Promise<readonly Address[]> {
    const args = [BigInt(offset), BigInt(limit)] as const;
    return translate(
      readContract(this.#connection.client, { ...this.#contract, functionName: 'groups', args }),
    );
  }

  /** Creates a group that the wallet's account owns. */
  async createGroup(name: string, type: GroupType): Promise<Group> {
    const problem = name === '' ? 'is empty' : textProblem(name, MAX_NAME_BYTES);
    if (problem) throw new RosterError('invalid-input', `The group's name ${problem}.`);
    if (!GROUP_TYPES.includes(type)) {
      throw new RosterError('invalid-input', `A group's type is one of: ${GROUP_TYPES.join(', ')}.`);
    }
    const args = [name, GROUP_TYPES.indexOf(type)] as const;
    const data = encodeFunctionData({ abi: groupStoreAbi, functionName: 'createGroup', args });
    const { logs } = await this.#connection.send(this.store, data);
    const [created] = parseEventLogs({ abi: groupStoreAbi, eventName: 'GroupCreated', logs });
    if (!created) throw new RosterError('reverted', 'The transaction created no group.');
    return Group.load(this.#connection, created.args.group);
  }

  /** Accepts a request from a link or from storage only if its chain, SessionAuth and group are this store's. */
  async review(request: ApprovalRequest): Promise<SessionHandle> {
    if (request.chainId !== this.chainId) {
      throw new RosterError(
        'wrong-chain',
        `The request is for chain ${request.chainId}, not ${this.chainId}.`,
      );
    }
    const group = await this.group(request.session.group);
    if (!isAddressEqual(request.sessionAuth, this.sessionAuth)) {
      throw new RosterError('foreign-session', "The request names a SessionAuth that is not its group's.");
    }
    return new SessionHandle(this.#connection, group, request);
  }
}
