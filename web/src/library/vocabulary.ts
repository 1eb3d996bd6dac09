/** The numbers that the contracts give a meaning to: rights, group types and special hashes. */

import { isAddress, zeroHash, type Address, type Hex } from 'viem';
import { RosterError } from './errors.ts';

export const READ = 1;
export const WRITE = 2;
/** What an owner holds. The 30 bits above `WRITE` belong to the application. */
export const ALL_RIGHTS = 0xffff_ffff;

/** As `contentHash`, a write deletes; as `previousHash`, the file must not exist yet. */
export const NO_CONTENT: Hex = zeroHash;
/** As `previousHash`, a write replaces whatever is there. */
export const ANY_CONTENT: Hex = `0x${'f'.repeat(64)}`;

/** In the order of their numbers on chain. */
export const GROUP_TYPES = ['public', 'anonymous', 'owner-defined', 'user-defined'] as const;
export type GroupType = (typeof GROUP_TYPES)[number];

/** Returns `rights` as a `uint32`. JavaScript's `|` and `<<` make the top bit a sign, so that is undone. */
export function checkedRights(rights: number): number {
  if (!Number.isInteger(rights) || rights < -(2 ** 31) || rights > ALL_RIGHTS) {
    throw new RosterError('invalid-input', `Rights are 32 bits, such as READ | WRITE, and not ${rights}.`);
  }
  return rights >>> 0;
}

export function checkedAddress(address: string): Address {
  if (isAddress(address)) return address;
  const problem = isAddress(address, { strict: false })
    ? 'has a wrong checksum, so it was probably mistyped'
    : 'is not an address: that is 0x and 40 hexadecimal digits';
  throw new RosterError('invalid-input', `"${String(address).slice(0, 64)}" ${problem}.`);
}

/** A date as the contracts' `expiresAt`, where 0 means never. */
export function toExpiry(date: Date | undefined): bigint {
  if (date === undefined) return 0n;
  const seconds = Math.floor(date.getTime() / 1000);
  // Also keeps `new Date(0)` from meaning "for ever".
  if (!(seconds > 0)) throw new RosterError('invalid-input', 'The expiry is not a date after 1970.');
  return BigInt(seconds);
}

const LAST_DATE_SECONDS = 8_640_000_000_000n;

/** The reverse of `toExpiry`. A time too far off for a `Date` is as good as never. */
export function fromExpiry(seconds: bigint): Date | undefined {
  return seconds === 0n || seconds > LAST_DATE_SECONDS ? undefined : new Date(Number(seconds) * 1000);
}
