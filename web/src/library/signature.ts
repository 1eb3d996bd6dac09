/** Wallets encode one signature in several ways, and SessionAuth takes only one of them. */

import {
  concat,
  hexToBigInt,
  isAddressEqual,
  isErc6492Signature,
  parseErc6492Signature,
  numberToHex,
  recoverAddress,
  size,
  slice,
  type Address,
  type Hex,
} from 'viem';
import { RosterError } from './errors.ts';

export const CURVE_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;

const COMPACT_BYTES = 64;
/** With EIP-155's `v`, which holds a chain id. */
const LONGEST_BYTES = 73;

/** The signature as 65 bytes with a low `s` and a `v` of 27 or 28, if `signer`'s own key made it. */
async function byKey(signature: Hex, digest: Hex, signer: Address): Promise<Hex | undefined> {
  const length = size(signature);
  if (length < COMPACT_BYTES || length > LONGEST_BYTES) return undefined;
  const word = hexToBigInt(slice(signature, 32, 64));
  // ERC-2098 keeps the parity in the top bit of `s`.
  const s = length === COMPACT_BYTES ? BigInt.asUintN(255, word) : word;
  if (s >= CURVE_ORDER) return undefined;
  const lowS = numberToHex(s > CURVE_ORDER / 2n ? CURVE_ORDER - s : s, { size: 32 });
  for (const v of ['0x1b', '0x1c'] as const) {
    const candidate = concat([slice(signature, 0, 32), lowS, v]);
    const recovered = await recoverAddress({ hash: digest, signature: candidate }).catch(() => undefined);
    if (recovered && isAddressEqual(recovered, signer)) return candidate;
  }
  return undefined;
}

/** Puts a key's signature in the contract's form. Any other stays as it is: a contract wallet gives its bytes their meaning. */
export async function normalizeSignature(signature: Hex, digest: Hex, signer: Address): Promise<Hex> {
  return (await byKey(signature, digest, signer)) ?? signature;
}

function unwrapped(signature: Hex): Hex | undefined {
  try {
    return isErc6492Signature(signature) ? parseErc6492Signature(signature).signature : undefined;
  } catch {
    return undefined;
  }
}

/** Also takes off ERC-6492's wrapper. That is for an account which may not exist yet, and the contract can only ask one that does. */
export async function inContractsForm(
  signature: Hex,
  digest: Hex,
  signer: Address,
  isDeployed: () => Promise<boolean>,
): Promise<Hex> {
  const inner = unwrapped(signature.toLowerCase() as Hex);
  const own = await byKey(inner ?? signature, digest, signer);
  if (own || inner === undefined) return own ?? signature;
  if (await isDeployed()) return inner;
  const message = `The account ${signer} is not deployed yet. Send any transaction from it, then approve again.`;
  throw new RosterError('bad-signature', message, { reason: 'InvalidSignature' });
}
