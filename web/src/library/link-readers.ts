/** The fields of each kind of link, and the rules that they must meet. */

import { hexToBigInt } from 'viem';
import { JOIN_ROLES } from './join.ts';
import { damaged, type FieldReader } from './link-bytes.ts';
import type { AnyLink, Link } from './links.ts';
import { isCanonicalPath } from './path.ts';
import { CURVE_ORDER } from './signature.ts';
import { isWebOrigin } from './site.ts';
import { MAX_ORIGIN_BYTES, textProblem } from './text.ts';

const MAX_URL_BYTES = 1024;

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

/** A batch is fetched from its origin and a join is sent there, so a label would be of no use. */
function readSite(fields: FieldReader): string {
  const origin = fields.text();
  const problem = textProblem(origin, MAX_ORIGIN_BYTES);
  if (problem) throw damaged(`its origin ${problem}`);
  if (!isWebOrigin(origin)) throw damaged('its origin is not a secure web site');
  return origin;
}

function readBatch(fields: FieldReader): AnyLink {
  const pointer = {
    chainId: fields.chainId(),
    sessionAuth: fields.address(),
    id: fields.word(),
    origin: readSite(fields),
  };
  return { kind: 'batch', pointer };
}

function readJoin(fields: FieldReader): AnyLink {
  const place = { chainId: fields.chainId(), group: fields.address(), ticket: fields.word() };
  const role = JOIN_ROLES[Number(fields.integer(1))];
  if (!role) throw damaged('its role is unknown');
  return { kind: 'join', offer: { ...place, role, origin: readSite(fields) } };
}

/** By the letter that begins a fragment. */
export const READERS: Record<string, (fields: FieldReader) => AnyLink> = {
  a: readApproval,
  b: readBatch,
  i: readInvitation,
  j: readJoin,
};
