/** Keys encrypted as Web3 Secret Storage, version 3: the files that `roster`, Foundry and wallets read. */

import * as Keystore from 'ox/Keystore';
import type { Hex } from 'viem';
import { privateKeyToAddress } from 'viem/accounts';

export type EncryptedKey = Keystore.Keystore;

/** PBKDF2 rather than scrypt because browsers run it natively, and it is paid at every approval. */
const ITERATIONS = 600_000;
/** Past these, an imported file would freeze a phone. Geth's standard scrypt is half the first. */
const MAX_SCRYPT_WORK = 2 ** 22;
const MAX_ITERATIONS = 5_000_000;

export class WrongPassphrase extends Error {}

export async function encryptKey(privateKey: Hex, password: string): Promise<EncryptedKey> {
  const [key, options] = await Keystore.pbkdf2Async({ password, iterations: ITERATIONS });
  return Keystore.encrypt(privateKey, key, options);
}

export async function decryptKey(encrypted: EncryptedKey, password: string): Promise<Hex> {
  const { kdf, kdfparams } = encrypted.crypto;
  // `toKeyAsync` would compute PBKDF2 in JavaScript, at a tenth of the speed.
  const key =
    kdf === 'pbkdf2' && 'c' in kdfparams
      ? (await Keystore.pbkdf2Async({ password, iterations: kdfparams.c, salt: `0x${kdfparams.salt}` }))[0]
      : await Keystore.toKeyAsync(encrypted, { password });
  try {
    return Keystore.decrypt(encrypted, key);
  } catch (cause) {
    throw new WrongPassphrase('That passphrase is wrong.', { cause });
  }
}

function isHexField(value: unknown): boolean {
  return typeof value === 'string' && /^([0-9a-f]{2})+$/i.test(value);
}

/** Reads a keystore file, and refuses one that could not be opened whatever the passphrase. */
export function parseKeystore(text: string): EncryptedKey {
  let file: Partial<EncryptedKey> & { Crypto?: EncryptedKey['crypto'] };
  try {
    file = { ...(JSON.parse(text.trim()) as object) };
  } catch {
    file = {};
  }
  const crypto = file.crypto ?? file.Crypto;
  const hexFields = [crypto?.ciphertext, crypto?.mac, crypto?.cipherparams?.iv, crypto?.kdfparams?.salt];
  if (file.version !== 3 || crypto?.cipher !== 'aes-128-ctr' || !hexFields.every(isHexField)) {
    throw new Error('That file is not a key backup (a keystore of version 3).');
  }
  const { kdf, kdfparams } = crypto;
  const affordable =
    'c' in kdfparams
      ? kdf === 'pbkdf2' && kdfparams.c <= MAX_ITERATIONS
      : kdf === 'scrypt' && kdfparams.n * kdfparams.r * kdfparams.p <= MAX_SCRYPT_WORK;
  if (!affordable) throw new Error('That keystore is protected in a way that is too slow, or unknown, here.');
  return { version: 3, id: file.id ?? '', crypto };
}

/** A private key as people paste it: with or without 0x, in either case, with space around it. */
export function parsePrivateKey(text: string): Hex {
  const privateKey: Hex = `0x${text.trim().toLowerCase().replace(/^0x/, '')}`;
  try {
    privateKeyToAddress(privateKey);
    return privateKey;
  } catch {
    throw new Error('That is not a private key, which has 64 hexadecimal digits.');
  }
}
