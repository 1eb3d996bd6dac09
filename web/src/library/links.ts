/** The links behind QR codes, version 1. All data is in the fragment, which browsers send to no server. */

import { encodePacked, type Address, type Hex } from 'viem';
import { batchId, type BatchPointer, type BatchRequest } from './batch.ts';
import { RosterError } from './errors.ts';
import { JOIN_ROLES, type JoinOffer } from './join.ts';
import { damaged, FieldReader, toBase64Url } from './link-bytes.ts';
import { READERS } from './link-readers.ts';
import type { ApprovalRequest } from './session.ts';
import { byteLength } from './text.ts';

/** A guest's key. Whoever holds it is that guest, so it is as secret as a password. */
export interface Invitation {
  chainId: number;
  group: Address;
  privateKey: Hex;
  /** Where the group's files are; may be empty. */
  workspaceUrl: string;
}

export type Link =
  { kind: 'approval'; request: ApprovalRequest } | { kind: 'invitation'; invitation: Invitation };

/** Later releases may add kinds, so keep a default branch. */
export type AnyLink = Link | { kind: 'batch'; pointer: BatchPointer } | { kind: 'join'; offer: JoinOffer };

const MAX_FRAGMENT_LENGTH = 4096;

function packText(text: string): Hex {
  return encodePacked(['uint16', 'string'], [byteLength(text), text]);
}

function toLink(authenticatorUrl: string, tag: string, packed: Hex): string {
  const link = `${authenticatorUrl.split('#')[0]}#${tag}.${toBase64Url(packed)}`;
  // Fail here rather than on somebody's phone.
  parseAnyLink(link);
  return link;
}

/** The link that asks the authenticator at `authenticatorUrl` for an approval. */
export function approvalLink(authenticatorUrl: string, request: ApprovalRequest): string {
  const { group, account, requester, operation, expiresAt, contentHash, previousHash, nonce } =
    request.session;
  const packed = encodePacked(
    [
      'uint64',
      'address',
      'address',
      'address',
      'address',
      'uint32',
      'uint64',
      'bytes32',
      'bytes32',
      'bytes32',
      'bytes',
      'bytes',
    ],
    [
      BigInt(request.chainId),
      request.sessionAuth,
      group,
      account,
      requester,
      operation,
      expiresAt,
      contentHash,
      previousHash,
      nonce,
      packText(request.session.origin),
      packText(request.session.resource),
    ],
  );
  return toLink(authenticatorUrl, 'a1', packed);
}

/** The link that hands a guest's key to the authenticator at `authenticatorUrl`. */
export function invitationLink(authenticatorUrl: string, invitation: Invitation): string {
  const { chainId, group, privateKey, workspaceUrl } = invitation;
  const packed = encodePacked(
    ['uint64', 'address', 'bytes32', 'bytes'],
    [BigInt(chainId), group, privateKey, packText(workspaceUrl)],
  );
  return toLink(authenticatorUrl, 'i1', packed);
}

/** The link that has the authenticator at `authenticatorUrl` fetch a batch from its origin. */
export function batchLink(authenticatorUrl: string, request: BatchRequest | BatchPointer): string {
  const [id, origin] =
    'batch' in request ? [batchId(request), request.batch.origin] : [request.id, request.origin];
  const packed = encodePacked(
    ['uint64', 'address', 'bytes32', 'bytes'],
    [BigInt(request.chainId), request.sessionAuth, id, packText(origin)],
  );
  return toLink(authenticatorUrl, 'b1', packed);
}

/** The link that lets someone ask a workspace for a place in a group. */
export function joinLink(
  authenticatorUrl: string,
  { chainId, group, ticket, role, origin }: JoinOffer,
): string {
  const packed = encodePacked(
    ['uint64', 'address', 'bytes32', 'uint8', 'bytes'],
    [BigInt(chainId), group, ticket, JOIN_ROLES.indexOf(role), packText(origin)],
  );
  return toLink(authenticatorUrl, 'j1', packed);
}

/**
 * Reads a whole link, or its fragment alone. This checks the form only: `Roster.review` tells whether
 * a request is for a real group. Errors never quote the link, since it may hold a key.
 */
export function parseAnyLink(link: string): AnyLink {
  const fragment = link.slice(link.indexOf('#') + 1).trim();
  if (fragment.length > MAX_FRAGMENT_LENGTH) throw damaged('it is too long');
  const [, kind = '', version, payload = ''] = /^([a-z])(\d{1,9})\.(.*)$/s.exec(fragment) ?? [];
  const read = READERS[kind];
  if (!read) throw new RosterError('invalid-link', 'This is not a Roster link.');
  if (version !== '1') {
    const message = `This link is of version ${version}, and this release reads version 1. Update it.`;
    throw new RosterError('unsupported-version', message);
  }
  const fields = new FieldReader(payload);
  const parsed = read(fields);
  fields.end();
  return parsed;
}

/** `parseAnyLink`, for a program that handles only approvals and invitations. */
export function parseLink(link: string): Link {
  const parsed = parseAnyLink(link);
  if (parsed.kind === 'approval' || parsed.kind === 'invitation') return parsed;
  throw new RosterError(
    'unsupported-version',
    `This is a ${parsed.kind} link, which this program does not handle.`,
  );
}
