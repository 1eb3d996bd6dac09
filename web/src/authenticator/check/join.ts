/** Checks a link to join, and the batch with which a first owner takes a new group. */

import type { Address } from 'viem';
import {
  encodeCall,
  EVERYONE,
  READ,
  WRITE,
  type Group,
  type GroupCall,
  type JoinOffer,
} from '../../library/index.ts';
import { sameAddress } from '../../ui/format.ts';
import type { TrustedChain } from '../config.ts';
import type { InspectedRequest } from './inspect.ts';
import { Refusal, trustedChain, trustedGroup } from './trust.ts';

export interface InspectedOffer {
  offer: JoinOffer;
  chain: TrustedChain;
  group: Group;
  sessionAuth: Address;
  owner: Address;
}

export const CLAIM_SIGN_IN_SECONDS = 86_400;

export async function inspectOffer(offer: JoinOffer): Promise<InspectedOffer> {
  const chain = await trustedChain(offer.chainId);
  const { roster, group } = await trustedGroup(chain, offer.group);
  // Claiming opens everything to every member, which must not happen unread to a group that is in use.
  if (offer.role === 'first-owner' && (await group.memberCount()) > 1)
    throw new Refusal(
      'This group is not new',
      'It has members already. Ask one of its admins for a link to join.',
    );
  return { offer, chain, group, sessionAuth: roster.sessionAuth, owner: await group.owner() };
}

/** Whether the batch does just what the screen that asked for a name announced, so that one touch covers it. */
export function isAnnouncedClaim(
  { group, parts: [part, ...more] }: InspectedRequest,
  { offer, owner }: InspectedOffer,
  claimant: { address: Address; name: string },
): boolean {
  const announced: GroupCall[] = [
    { method: 'acceptOwnership' },
    { method: 'removeMembers', accounts: [owner] },
    { method: 'setTeamRights', team: EVERYONE, resource: '/', rights: READ | WRITE, expiresAt: 0n },
    { method: 'setSignInLimit', limit: CLAIM_SIGN_IN_SECONDS },
  ];
  // The notes have been explained, so their form is known to be right.
  const notes = JSON.parse(part?.notes ?? '[]') as { op: string; account?: string; name?: string }[];
  return (
    offer.role === 'first-owner' &&
    sameAddress(group.address, offer.group) &&
    more.length === 0 &&
    part?.calls.map(encodeCall).join() === announced.map(encodeCall).join() &&
    notes.every(
      ({ op, account, name }) =>
        op === 'name' && sameAddress(account, claimant.address) && name === claimant.name,
    )
  );
}
