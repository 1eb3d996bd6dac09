/** The keys on this device. Each is stored encrypted, and decrypted for one signature at a time. */

import type { Address, Hex, LocalAccount } from 'viem';
import { privateKeyToAccount, privateKeyToAddress } from 'viem/accounts';
import { decryptKey, encryptKey, type EncryptedKey } from './keystore.ts';

export interface StoredKey {
  address: Address;
  label: string;
  guest: boolean;
  backedUp: boolean;
  keystore: EncryptedKey;
}

export const MIN_PASSPHRASE_LENGTH = 8;

const STORAGE_KEY = 'roster.keyring';
const VERSION = 1;

/** Throws for what it cannot read, so that nothing is ever saved over it. */
export function loadKeys(): StoredKey[] {
  const text = localStorage.getItem(STORAGE_KEY);
  if (text === null) return [];
  let stored: { version?: number; keys?: StoredKey[] } = {};
  try {
    stored = { ...(JSON.parse(text) as object) };
  } catch {
    // Reported below.
  }
  if ((stored.version ?? 0) > VERSION) {
    throw new Error('Your keys were saved by a newer authenticator than this one. They are untouched.');
  }
  if (!Array.isArray(stored.keys))
    throw new Error('The keys saved in this browser are damaged. They are untouched.');
  return stored.keys;
}

/** Reads just before it writes, since the camera opens a new tab for every code. */
function update(change: (keys: StoredKey[]) => StoredKey[]): void {
  localStorage.setItem(STORAGE_KEY, JSON.stringify({ version: VERSION, keys: change(loadKeys()) }));
}

export async function unlock(key: StoredKey, passphrase: string): Promise<LocalAccount> {
  const account = privateKeyToAccount(await decryptKey(key.keystore, passphrase));
  if (account.address !== key.address)
    throw new Error('The stored key is damaged. Remove it, then import its backup.');
  return account;
}

/** Encrypts and stores a key. All keys share one passphrase, which the first one sets. */
export async function addKey(
  privateKey: Hex,
  details: Pick<StoredKey, 'label' | 'guest' | 'backedUp'>,
  passphrase: string,
): Promise<Address> {
  const [first] = loadKeys();
  if (first) await unlock(first, passphrase);
  else if (passphrase.length < MIN_PASSPHRASE_LENGTH) {
    throw new Error(`Choose a passphrase of at least ${MIN_PASSPHRASE_LENGTH} characters.`);
  }
  const address = privateKeyToAddress(privateKey);
  const key = { ...details, address, keystore: await encryptKey(privateKey, passphrase) };
  update((keys) => (keys.some((other) => other.address === address) ? keys : [...keys, key]));
  // Asks the browser not to clear the keys when it is short of space.
  void navigator.storage?.persist?.();
  return address;
}

export function markBackedUp(address: Address): void {
  update((keys) => keys.map((key) => (key.address === address ? { ...key, backedUp: true } : key)));
}

export function removeKey(address: Address): void {
  update((keys) => keys.filter((key) => key.address !== address));
}
