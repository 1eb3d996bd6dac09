/** The signer's side of a session or a batch: signing it, and answering the site that asked. */

import {
  hashTypedData,
  type Account,
  type Address,
  type Chain,
  type Client,
  type Hex,
  type LocalAccount,
  type Transport,
  type TypedDataDefinition,
} from 'viem';
import { signTypedData } from 'viem/actions';
import { batchApprovalTypedData, batchId, type BatchRequest } from './batch.ts';
import { refuseDevAccount } from './dev-account.ts';
import { translate } from './network/failures.ts';
import { approvalTypedData, sessionId, type Approval, type ApprovalRequest, type Terms } from './session.ts';
import { normalizeSignature } from './signature.ts';
import { APPROVALS_ROUTE, askSite, DECLINES_ROUTE } from './site.ts';

/** A viem wallet client with an account. */
export type Wallet = Client<Transport, Chain | undefined, Account>;

export type AnyRequest = ApprovalRequest | BatchRequest;

export function idOf(request: AnyRequest): Hex {
  return 'batch' in request ? batchId(request) : sessionId(request);
}

export function typedDataOf(request: AnyRequest, signer: Address): TypedDataDefinition {
  const typedData =
    'batch' in request ? batchApprovalTypedData(request, signer) : approvalTypedData(request, signer);
  return typedData;
}

export function termsIn(request: AnyRequest): Terms {
  return 'batch' in request ? request.batch : request.session;
}

export function addressOf(signer: LocalAccount | Wallet): Address {
  return 'transport' in signer ? signer.account.address : signer.address;
}

export async function sign(signer: LocalAccount | Wallet, typedData: TypedDataDefinition): Promise<Hex> {
  refuseDevAccount(addressOf(signer), Number(typedData.domain?.chainId));
  const signature = await ('transport' in signer
    ? translate(signTypedData(signer, typedData), signer)
    : translate(signer.signTypedData(typedData)));
  return normalizeSignature(signature, hashTypedData(typedData), addressOf(signer));
}

/** Signs the request as it is. Pass one from elsewhere through `Roster.review` or `reviewBatch` first. */
export async function signApproval(signer: LocalAccount | Wallet, request: AnyRequest): Promise<Approval> {
  const address = addressOf(signer);
  return { id: idOf(request), signer: address, signature: await sign(signer, typedDataOf(request, address)) };
}

/** Sends the approval to the request's origin, and follows no redirect. */
export async function sendApproval(request: AnyRequest, { id, signer, signature }: Approval): Promise<void> {
  await askSite(termsIn(request).origin, APPROVALS_ROUTE, { id, signer, signature });
}

/** Tells the request's origin that it was declined. Nothing is signed. */
export async function sendDecline(request: AnyRequest): Promise<void> {
  await askSite(termsIn(request).origin, DECLINES_ROUTE, { id: idOf(request) });
}
