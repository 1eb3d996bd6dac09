/** A session of a known group, and what can be done with it on chain. */

import { encodeFunctionData, type Address, type Hex, type TransactionReceipt } from 'viem';
import { sessionAuthAbi, userGroupAbi } from './abi.ts';
import { checkedAddress } from './address.ts';
import { permits } from './group/checks.ts';
import { Handle } from './handle.ts';
import { approvalLink } from './links.ts';
import type { Moment } from './network/reader.ts';
import type { ApprovalRequest } from './session.ts';
import { refused, verdictOf, type Verdict } from './verdict.ts';

export class SessionHandle extends Handle<ApprovalRequest> {
  protected readonly approvedEvent = 'SessionApproved';

  link(authenticatorUrl: string): string {
    return approvalLink(authenticatorUrl, this.request);
  }

  protected approving(signer: Address, signature: Hex): Hex {
    const args = [this.request.session, signer, signature] as const;
    return encodeFunctionData({ abi: sessionAuthAbi, functionName: 'approveSession', args });
  }

  protected cancelling(): Hex {
    return encodeFunctionData({
      abi: sessionAuthAbi,
      functionName: 'cancelSession',
      args: [this.request.session],
    });
  }

  protected async judgeWork(signer: Address, at: Moment): Promise<Verdict> {
    const { reader, sessionAuth } = this.connection;
    const { group, resource, operation, contentHash, previousHash } = this.request.session;
    const args = [signer, resource, operation, contentHash, previousHash, this.id] as const;
    const data = encodeFunctionData({ abi: userGroupAbi, functionName: 'recordSessionWork', args });
    const verdict = await verdictOf(reader.rehearse('eth_call', { from: sessionAuth, to: group, data }, at));
    // Unlike a rehearsal, a check proves that it is for the present time.
    if (!verdict.ok || at.time === at.blockTime || (await this.admits(signer))) return verdict;
    return refused('PermissionDenied', [signer, resource, operation]);
  }

  /** Whether `signer` is one whom the session admits, and holds its right now. */
  async admits(signer: Address): Promise<boolean> {
    const { group, resource, operation } = this.request.session;
    const candidate = checkedAddress(signer, this.connection.chainId);
    // Not `Group.can`: that would normalise the path, and the session means these very bytes.
    return this.isOpenTo(candidate) && permits(this.connection, group, [candidate, resource, operation]);
  }

  /** Publishes the session, after which anyone may submit its approval. The requester need not do this first. */
  async open(): Promise<TransactionReceipt> {
    const args = [this.request.session] as const;
    return this.send(
      encodeFunctionData({ abi: sessionAuthAbi, functionName: 'openSession', args }),
      'SessionOpened',
    );
  }
}
