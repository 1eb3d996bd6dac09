/** Keys encrypted as Web3 Secret Storage, version 3: the files that `roster`, Foundry and wallets read. */

import * as Keystore from 'ox/Keystore';
import { pad, type Hex } from 'viem';
import { privateKeyToAddress } from 'viem/accounts';

/** `address` is in lower case and has no 0x, as in the files. */
export type EncryptedKey = Keystore.Keystore & { address?: string };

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

async function decryptWith(encrypted: EncryptedKey, password: string): Promise<Hex | undefined> {
  const { kdf, kdfparams } = encrypted.crypto;
  // `toKeyAsync` would compute PBKDF2 in JavaScript, at a tenth of the speed.
  const key =
    kdf === 'pbkdf2' && 'c' in kdfparams
      ? (await Keystore.pbkdf2Async({ password, iterations: kdfparams.c, salt: `0x${kdfparams.salt}` }))[0]
      : await Keystore.toKeyAsync(encrypted, { password });
  try {
    return Keystore.decrypt(encrypted, key);
  } catch {
    return undefined;
  }
}

export async function decryptKey(encrypted: EncryptedKey, password: string): Promise<Hex> {
  // ethers normalises a password before it encrypts; other tools take it as typed.
  for (const spelling of new Set([password, password.normalize('NFKC')])) {
    const plain = await decryptWith(encrypted, spelling);
    if (plain === undefined) continue;
    // Early Geth dropped a key's leading zeros.
    const privateKey = pad(plain);
    // The MAC does not cover the IV, so a damaged file can open as some other account.
    const account = privateKeyToAddress(privateKey);
    if (encrypted.address !== undefined && `0x${encrypted.address}` !== account.toLowerCase())
      throw new Error(`That keystore is damaged: it names 0x${encrypted.address}, but opens as ${account}.`);
    return privateKey;
  }
  throw new WrongPassphrase('That passphrase is wrong.');
}

/** A file's text. Windows editors and PowerShell write a byte order mark, and often UTF-16. */
export function fileText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const littleEndian = (first === 0xff && second === 0xfe) || second === 0;
  const bigEndian = (first === 0xfe && second === 0xff) || first === 0;
  return new TextDecoder(littleEndian ? 'utf-16le' : bigEndian ? 'utf-16be' : 'utf-8').decode(bytes);
}

type Fields = Record<string, unknown>;

/** Tools differ in the case of names: ethers writes "Crypto". */
function fieldsOf(value: unknown): Fields {
  return Object.fromEntries(Object.entries(value ?? {}).map(([name, field]) => [name.toLowerCase(), field]));
}

function hexField(value: unknown, name: string, fits: (bytes: number) => boolean): string {
  const digits = typeof value === 'string' ? value.toLowerCase().replace(/^0x/, '') : '';
  if (/^([0-9a-f]{2})+$/.test(digits) && fits(digits.length / 2)) return digits;
  throw new Error(`That keystore is damaged: its "${name}" is missing or malformed.`);
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) > 0;
}

function derivation(kdf: unknown, fields: Fields): Pick<EncryptedKey['crypto'], 'kdf' | 'kdfparams'> {
  const { c, prf, n, r, p } = fields;
  const common = { dklen: 32, salt: hexField(fields.salt, 'salt', () => true) };
  if (kdf === 'pbkdf2' && prf === 'hmac-sha256' && isCount(c) && c <= MAX_ITERATIONS)
    return { kdf, kdfparams: { ...common, c, prf } };
  if (kdf === 'scrypt' && isCount(n) && isCount(r) && isCount(p) && n * r * p <= MAX_SCRYPT_WORK)
    return { kdf, kdfparams: { ...common, n, r, p } };
  throw new Error('That keystore is protected in a way that is too slow, or unknown, here.');
}

/** Reads a keystore file, and refuses one that could not be opened whatever the passphrase. */
export function parseKeystore(text: string): EncryptedKey {
  let file: Fields = {};
  try {
    file = fieldsOf(JSON.parse(text.trim()));
  } catch {
    // Reported below.
  }
  const { cipher, cipherparams, ciphertext, mac, kdf, kdfparams } = fieldsOf(file.crypto);
  if (file.version !== 3 || typeof cipher !== 'string')
    throw new Error('That file is not a key backup (a keystore of version 3).');
  if (cipher !== 'aes-128-ctr')
    throw new Error(`That keystore's cipher is "${cipher.slice(0, 32)}". Only aes-128-ctr can be opened.`);
  return {
    version: 3,
    id: typeof file.id === 'string' ? file.id : '',
    address: file.address ? hexField(file.address, 'address', (bytes) => bytes === 20) : undefined,
    crypto: {
      cipher,
      cipherparams: { iv: hexField(fieldsOf(cipherparams).iv, 'iv', (bytes) => bytes === 16) },
      ciphertext: hexField(ciphertext, 'ciphertext', (bytes) => bytes >= 30 && bytes <= 32),
      mac: hexField(mac, 'mac', (bytes) => bytes === 32),
      ...derivation(kdf, fieldsOf(kdfparams)),
    },
  };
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
