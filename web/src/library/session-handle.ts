/** A session of a known group, and what can be done with it on chain. */

import {
  encodeFunctionData,
  isAddressEqual,
  zeroAddress,
  type Address,
  type Hex,
  type TransactionReceipt,
} from 'viem';
import { sessionAuthAbi, userGroupAbi } from './abi.ts';
import { senderOf, Views } from './connection.ts';
import { RosterError } from './errors.ts';
import { Handle } from './handle.ts';
import { approvalLink } from './links.ts';
import type { Moment } from './network/reader.ts';
import type { ApprovalRequest } from './session.ts';
import { verdictOf, type Verdict } from './verdict.ts';
import { checkedAddress } from './vocabulary.ts';

export class SessionHandle extends Handle<ApprovalRequest> {
  link(authenticatorUrl: string): string {
    return approvalLink(authenticatorUrl, this.request);
  }

  protected approving(signer: Address, signature: Hex): Hex {
    const args = [this.request.session, signer, signature] as const;
    return encodeFunctionData({ abi: sessionAuthAbi, functionName: 'approveSession', args });
  }

  protected async judgeWork(signer: Address, at: Moment): Promise<Verdict> {
    const { reader, sessionAuth } = this.connection;
    const { group, resource, operation, contentHash, previousHash } = this.request.session;
    const args = [signer, resource, operation, contentHash, previousHash, this.id] as const;
    const data = encodeFunctionData({ abi: userGroupAbi, functionName: 'recordSessionWork', args });
    const verdict = await verdictOf(reader.rehearse('eth_call', { from: sessionAuth, to: group, data }, at));
    // Unlike a rehearsal, a check proves that it is for the present time.
    if (!verdict.ok || at.time === at.blockTime || (await this.admits(signer))) return verdict;
    const message = `${signer} does not hold that right on ${resource}.`;
    return { ok: false, error: new RosterError('not-allowed', message, { reason: 'PermissionDenied' }) };
  }

  /** Whether `signer` is one whom the session admits, and holds its right now. */
  async admits(signer: Address): Promise<boolean> {
    const { group, account, resource, operation } = this.request.session;
    const candidate = checkedAddress(signer, this.connection.chainId);
    if (account !== zeroAddress && !isAddressEqual(account, candidate)) return false;
    // Not `Group.can`: that would normalise the path, and the session means these very bytes.
    return new Views(this.connection.reader, group, userGroupAbi).now('verifyPermission', [
      candidate,
      resource,
      operation,
    ]);
  }

  async #send(functionName: 'openSession' | 'cancelSession'): Promise<TransactionReceipt> {
    const data = encodeFunctionData({ abi: sessionAuthAbi, functionName, args: [this.request.session] });
    return senderOf(this.connection).send(this.connection.sessionAuth, data);
  }

  /** Publishes the session, after which anyone may submit its approval. The requester need not do this first. */
  open(): Promise<TransactionReceipt> {
    return this.#send('openSession');
  }

  cancel(): Promise<TransactionReceipt> {
    return this.#send('cancelSession');
  }
}
