/** Wallets encode one signature in several ways, and SessionAuth takes only one of them. */

import {
  concat,
  hexToBigInt,
  isAddressEqual,
  numberToHex,
  recoverAddress,
  size,
  slice,
  type Address,
  type Hex,
} from 'viem';

export const CURVE_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;

const COMPACT_BYTES = 64;
/** With EIP-155's `v`, which holds a chain id. */
const LONGEST_BYTES = 73;

/**
 * A signature of `digest` by `signer`'s key, as 65 bytes with a low `s` and a `v` of 27 or 28.
 * Any other is returned as it is, since a contract wallet may give its bytes a meaning of its own.
 */
export async function normalizeSignature(signature: Hex, digest: Hex, signer: Address): Promise<Hex> {
  const length = size(signature);
  if (length < COMPACT_BYTES || length > LONGEST_BYTES) return signature;
  const word = hexToBigInt(slice(signature, 32, 64));
  // ERC-2098 keeps the parity in the top bit of `s`.
  const s = length === COMPACT_BYTES ? BigInt.asUintN(255, word) : word;
  if (s >= CURVE_ORDER) return signature;
  const lowS = numberToHex(s > CURVE_ORDER / 2n ? CURVE_ORDER - s : s, { size: 32 });
  for (const v of ['0x1b', '0x1c'] as const) {
    const candidate = concat([slice(signature, 0, 32), lowS, v]);
    const recovered = await recoverAddress({ hash: digest, signature: candidate }).catch(() => undefined);
    if (recovered && isAddressEqual(recovered, signer)) return candidate;
  }
  return signature;
}
