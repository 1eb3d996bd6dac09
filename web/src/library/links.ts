/** The links behind QR codes, version 1. All data is in the fragment, which browsers send to no server. */

import { encodePacked, hexToBigInt, type Address, type Hex } from 'viem';
import { RosterError } from './errors.ts';
import { damaged, FieldReader, toBase64Url } from './link-bytes.ts';
import { isCanonicalPath } from './path.ts';
import type { ApprovalRequest } from './session.ts';
import { byteLength, MAX_ORIGIN_BYTES, textProblem } from './text.ts';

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

const MAX_FRAGMENT_LENGTH = 4096;
const MAX_URL_BYTES = 1024;
const CURVE_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;

function packText(text: string): Hex {
  return encodePacked(['uint16', 'string'], [byteLength(text), text]);
}

function toLink(authenticatorUrl: string, tag: string, packed: Hex): string {
  const link = `${authenticatorUrl.split('#')[0]}#${tag}.${toBase64Url(packed)}`;
  // Fail here rather than on somebody's phone.
  parseLink(link);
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

function readApproval(fields: FieldReader): Link {
  const chainId = fields.chainId();
  const sessionAuth = fields.address();
  const session = {
    group: fields.address(),
    account: fields.address(),
    requester: fields.address(),
    operation: Number(fields.integer(4)),
    expiresAt: fields.integer(8),
    contentHash: fields.word(),
    previousHash: fields.word(),
    nonce: fields.word(),
    origin: fields.text(),
    resource: fields.text(),
  };
  const originProblem = textProblem(session.origin, MAX_ORIGIN_BYTES);
  if (originProblem) throw damaged(`its origin ${originProblem}`);
  if (!isCanonicalPath(session.resource)) throw damaged('its path is not in canonical form');
  return { kind: 'approval', request: { chainId, sessionAuth, session } };
}

function readInvitation(fields: FieldReader): Link {
  const invitation = {
    chainId: fields.chainId(),
    group: fields.address(),
    privateKey: fields.word(),
    workspaceUrl: fields.text(),
  };
  const scalar = hexToBigInt(invitation.privateKey);
  if (scalar === 0n || scalar >= CURVE_ORDER) throw damaged('its key is not a valid one');
  const urlProblem = textProblem(invitation.workspaceUrl, MAX_URL_BYTES);
  if (urlProblem) throw damaged(`its workspace address ${urlProblem}`);
  return { kind: 'invitation', invitation };
}

/**
 * Reads a whole link, or its fragment alone. This checks the form only: `Roster.review` tells whether
 * a request is for a real group. Errors never quote the link, since it may hold a key.
 */
export function parseLink(link: string): Link {
  const fragment = link.slice(link.indexOf('#') + 1).trim();
  if (fragment.length > MAX_FRAGMENT_LENGTH) throw damaged('it is too long');
  const [, kind, version, payload] = /^([ai])(\d{1,9})\.(.*)$/s.exec(fragment) ?? [];
  if (payload === undefined) throw new RosterError('invalid-link', 'This is not a Roster link.');
  if (version !== '1') {
    const message = `This link is of version ${version}, and this release reads version 1. Update it.`;
    throw new RosterError('unsupported-version', message);
  }
  const fields = new FieldReader(payload);
  const parsed = kind === 'a' ? readApproval(fields) : readInvitation(fields);
  fields.end();
  return parsed;
}
