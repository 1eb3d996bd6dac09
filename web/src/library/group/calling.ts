/** The right to call other contracts: which paths someone means, and which grants bear on them. */

import type { Address } from 'viem';
import { callPath, parseCallPath, selectorOf, type ContractFunction } from '../call-paths.ts';
import type { GroupCall } from '../calls.ts';
import { invalid, RosterError } from '../errors.ts';
import type { HeldGrant, Snapshot } from '../history/snapshot.ts';
import { covers } from '../path.ts';
import { CALL, EVERYONE, type GroupType } from '../vocabulary.ts';
import type { Grant } from './inputs.ts';

const WAYS_NAMED = 5;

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

function overlap(one: string, other: string): boolean {
  return covers(one, other) || covers(other, one);
}

function opensAny({ path, rights }: Grant, paths: string[]): boolean {
  return (rights & CALL) !== 0 && !!parseCallPath(path) && paths.some((asked) => overlap(asked, path));
}

function isSame(one: Address | number, other: Address | number): boolean {
  return String(one).toLowerCase() === String(other).toLowerCase();
}

/** The grants that let their holder call any function within `paths`. */
export function grantsToCall({ grants }: Snapshot, paths: string[]): HeldGrant[] {
  return grants.filter((grant) => opensAny(grant, paths));
}

/** The holder's own grants of calls within `paths`. Wider ones are not among them. */
export function grantsToClear(snapshot: Snapshot, holder: Address | number, paths: string[]): HeldGrant[] {
  return grantsToCall(snapshot, paths).filter(
    (grant) => isSame(grant.holder, holder) && paths.some((path) => covers(path, grant.path)),
  );
}

/** In words, all that lets the holder make a call within `paths`. For a team, that is any member but the owner. */
export function waysToCall(
  snapshot: Snapshot,
  type: GroupType,
  holder: Address | number,
  paths: string[],
): string[] {
  const { owner, members, teams, guests, signIns } = snapshot;
  if (isSame(holder, owner)) return ['the owner may call everything'];
  const loan = [...guests, ...signIns].find(({ key }) => isSame(key, holder));
  if (loan) {
    const lent = paths.filter((path) => opensAny(loan, [path]));
    const narrowed = lent.map((path) => (covers(path, loan.path) ? loan.path : path));
    const isOpen = lent.length > 0 && waysToCall(snapshot, type, loan.member, narrowed).length > 0;
    return isOpen ? [`${loan.member} has lent it ${loan.path}`] : [];
  }

  const teamOf = (number: number): Snapshot['teams'][number] | undefined => teams[number - 1];
  const accountsOf = (who: Address | number): Address[] =>
    typeof who === 'string' ? [who] : who === EVERYONE ? members : (teamOf(who)?.members ?? []);
  const nameOf = (who: Address | number): string =>
    typeof who === 'string' ? who : who === EVERYONE ? 'everyone' : `team ${teamOf(who)?.name}`;
  const concerned = new Set(accountsOf(holder).map((account) => account.toLowerCase()));
  concerned.delete(owner.toLowerCase());
  const reaches = (who: Address | number): boolean =>
    isSame(who, holder) || accountsOf(who).some((account) => concerned.has(account.toLowerCase()));

  if (type === 'public')
    return reaches(EVERYONE) ? ['every member of a public group may call everything'] : [];
  return grantsToCall(snapshot, paths)
    .filter((grant) => reaches(grant.holder))
    .map((grant) => `${nameOf(grant.holder)} has a grant on ${grant.path}`);
}

/** `outcome` says what became of the holder's own grants. */
export function stillAllowed(ways: string[], outcome: string, calls?: GroupCall[]): RosterError {
  const more = ways.length > WAYS_NAMED ? `; and ${ways.length - WAYS_NAMED} more` : '';
  const message = `${outcome} The call is still allowed: ${ways.slice(0, WAYS_NAMED).join('; ')}${more}.`;
  return new RosterError('still-allowed', message, { calls });
}
