/** A session, and the EIP-712 messages that identify and approve it. */

import { hashTypedData, type Address, type Hex, type TypedDataDefinition, type TypedDataDomain } from 'viem';

/** What a session and a batch share. */
export interface Terms {
  /** The one signer who may approve, or the zero address for anyone with the right. */
  account: Address;
  requester: Address;
  origin: string;
  nonce: Hex;
  expiresAt: bigint;
}

/** One operation on one resource, as SessionAuth takes it. */
export interface Session extends Terms {
  group: Address;
  resource: string;
  operation: number;
  contentHash: Hex;
  previousHash: Hex;
}

/** A session with the chain and contract that it is for: all that a QR code carries. */
export interface ApprovalRequest {
  chainId: number;
  sessionAuth: Address;
  session: Session;
}

/** A signer's answer to the session `id`. */
export interface Approval {
  id: Hex;
  signer: Address;
  signature: Hex;
}

/** How far ahead SessionAuth lets a session expire. */
export const MAX_SESSION_SECONDS = 3600;

export const TERMS_FIELDS = [
  { name: 'account', type: 'address' },
  { name: 'requester', type: 'address' },
  { name: 'origin', type: 'string' },
  { name: 'nonce', type: 'bytes32' },
  { name: 'expiresAt', type: 'uint64' },
] as const;

const types = {
  Approval: [
    { name: 'signer', type: 'address' },
    { name: 'session', type: 'Session' },
  ],
  Session: [
    { name: 'group', type: 'address' },
    { name: 'resource', type: 'string' },
    { name: 'operation', type: 'uint32' },
    { name: 'contentHash', type: 'bytes32' },
    { name: 'previousHash', type: 'bytes32' },
    ...TERMS_FIELDS,
  ],
} as const;

export function domainOf({
  chainId,
  sessionAuth,
}: Pick<ApprovalRequest, 'chainId' | 'sessionAuth'>): TypedDataDomain {
  return { name: 'Roster', version: '1', chainId, verifyingContract: sessionAuth };
}

/** The id that SessionAuth gives the session. It is public, and so no proof of anything. */
export function sessionId(request: ApprovalRequest): Hex {
  return hashTypedData({
    domain: domainOf(request),
    types,
    primaryType: 'Session',
    message: request.session,
  });
}

/** What `signer` signs to approve, in the form that viem's `signTypedData` takes. */
export function approvalTypedData(
  request: ApprovalRequest,
  signer: Address,
): TypedDataDefinition<typeof types, 'Approval'> {
  return {
    domain: domainOf(request),
    types,
    primaryType: 'Approval',
    message: { signer, session: request.session },
  };
}
