/** The signer's side of a session or a batch: fetching it, signing it, and answering the site that asked. */

import {
  concat,
  hashTypedData,
  keccak256,
  stringToHex,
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
import {
  batchApprovalTypedData,
  batchFromJson,
  batchId,
  isWord,
  type BatchPointer,
  type BatchRequest,
} from './batch.ts';
import { RosterError } from './errors.ts';
import { translate } from './failures.ts';
import { approvalTypedData, sessionId, type Approval, type ApprovalRequest } from './session.ts';
import { normalizeSignature } from './signature.ts';
import { APPROVALS_ROUTE, askSite, BATCHES_ROUTE, DECLINES_ROUTE } from './site.ts';

/** A viem wallet client with an account. */
export type Wallet = Client<Transport, Chain | undefined, Account>;

export type AnyRequest = ApprovalRequest | BatchRequest;

export interface FetchedBatch extends BatchRequest {
  /** What the site will do off chain. The batch's nonce is its hash, so it is signed too: explain it, or refuse. */
  notes?: string;
  /** What the site calls some accounts, by lower-case address. Nothing vouches for these. */
  names: Record<string, string>;
}

export function idOf(request: AnyRequest): Hex {
  return 'batch' in request ? batchId(request) : sessionId(request);
}

export function typedDataOf(request: AnyRequest, signer: Address): TypedDataDefinition {
  const typedData =
    'batch' in request ? batchApprovalTypedData(request, signer) : approvalTypedData(request, signer);
  return typedData as unknown as TypedDataDefinition;
}

function originOf(request: AnyRequest): string {
  return ('batch' in request ? request.batch : request.session).origin;
}

export function addressOf(signer: LocalAccount | Wallet): Address {
  return 'transport' in signer ? signer.account.address : signer.address;
}

export async function sign(signer: LocalAccount | Wallet, typedData: TypedDataDefinition): Promise<Hex> {
  const signature = await ('transport' in signer
    ? translate(signTypedData(signer, typedData))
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
  await askSite(originOf(request), APPROVALS_ROUTE, { id, signer, signature });
}

/** Tells the request's origin that it was declined. Nothing is signed. */
export async function sendDecline(request: AnyRequest): Promise<void> {
  await askSite(originOf(request), DECLINES_ROUTE, { id: idOf(request) });
}

/** The nonce of a batch that carries `notes`. */
export function notesNonce(salt: Hex, notes: string): Hex {
  return keccak256(concat([salt, stringToHex(notes)]));
}

/** Gets the batch that a link points to, and accepts only that very batch. */
export async function fetchBatch({ chainId, sessionAuth, id, origin }: BatchPointer): Promise<FetchedBatch> {
  const foreign = (what: string, cause?: unknown): Error =>
    new RosterError('foreign-session', `${origin} sent ${what}.`, { cause });
  const { batch, notes, salt, names } = await askSite(origin, BATCHES_ROUTE + id);
  let request: BatchRequest;
  try {
    request = { chainId, sessionAuth, batch: batchFromJson(batch) };
  } catch (cause) {
    throw foreign('something that is not a batch, or is over 1 MiB', cause);
  }
  if (batchId(request) !== id.toLowerCase()) throw foreign('another batch than the one in the link');
  if (request.batch.origin !== origin) throw foreign("another site's batch");

  const labels = Object.entries((names ?? {}) as Record<string, unknown>).flatMap(([account, name]) =>
    /^0x[\da-f]{40}$/.test(account) && typeof name === 'string' ? [[account, name] as const] : [],
  );
  const fetched = { ...request, names: Object.fromEntries(labels) };
  if (notes === undefined || notes === null) return fetched;
  if (
    typeof notes !== 'string' ||
    !isWord(salt) ||
    notesNonce(salt, notes) !== request.batch.nonce.toLowerCase()
  ) {
    throw foreign('notes that are not those of the batch');
  }
  return { ...fetched, notes };
}
