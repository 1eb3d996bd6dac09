/** A group's changing methods as plain objects, in the contract's own words, and as calldata. */

import {
  decodeFunctionData,
  encodeFunctionData,
  type Abi,
  type AbiFunction,
  type Address,
  type Hex,
} from 'viem';
import { userGroupAbi } from './abi.ts';
import { invalid, RosterError } from './errors.ts';
import { isCanonicalPath } from './path.ts';
import { checkedName } from './text.ts';

export interface OnChainGrant {
  /** A canonical path. */
  resource: string;
  rights: number;
  /** Seconds since 1970, or 0 for never. */
  expiresAt: bigint;
}

interface Arguments {
  addMembers: { accounts: readonly Address[] };
  removeMembers: { accounts: readonly Address[] };
  leave: unknown;
  transferOwnership: { newOwner: Address };
  acceptOwnership: unknown;
  setAdmin: { account: Address; admin: boolean };
  setRights: { accounts: readonly Address[] } & OnChainGrant;
  setSharedRights: OnChainGrant;
  setTeamRights: { team: number } & OnChainGrant;
  createTeam: { team: number; name: string };
  updateTeam: { team: number; name: string; leads: number };
  addToTeam: { team: number; accounts: readonly Address[] };
  removeFromTeam: { team: number; accounts: readonly Address[] };
  delegate: { temporary: Address } & OnChainGrant;
  revokeDelegation: { temporary: Address };
  setSignInLimit: { limit: number };
  signIn: { key: Address } & OnChainGrant;
  recordWork: { resource: string; operation: number; contentHash: Hex; previousHash: Hex };
  updateAuthority: { target: Address; newAuthority: Address };
}

export type GroupCall = {
  [Method in keyof Arguments]: { method: Method } & Arguments[Method];
}[keyof Arguments];

/** The version of the contracts that brought each method. */
export const SINCE: Record<GroupCall['method'], 1 | 2> = {
  addMembers: 1,
  removeMembers: 1,
  leave: 1,
  transferOwnership: 1,
  acceptOwnership: 1,
  setRights: 1,
  setSharedRights: 1,
  delegate: 1,
  revokeDelegation: 1,
  recordWork: 1,
  setAdmin: 2,
  setTeamRights: 2,
  createTeam: 2,
  updateTeam: 2,
  addToTeam: 2,
  removeFromTeam: 2,
  setSignInLimit: 2,
  signIn: 2,
  updateAuthority: 2,
};

const methods = (userGroupAbi as Abi).filter(
  (item): item is AbiFunction => item.type === 'function' && Object.hasOwn(SINCE, item.name),
);

function methodNamed(name: string): AbiFunction {
  const method = methods.find((candidate) => candidate.name === name);
  if (!method) throw invalid(`A group has no method "${name}" that can be sent or batched.`);
  return method;
}

/** The calldata of a call whose fields are exactly as the contract takes them. Nothing is mended. */
export function encodeCall(call: GroupCall): Hex {
  const method = methodNamed(call.method);
  if ('resource' in call && !isCanonicalPath(call.resource)) {
    throw new RosterError(
      'invalid-path',
      'The path is not in canonical form: pass it through normalizePath.',
    );
  }
  if ('name' in call) checkedName("The team's name", call.name);
  const args = method.inputs.map(({ name = '', type }) => {
    const value = (call as unknown as Record<string, unknown>)[name];
    // viem would read null, false and "" as zero, which as an expiry means never.
    const isNumber = typeof value === 'number' || typeof value === 'bigint';
    if (value === undefined || (type.startsWith('uint') && !isNumber)) {
      throw invalid(`${call.method} needs "${name}", of type ${type}.`);
    }
    return value;
  });
  try {
    return encodeFunctionData({ abi: [method], args });
  } catch (error) {
    const problem = (error as { shortMessage?: string }).shortMessage ?? (error as Error).message;
    throw invalid(`An argument of ${call.method} is wrong: ${problem}`);
  }
}

/**
 * The reverse of `encodeCall`. It refuses any other encoding, so the contract cannot read something
 * else in the same bytes than a signer was shown.
 */
export function decodeCall(data: Hex): GroupCall {
  try {
    const { functionName, args = [] } = decodeFunctionData({ abi: methods, data });
    const fields = methodNamed(functionName).inputs.map(({ name }, index) => [name, args[index]]);
    const call = { method: functionName, ...Object.fromEntries(fields) } as GroupCall;
    if (encodeCall(call) === data.toLowerCase()) return call;
  } catch {
    // Whatever is wrong with it, it cannot be explained.
  }
  throw invalid(
    `The call ${String(data).slice(0, 10)} is not one of a group's changing methods, or is malformed.`,
  );
}
