/** What is made from a passkey's secret: a signing key, and the encryption of other keys. */

import { bytesToHex, concat, hexToBytes, type Address, type Hex } from 'viem';
import { privateKeyToAddress } from 'viem/accounts';

type Secret = Uint8Array<ArrayBuffer>;

const NONCE_BYTES = 12;

function bytes(hex: Hex): Secret {
  return new Uint8Array(hexToBytes(hex));
}

/** HKDF-SHA-256 with no salt. Each use has a label of its own, so no result tells of another. */
async function expand(secret: Secret, label: string): Promise<Secret> {
  const material = await crypto.subtle.importKey('raw', secret, 'HKDF', false, ['deriveBits']);
  const info = new TextEncoder().encode(label);
  const hkdf = { name: 'HKDF', hash: 'SHA-256', salt: new Uint8Array(), info };
  return new Uint8Array(await crypto.subtle.deriveBits(hkdf, material, 256));
}

export async function deriveKey(secret: Secret): Promise<Hex> {
  return bytesToHex(await expand(secret, 'Roster signing key'));
}

async function cipherKey(secret: Secret): Promise<CryptoKey> {
  const raw = await expand(secret, 'Roster sealing key');
  return crypto.subtle.importKey('raw', raw, 'AES-GCM', false, ['encrypt', 'decrypt']);
}

/** The nonce, then the key under AES-256-GCM, bound to its address. */
export async function sealKey(privateKey: Hex, secret: Secret): Promise<Hex> {
  const iv = crypto.getRandomValues(new Uint8Array(NONCE_BYTES));
  const gcm = { name: 'AES-GCM', iv, additionalData: bytes(privateKeyToAddress(privateKey)) };
  const encrypted = await crypto.subtle.encrypt(gcm, await cipherKey(secret), bytes(privateKey));
  return bytesToHex(concat([iv, new Uint8Array(encrypted)]));
}

/** `undefined` if it was not sealed with this secret, for this address. */
export async function unsealKey(sealed: Hex, address: Address, secret: Secret): Promise<Hex | undefined> {
  const all = bytes(sealed);
  const gcm = { name: 'AES-GCM', iv: all.slice(0, NONCE_BYTES), additionalData: bytes(address) };
  return crypto.subtle.decrypt(gcm, await cipherKey(secret), all.slice(NONCE_BYTES)).then(
    (plain) => bytesToHex(new Uint8Array(plain)),
    () => undefined,
  );
}
