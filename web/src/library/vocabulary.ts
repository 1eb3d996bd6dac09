/** The numbers that the contracts give a meaning to: rights, group types and special hashes. */

import { isAddress, zeroHash, type Address, type Hex } from 'viem';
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

/** ERC-3770's short names, which Safe and others put before an address. */
const CHAIN_PREFIXES = new Map([
  ['arb1', 42161],
  ['arb-nova', 42170],
  ['arb-sep', 421614],
]);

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

/** By ERC-3770's `arb1:0x…`, CAIP-10's `eip155:42161:0x…` or ERC-681's `ethereum:0x…@42161`. */
function chainNamed(prefix: string, suffix: string | undefined): number | undefined {
  if (suffix !== undefined) return prefix === 'ethereum' ? Number(suffix) : undefined;
  return CHAIN_PREFIXES.get(prefix) ?? Number(/^eip155:(\d+)$/.exec(prefix)?.[1]);
}

/** Reads an address. One with a chain's prefix, such as `arb1:0x…`, must be of the chain `chainId`. */
export function checkedAddress(address: string, chainId?: number): Address {
  const refuse = (problem: string): Error => invalid(`"${String(address).slice(0, 64)}" ${problem}.`);
  if (/^(0x)?[\da-f]{64}$/i.test(address)) {
    throw invalid('This is not an address: it has 64 hexadecimal digits, like a private key or a hash.');
  }
  const [, prefix, bare = address, suffix] = /^([\w:-]+):(0x\w*)(?:@(\d+))?$/.exec(address) ?? [];
  if (prefix !== undefined) {
    if (chainId === undefined)
      throw refuse("has a chain's prefix, which cannot be checked here: leave it out");
    if (chainNamed(prefix.toLowerCase(), suffix) !== chainId) {
      throw refuse(`is marked as an address on "${suffix ?? prefix}", and this is chain ${chainId}`);
    }
  }
  if (typeof bare === 'string' && isAddress(bare)) return bare;
  throw refuse(
    isAddress(String(bare), { strict: false })
      ? 'has a wrong checksum, so it was probably mistyped'
      : 'is not an address: that is 0x and 40 hexadecimal digits',
  );
}

/** A date as the contracts' `expiresAt`, where 0 means never. */
export function toExpiry(date: Date | undefined): bigint {
  if (date === undefined) return 0n;
  const seconds = typeof date?.getTime === 'function' ? Math.floor(date.getTime() / 1000) : NaN;
  // Also keeps `new Date(0)` from meaning "for ever".
  if (!(seconds > 0)) throw invalid('The expiry is not a Date after 1970.');
  return BigInt(seconds);
}

const LAST_DATE_SECONDS = 8_640_000_000_000n;

/** The reverse of `toExpiry`. A time too far off for a `Date` is as good as never. */
export function fromExpiry(seconds: bigint): Date | undefined {
  return seconds === 0n || seconds > LAST_DATE_SECONDS ? undefined : new Date(Number(seconds) * 1000);
}
