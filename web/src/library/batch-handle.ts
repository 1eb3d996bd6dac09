/** A batch of a known group, and what can be done with it on chain. */

import { encodeFunctionData, type Address, type Hex } from 'viem';
import { sessionAuthAbi, userGroupAbi } from './abi.ts';
import { checkedAddress } from './address.ts';
import type { BatchRequest } from './batch.ts';
import { requireVersion2 } from './connection.ts';
import { RosterError } from './errors.ts';
import { Handle } from './handle.ts';
import { batchLink } from './links.ts';
import type { Attempt } from './network/gas.ts';
import type { Moment } from './network/reader.ts';
import { refused, verdictOfCalls, type Verdict } from './verdict.ts';

export class BatchHandle extends Handle<BatchRequest> {
  protected readonly approvedEvent = 'BatchApproved';

  link(authenticatorUrl: string): string {
    return batchLink(authenticatorUrl, this.request);
  }

  protected approving(signer: Address, signature: Hex): Hex {
    requireVersion2(this.connection, 'Batches');
    const args = [this.request.batch, signer, signature] as const;
    return encodeFunctionData({ abi: sessionAuthAbi, functionName: 'approveBatch', args });
  }

  protected cancelling(): Hex {
    requireVersion2(this.connection, 'Batches');
    return encodeFunctionData({
      abi: sessionAuthAbi,
      functionName: 'cancelBatch',
      args: [this.request.batch],
    });
  }

  #acting(signer: Address, calls: readonly Hex[]): Attempt {
    const data = encodeFunctionData({
      abi: userGroupAbi,
      functionName: 'actFor',
      args: [signer, calls, this.id],
    });
    return { from: this.connection.sessionAuth, to: this.request.batch.group, data };
  }

  /** The requester chose the calls, and knows what they cost. */
  protected override uncapped(signer: Address): Attempt {
    return this.#acting(signer, this.request.batch.calls);
  }

  protected judgeWork(signer: Address, at: Moment): Promise<Verdict> {
    return verdictOfCalls(this.request.batch.calls, (calls) =>
      this.connection.reader.rehearse('eth_call', this.#acting(signer, calls), at),
    );
  }

  /** A batch with no calls carries only a site's notes. It never reaches the chain, so only its terms count. */
  override async judge(signer: Address): Promise<Verdict> {
    const { calls, account } = this.request.batch;
    if (calls.length > 0) return super.judge(signer);
    const candidate = checkedAddress(signer, this.connection.chainId);
    if (!this.isOpenTo(candidate)) return refused('WrongSigner', [candidate, account]);
    if ((await this.state()).status === 'pending') return { ok: true };
    return {
      ok: false,
      error: new RosterError('expired', 'The session has ended.', { reason: 'SessionExpired' }),
    };
  }
}
