/** The pieces of an explanation. What a stranger wrote is kept apart from the authenticator's own words. */

import type { Address } from 'viem';
import { ALL_RIGHTS, CALL, parseCallPath, READ, WRITE, type OnChainGrant } from '../../library/index.ts';
import { count, dateText } from '../../ui/format.ts';

/** A plain string is always the authenticator's own. */
export type Phrase = (string | { name: string } | { path: string })[];

/** One thing that an approval does, other than work on a file. */
export interface Change {
  kind: 'admin' | 'sign-in' | 'access' | 'detail';
  /** Never holds a stranger's text. */
  title: string;
  text: Phrase;
  /** Listed under the text. */
  accounts?: readonly Address[];
  /** Repeated beside the Approve button, so that a long list cannot bury it. */
  warning?: string;
}

/** Something that the authenticator cannot put into words, and so does not sign. */
export class Inexplicable extends Error {}

export function listOf(words: string[]): string {
  return new Intl.ListFormat('en-GB').format(words);
}

/** Rounded up, so that it never says less than is true. */
export function durationText(seconds: number): string {
  const minutes = Math.max(0, Math.ceil(seconds / 60));
  const hours = Math.ceil(minutes / 60);
  if (minutes % 60 !== 0 && minutes < 120) return count(minutes, 'minute');
  return hours <= 48 ? count(hours, 'hour') : count(Math.ceil(hours / 24), 'day');
}

export function untilText(expiresAt: bigint): string {
  return expiresAt === 0n ? 'with no end date' : `until ${dateText(Number(expiresAt))}`;
}

export function placeOf(path: string): Phrase {
  return path === '/' ? ['everything'] : [{ path }];
}

/** As verbs before a path: "read and write". */
export function abilities(rights: number): string {
  if (rights === ALL_RIGHTS) return 'use every right on';
  const others = (rights & ~(READ | WRITE)) >>> 0;
  const verbs = [
    rights & READ && 'read',
    rights & WRITE && 'write',
    others && `use application rights 0x${others.toString(16)} on`,
  ];
  return listOf(verbs.filter((verb) => verb !== 0)) || 'do nothing with';
}

/** The contracts that a grant lets its holder call, if any. */
function callable({ resource, rights }: OnChainGrant): string | undefined {
  const target = (rights & CALL) === 0 ? undefined : parseCallPath(resource);
  if (!target) return undefined;
  if (!target.contract) return 'every contract that the group guards';
  return `${target.selector ? `function ${target.selector}` : 'every function'} of the contract ${target.contract}`;
}

/** What a grant lets someone do: "read and write /docs". */
export function allowance(grant: OnChainGrant): Phrase {
  const contracts = callable(grant);
  if (contracts && grant.rights === CALL) return [`call ${contracts}`];
  return [
    `${abilities(grant.rights)} `,
    ...placeOf(grant.resource),
    contracts ? `, and call ${contracts}` : '',
  ];
}

export function callWarning(grant: OnChainGrant): string | undefined {
  return callable(grant) && 'It gives the right to call other contracts, which may move money.';
}
