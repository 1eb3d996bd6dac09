/** Addresses as people paste them. */

import { getAddress, isAddress, type Address } from 'viem';
import { invalid } from './errors.ts';
import { quoted } from './text.ts';

/** ERC-3770's short names, which Safe and others put before an address. */
const CHAIN_PREFIXES = new Map([
  ['arb1', 42161],
  ['arb-nova', 42170],
  ['arb-sep', 421614],
]);

/** By ERC-3770's `arb1:0x…`, CAIP-10's `eip155:42161:0x…` or ERC-681's `ethereum:0x…@42161`. */
function chainNamed(prefix: string, suffix: string | undefined): number | undefined {
  if (suffix !== undefined) return prefix === 'ethereum' ? Number(suffix) : undefined;
  return CHAIN_PREFIXES.get(prefix) ?? Number(/^eip155:(\d+)$/.exec(prefix)?.[1]);
}

/** Reads an address. One with a chain's prefix, such as `arb1:0x…`, must be of the chain `chainId`. */
export function checkedAddress(address: string, chainId?: number): Address {
  const refuse = (problem: string): Error => invalid(`${quoted(address)} ${problem}.`);
  const typed = typeof address === 'string' ? address.trim() : '';
  const [, prefix, bare = typed, suffix] = /^([\w:-]+):\s*(0x\w*)(?:@(\d+|0x[\da-f]+))?$/i.exec(typed) ?? [];
  // A wallet's QR code says "ethereum" on every chain.
  if (prefix !== undefined && (prefix.toLowerCase() !== 'ethereum' || suffix !== undefined)) {
    if (chainId === undefined)
      throw refuse("has a chain's prefix, which cannot be checked here: leave it out");
    if (chainNamed(prefix.toLowerCase(), suffix) !== chainId) {
      throw refuse(`is marked as an address on ${quoted(suffix ?? prefix)}, and this is chain ${chainId}`);
    }
  }
  if (!/^0x[\da-f]{40}$/i.test(bare)) throw refuse('is not an address: that is 0x and 40 hexadecimal digits');
  const hex = `0x${bare.slice(2)}`;
  if (isAddress(hex)) return hex;
  // Capitals alone carry no checksum.
  if (!/[a-f]/.test(hex)) return getAddress(hex.toLowerCase());
  throw refuse('has a wrong checksum, so it was probably mistyped');
}
