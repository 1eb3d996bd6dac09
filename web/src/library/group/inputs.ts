/** What callers pass to a group, and its checked form. */

import { encodeFunctionData, size, type Address, type Hex } from 'viem';
import { userGroupAbi } from '../abi.ts';
import { encodeCall, SINCE, type GroupCall, type OnChainGrant } from '../calls.ts';
import { requireVersion2, type Connection } from '../connection.ts';
import { invalid } from '../errors.ts';
import { normalizePath } from '../path.ts';
import { checkedInteger, checkedRights, toExpiry } from '../vocabulary.ts';

export interface Page {
  offset: number;
  limit: number;
}

export interface Grant {
  path: string;
  /** 0 clears the grant on that path. */
  rights: number;
  /** Absent for never. */
  expires?: Date;
}

/** Who can be given rights: a member, a team by its name or number, or every member. */
export type Holder = Address | `team:${string}` | 'everyone' | number;

/** Calls in order. Lists may be nested, as `group.calls` gives them. */
export type Calls = readonly (GroupCall | readonly GroupCall[])[];

export interface UnsentTransaction {
  chainId: number;
  to: Address;
  data: Hex;
}

/** A sequencer takes 95,000 bytes, signature and all. */
const MAX_CALLDATA_BYTES = 90_000;

export function pageArgs({ offset, limit }: Page): [bigint, bigint] {
  return [BigInt(checkedInteger('offset', offset)), BigInt(checkedInteger('limit', limit))];
}

/** Overlooked, a misspelt `expires` would make a grant last for ever. */
export function expiryOf(options: { expires?: Date }): bigint {
  const misspelt = Object.keys(options).find((key) => /^(expir|until)/i.test(key) && key !== 'expires');
  if (misspelt && options.expires === undefined)
    throw invalid(`The expiry goes in "expires", as a Date, and not in "${misspelt}".`);
  return toExpiry(options.expires);
}

export function onChain(grant: Grant): OnChainGrant {
  return {
    resource: normalizePath(grant.path),
    rights: checkedRights(grant.rights),
    expiresAt: expiryOf(grant),
  };
}

export function checkedCalldata(data: Hex): Hex {
  if (size(data) <= MAX_CALLDATA_BYTES) return data;
  throw invalid(
    `This takes ${size(data)} bytes, and a transaction holds ${MAX_CALLDATA_BYTES}. Send it in parts.`,
  );
}

export function encodeCalls(connection: Connection, calls: Calls): Hex[] {
  const flat = calls.flat();
  if (flat.length === 0) throw invalid('There is no call to make.');
  for (const { method } of flat) if (SINCE[method] === 2) requireVersion2(connection, `The method ${method}`);
  // `renameTeam` and `setLeads` each keep the other's half as the chain has it now.
  const updated = flat.flatMap((call) => (call.method === 'updateTeam' ? [call.team] : []));
  if (new Set(updated).size < updated.length)
    throw invalid(
      'Two calls update one team, and the second would undo the first. Give one updateTeam call both.',
    );
  return flat.map(encodeCall);
}

/** One call as it is, or several as a `multicall`. */
export function joinCalls(connection: Connection, calls: readonly Hex[]): Hex {
  if (calls.length === 1 && calls[0]) return checkedCalldata(calls[0]);
  requireVersion2(connection, 'Batches');
  return checkedCalldata(encodeFunctionData({ abi: userGroupAbi, functionName: 'multicall', args: [calls] }));
}
