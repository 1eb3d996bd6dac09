/** The right to call other contracts: which paths someone means, and which grants bear on them. */

import { isAddressEqual, type Address } from 'viem';
import { callPath, parseCallPath, selectorOf, type ContractFunction } from '../call-paths.ts';
import { invalid } from '../errors.ts';
import type { HeldGrant, Snapshot } from '../history/snapshot.ts';
import { covers } from '../path.ts';
import { CALL, EVERYONE } from '../vocabulary.ts';

export interface Calling {
  contract: Address;
  /** Absent for all of them. */
  functions?: readonly ContractFunction[];
}

export function pathsOf(contract: Address, calling: Calling): string[] {
  const { functions } = calling;
  // Neither a list that came out empty nor a misspelt one may come to mean every function.
  const stray = Object.keys(calling).find((key) => !['contract', 'functions', 'expires'].includes(key));
  if (stray) throw invalid(`"${stray}" is unknown here: give contract, functions and expires.`);
  if (functions === undefined) return [callPath(contract)];
  if (!Array.isArray(functions) || functions.length === 0) {
    throw invalid('functions must be a list of at least one. Leave it out to mean all of them.');
  }
  return [...new Set(functions.map((fn: ContractFunction) => callPath(contract, selectorOf(fn))))];
}

/** The grants that let their holder call any function within `paths`. */
export function grantsToCall({ grants }: Snapshot, paths: string[]): HeldGrant[] {
  const overlaps = ({ path }: HeldGrant): boolean =>
    paths.some((asked) => covers(asked, path) || covers(path, asked));
  return grants.filter((grant) => grant.rights & CALL && parseCallPath(grant.path) && overlaps(grant));
}

/** The holder's own grants within `paths`. It throws if clearing them would leave one of those calls open. */
export function grantsToClear(snapshot: Snapshot, holder: Address | number, paths: string[]): HeldGrant[] {
  const isHolder = (other: Address | number): boolean =>
    typeof holder === 'string' && typeof other === 'string'
      ? isAddressEqual(holder, other)
      : holder === other;
  if (isHolder(snapshot.owner)) throw invalid('The owner may always call all that the group guards.');
  const isMember = typeof holder === 'number' || snapshot.members.some(isHolder);
  const teams = snapshot.teams.filter(({ members }) => members.some(isHolder));
  const reaches = (grant: HeldGrant): boolean =>
    isHolder(grant.holder) ||
    (isMember && grant.holder === EVERYONE) ||
    teams.some(({ number }) => number === grant.holder);

  const held = grantsToCall(snapshot, paths).filter(reaches);
  const staying = held.find(
    (grant) => !isHolder(grant.holder) || !paths.some((path) => covers(path, grant.path)),
  );
  if (staying) {
    const team = teams.find(({ number }) => number === staying.holder);
    const whose = isHolder(staying.holder) ? 'its own' : team ? `team ${team.name}'s` : "everyone's";
    throw invalid(
      `The holder could still call, by ${whose} grant on ${staying.path}. Change that first. Nothing was sent.`,
    );
  }
  if (held.length === 0) throw invalid('The holder has no grant for those calls.');
  return held;
}
