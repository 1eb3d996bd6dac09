/** Asking a workspace for a place in a group. An admin still has to add the account on chain. */

import type { Address, Hex, LocalAccount, TypedDataDefinition } from 'viem';
import { addressOf, sign, type Wallet } from './answer.ts';
import { isWord } from './batch.ts';
import { RosterError } from './errors.ts';
import { domainOf } from './session.ts';
import { askSite } from './site.ts';
import { checkedName } from './text.ts';

/** In the order of their numbers in a link. */
export const JOIN_ROLES = ['member', 'first-owner'] as const;

/** What a join link holds. Whoever has the ticket may ask. */
export interface JoinOffer {
  chainId: number;
  group: Address;
  ticket: Hex;
  role: (typeof JOIN_ROLES)[number];
  origin: string;
}

export interface Join {
  group: Address;
  account: Address;
  name: string;
  ticket: Hex;
}

/** `claim` names the batch with which a first owner takes the group. */
export type JoinState = { state: 'waiting' | 'member' } | { state: 'claim'; id: Hex };

const types = {
  Join: [
    { name: 'group', type: 'address' },
    { name: 'account', type: 'address' },
    { name: 'name', type: 'string' },
    { name: 'ticket', type: 'bytes32' },
  ],
} as const;

/** What `join.account` signs. `store` is the `Roster` that lists the group. */
export function joinTypedData(
  store: { chainId: number; sessionAuth: Address },
  join: Join,
): TypedDataDefinition<typeof types, 'Join'> {
  return { domain: domainOf(store), types, primaryType: 'Join', message: join };
}

/** Signs the wish to join under `name`, and sends it to the offer's origin. */
export async function sendJoin(
  signer: LocalAccount | Wallet,
  { chainId, group, ticket, origin }: JoinOffer,
  { name, sessionAuth }: { name: string; sessionAuth: Address },
): Promise<JoinState> {
  const join = { group, account: addressOf(signer), name: checkedName('The name', name), ticket };
  const typedData = joinTypedData({ chainId, sessionAuth }, join) as unknown as TypedDataDefinition;
  const signature = await sign(signer, typedData);
  const { state, id } = await askSite(origin, '/roster/v1/joins', { ...join, signature });
  if (state === 'waiting' || state === 'member') return { state };
  if (state === 'claim' && isWord(id)) return { state, id };
  throw new RosterError('site-refused', `${origin} gave an answer that this release does not know.`);
}
