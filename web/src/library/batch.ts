/** A batch of calls that one signature approves: its EIP-712 messages, and its form as JSON. */

import {
  getAddress,
  hashTypedData,
  isAddress,
  isHex,
  type Address,
  type Hex,
  type TypedDataDefinition,
} from 'viem';
import { invalid } from './errors.ts';
import { domainOf, TERMS_FIELDS, type Terms } from './session.ts';

/** Calls to one group, as SessionAuth takes them. `decodeCall` tells what each does. */
export interface Batch extends Terms {
  group: Address;
  calls: readonly Hex[];
}

/** A batch with the chain and contract that it is for. */
export interface BatchRequest {
  chainId: number;
  sessionAuth: Address;
  batch: Batch;
}

/** What a batch's QR code holds. The batch itself would not fit, so the signer fetches it from `origin`. */
export interface BatchPointer {
  chainId: number;
  sessionAuth: Address;
  id: Hex;
  origin: string;
}

const types = {
  BatchApproval: [
    { name: 'signer', type: 'address' },
    { name: 'batch', type: 'Batch' },
  ],
  Batch: [{ name: 'group', type: 'address' }, { name: 'calls', type: 'bytes[]' }, ...TERMS_FIELDS],
} as const;

/** The id that SessionAuth gives the batch. It is public, and so no proof of anything. */
export function batchId(request: BatchRequest): Hex {
  return hashTypedData({ domain: domainOf(request), types, primaryType: 'Batch', message: request.batch });
}

/** What `signer` signs to approve, in the form that viem's `signTypedData` takes. */
export function batchApprovalTypedData(
  request: BatchRequest,
  signer: Address,
): TypedDataDefinition<typeof types, 'BatchApproval'> {
  return {
    domain: domainOf(request),
    types,
    primaryType: 'BatchApproval',
    message: { signer, batch: request.batch },
  };
}

export function batchToJson(batch: Batch): Omit<Batch, 'expiresAt'> & { expiresAt: number } {
  return { ...batch, expiresAt: Number(batch.expiresAt) };
}

export function isBytes(value: unknown): value is Hex {
  return isHex(value) && value.length % 2 === 0;
}

export function isWord(value: unknown): value is Hex {
  return isHex(value) && value.length === 66;
}

export function batchFromJson(json: unknown): Batch {
  const fields = (json ?? {}) as Record<keyof Batch, unknown>;
  const malformed = (field: keyof Batch): Error => invalid(`The batch's "${field}" is missing or malformed.`);
  const address = (field: keyof Batch): Address => {
    const value = fields[field];
    if (typeof value !== 'string' || !isAddress(value)) throw malformed(field);
    return getAddress(value);
  };
  const { calls, origin, nonce, expiresAt } = fields;
  if (!Array.isArray(calls) || !calls.every(isBytes)) throw malformed('calls');
  if (typeof origin !== 'string') throw malformed('origin');
  if (!isWord(nonce)) throw malformed('nonce');
  if (typeof expiresAt !== 'number' || !Number.isSafeInteger(expiresAt) || expiresAt < 0)
    throw malformed('expiresAt');
  return {
    group: address('group'),
    calls,
    account: address('account'),
    requester: address('requester'),
    origin,
    nonce,
    expiresAt: BigInt(expiresAt),
  };
}
