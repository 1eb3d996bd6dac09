/** One group, with the ways to make its changes: by the wallet, by someone else's, or by an approval. */

import { encodeFunctionData, zeroAddress, type Address, type TransactionReceipt } from 'viem';
import { generatePrivateKey, privateKeyToAddress } from 'viem/accounts';
import { sessionAuthAbi } from '../abi.ts';
import { BatchHandle } from '../batch-handle.ts';
import type { GroupCall } from '../calls.ts';
import { requireVersion2, senderOf } from '../connection.ts';
import { hasCode } from '../errors.ts';
import { invitationLink, type Invitation } from '../links.ts';
import { termsOf, workOf, type RequestOptions, type SessionOptions } from '../requests.ts';
import { SessionHandle } from '../session-handle.ts';
import { verdictOfCalls, type Verdict } from '../verdict.ts';
import { stillAllowed, type Calling } from './calling.ts';
import { GroupChanges } from './changes.ts';
import { effectsOf } from './effects.ts';
import {
  checkedCalldata,
  encodeCalls,
  expiryOf,
  joinCalls,
  type Calls,
  type Grant,
  type Holder,
  type UnsentTransaction,
} from './inputs.ts';
import type { GroupRecords } from './records.ts';

const GUEST_LIFETIME_MS = 7 * 24 * 3600 * 1000;
const KEY_SIGNATURE = `0x${'00'.repeat(65)}` as const;

class Planner extends GroupChanges<GroupCall[]> {
  protected apply(...calls: GroupCall[]): Promise<GroupCall[]> {
    return Promise.resolve(calls);
  }

  /** If they would leave one of the functions open, it throws `still-allowed`, which has the `calls`. */
  async disallow(holder: Holder, calling: Calling): Promise<GroupCall[]> {
    const { calls, ways } = await this.planDisallow(holder, calling);
    if (ways.length === 0) return calls;
    throw stillAllowed(ways, "Clearing the holder's own grants is not enough.", calls);
  }
}

export class Group extends GroupChanges<TransactionReceipt> {
  #planner: Planner | undefined;

  protected apply(...calls: GroupCall[]): Promise<TransactionReceipt> {
    return this.send(calls);
  }

  /** The same changing methods, which here send nothing and return their calls. */
  get calls(): Omit<Planner, keyof GroupRecords> {
    return (this.#planner ??= new Planner(this.connection, this.address, this.name, this.type));
  }

  /** The transaction that `send` would send, for a multisig or another sender. */
  transaction(calls: Calls): UnsentTransaction {
    const { connection } = this;
    return {
      chainId: connection.chainId,
      to: this.address,
      data: joinCalls(connection, encodeCalls(connection, calls)),
    };
  }

  /** Makes the calls in one transaction: all of them, or none. */
  async send(calls: Calls): Promise<TransactionReceipt> {
    const { to, data } = this.transaction(calls);
    return senderOf(this.connection).send(to, data, (actor) =>
      calls.flat().flatMap((call) => effectsOf(this.views, call, actor)),
    );
  }

  /** Whether the calls would succeed if `account` sent them now. It throws if it cannot find out. */
  async judge(account: Address, calls: Calls): Promise<Verdict> {
    const { connection, address: to } = this;
    const [from, encoded] = [this.checked(account), encodeCalls(connection, calls)];
    const at = await connection.reader.present();
    return verdictOfCalls(encoded, (some) =>
      connection.reader.rehearse('eth_call', { from, to, data: joinCalls(connection, some) }, at),
    );
  }

  /**
   * Takes back what `allow` gave, with no receipt if there was none. It then throws `still-allowed`, naming
   * the cause, if the holder or one of its members can still make one of the calls.
   */
  async disallow(holder: Holder, calling: Calling): Promise<TransactionReceipt | undefined> {
    const { calls, ways } = await this.planDisallow(holder, calling);
    const receipt = calls.length > 0 ? await this.send(calls) : undefined;
    if (ways.length === 0) return receipt;
    throw stillAllowed(
      ways,
      receipt ? "The holder's own grants are cleared." : 'The holder has no such grant.',
    );
  }

  /**
   * Delegates to a fresh key, for 7 days unless `expires` says otherwise. Pass the result to `invitationLink`.
   * If the outcome is `unconfirmed`, the error has the `invitation`.
   */
  async invite({ workspaceUrl = '', ...grant }: Grant & { workspaceUrl?: string }): Promise<Invitation> {
    const privateKey = generatePrivateKey();
    const invitation = { chainId: this.connection.chainId, group: this.address, privateKey, workspaceUrl };
    // An invitation that no link can carry is refused before it costs gas.
    invitationLink('', invitation);
    const isOpenEnded = expiryOf(grant) === 0n;
    const { time } = await this.connection.reader.present();
    const expires = isOpenEnded ? new Date(Number(time) * 1000 + GUEST_LIFETIME_MS) : grant.expires;
    try {
      await this.delegate(privateKeyToAddress(privateKey), { ...grant, expires });
    } catch (error) {
      if (hasCode(error, 'unconfirmed')) Object.defineProperty(error, 'invitation', { value: invitation });
      throw error;
    }
    return invitation;
  }

  /** Prepares a session for someone to approve. Nothing is sent yet. */
  async request(options: SessionOptions): Promise<SessionHandle> {
    const { chainId, sessionAuth } = this.connection;
    const session = { ...workOf(options), group: this.address, ...(await termsOf(this.connection, options)) };
    return new SessionHandle(this.connection, this, { chainId, sessionAuth, session });
  }

  /** Prepares calls that someone approves with one signature, and that are then made as that signer. */
  async requestBatch(calls: Calls, options: RequestOptions): Promise<BatchHandle> {
    const { connection } = this;
    const { chainId, sessionAuth } = connection;
    requireVersion2(connection, 'Batches');
    const batch = {
      group: this.address,
      calls: encodeCalls(connection, calls),
      ...(await termsOf(connection, options)),
    };
    const args = [batch, zeroAddress, KEY_SIGNATURE] as const;
    checkedCalldata(encodeFunctionData({ abi: sessionAuthAbi, functionName: 'approveBatch', args }));
    return new BatchHandle(connection, this, { chainId, sessionAuth, batch });
  }
}
