/** The keys on this device, as they are stored. None can be used without its passphrase or its passkey. */

import { isAddress, type Address, type Hex } from 'viem';
import type { EncryptedKey } from '../keystore.ts';

export interface PasskeyLock {
  /** The credential's id. */
  id: Hex;
  /** Whether the passkey's provider said that it keeps a copy away from this device. */
  synced: boolean;
  /** The key, encrypted under the passkey. Absent if the key is derived from the passkey. */
  sealed?: Hex;
}

/** It has a `keystore`, a `passkey` or both. */
export interface StoredKey {
  address: Address;
  label: string;
  guest: boolean;
  backedUp: boolean;
  keystore?: EncryptedKey;
  passkey?: PasskeyLock;
}

const STORAGE_KEY = 'roster.keyring';
/** Version 2 adds `passkey`. A keyring without one is still written as version 1, which older pages read. */
const VERSION = 2;

function isStoredKey(key: Partial<StoredKey> | null): boolean {
  return isAddress(String(key?.address)) && typeof key?.label === 'string' && !!(key.keystore ?? key.passkey);
}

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
  if (!Array.isArray(stored.keys) || !stored.keys.every(isStoredKey))
    throw new Error('The keys saved in this browser are damaged. They are untouched.');
  return stored.keys;
}

/** Reads just before it writes, since the camera opens a new tab for every code. */
function update(change: (keys: StoredKey[]) => StoredKey[]): void {
  const keys = change(loadKeys());
  // One such key would make the whole keyring unreadable.
  if (!keys.every(isStoredKey)) throw new Error('That would leave a key with no way to unlock it.');
  const version = keys.some((key) => key.passkey) ? VERSION : 1;
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify({ version, keys }));
  } catch (cause) {
    throw new Error('This browser’s storage is full or turned off, so nothing was saved.', { cause });
  }
}

export function changeKey(address: Address, change: Partial<StoredKey>): void {
  update((keys) => keys.map((key) => (key.address === address ? { ...key, ...change } : key)));
}

/** A key that is here already keeps its name, and gains the new way to unlock it. */
export function storeKey(key: StoredKey): void {
  const merged = (old: StoredKey): StoredKey => ({
    ...old,
    backedUp: old.backedUp || key.backedUp,
    keystore: key.keystore ?? old.keystore,
    passkey: key.passkey ?? old.passkey,
  });
  update((keys) =>
    keys.some((old) => old.address === key.address)
      ? keys.map((old) => (old.address === key.address ? merged(old) : old))
      : [...keys, key],
  );
  // Asks the browser not to clear the keys when it is short of space.
  void navigator.storage?.persist?.();
}

export function removeKey(address: Address): void {
  update((keys) => keys.filter((key) => key.address !== address));
}

/** Whether the key's passkey alone brings it back. */
export function isDerived({ passkey }: StoredKey): boolean {
  return passkey !== undefined && passkey.sealed === undefined;
}

/** Whether losing this device would lose the key. A guest's is in the invitation. */
export function needsBackup(key: StoredKey): boolean {
  return !key.guest && !key.backedUp && !(isDerived(key) && key.passkey?.synced);
}
