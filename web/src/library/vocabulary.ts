/** The numbers that the contracts give a meaning to: rights, group types and special hashes. */

import { zeroHash, type Hex } from 'viem';
import { invalid } from './errors.ts';

export const READ = 1;
export const WRITE = 2;
/** The right to call a contract that has the group as its authority. */
export const CALL = 0x8000_0000;
/** What an owner holds. The bits between `WRITE` and `CALL` belong to the application. */
export const ALL_RIGHTS = 0xffff_ffff;

/** As `contentHash`, a write deletes; as `previousHash`, the file must not exist yet. */
export const NO_CONTENT: Hex = zeroHash;
/** As `previousHash`, a write replaces whatever is there. */
export const ANY_CONTENT: Hex = `0x${'f'.repeat(64)}`;

/** In the order of their numbers on chain. */
export const GROUP_TYPES = ['public', 'anonymous', 'owner-defined', 'user-defined'] as const;
export type GroupType = (typeof GROUP_TYPES)[number];

/** The team that every member is in. */
export const EVERYONE = 0;
export const MAX_TEAMS = 63;
export const MAX_SIGN_IN_SECONDS = 30 * 24 * 3600;

/** The numbers in the bits that the contract's `teamsOf` gives. */
export function teamsIn(bits: bigint): number[] {
  return Array.from({ length: MAX_TEAMS + 1 }, (_, team) => team).filter(
    (team) => (bits >> BigInt(team)) & 1n,
  );
}

export function checkedInteger(
  name: string,
  value: number,
  least = 0,
  most = Number.MAX_SAFE_INTEGER,
): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  const range = most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `from ${least} to ${most}`;
  throw invalid(`${name} must be a whole number, ${range}, and not ${String(value)}.`);
}

/**
 * JavaScript's `|` and `<<` make the top bit a sign, so `READ | CALL` is negative and means what it says.
 * A small negative number, or a complement such as `~WRITE`, would give nearly every right by accident.
 */
function isUnionWithTopBit(rights: number): boolean {
  const bits = (rights >>> 0).toString(2).replaceAll('0', '').length;
  return rights >= -(2 ** 31) && rights <= -(2 ** 30) && bits <= 16;
}

/** Returns `rights` as a `uint32`. */
export function checkedRights(rights: number): number {
  if (!Number.isInteger(rights) || rights > ALL_RIGHTS || (rights < 0 && !isUnionWithTopBit(rights))) {
    const advice = rights < 0 ? ' For every right use ALL_RIGHTS; after "&" or "~", add ">>> 0".' : '';
    throw invalid(`Rights are 32 bits, such as READ | WRITE, and not ${String(rights)}.${advice}`);
  }
  return rights >>> 0;
}

/** A date as the contracts' `expiresAt`, where 0 means never. */
export function toExpiry(date: Date | undefined): bigint {
  if (date === undefined) return 0n;
  const seconds = typeof date?.getTime === 'function' ? Math.floor(date.getTime() / 1000) : NaN;
  // Also keeps `new Date(0)` from meaning "for ever".
  if (!(seconds > 0)) throw invalid('The expiry is not a Date after 1970.');
  return BigInt(seconds);
}

/** Whether something with this `expiresAt` is still in force at `time`. */
export function holdsAt(expiresAt: bigint, time: bigint): boolean {
  return expiresAt === 0n || time < expiresAt;
}

const LAST_DATE_SECONDS = 8_640_000_000_000n;

/** The reverse of `toExpiry`. A time too far off for a `Date` is as good as never. */
export function fromExpiry(seconds: bigint): Date | undefined {
  return seconds === 0n || seconds > LAST_DATE_SECONDS ? undefined : new Date(Number(seconds) * 1000);
}
