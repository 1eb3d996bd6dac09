/** Making keys, locking them with a passkey or a passphrase, and unlocking them for one use. */

import type { Address, Hex } from 'viem';
import { generatePrivateKey, privateKeyToAddress } from 'viem/accounts';
import { decryptKey, encryptKey } from '../keystore.ts';
import { changeKey, loadKeys, storeKey, type PasskeyLock, type StoredKey } from './keyring.ts';
import { createPasskey, openPasskey, type Passkey } from './passkey.ts';
import { deriveKey, sealKey, unsealKey } from './secrets.ts';

export type Lock = 'passkey' | { passphrase: string };

export const DEFAULT_LABEL = 'My key';
export const MIN_PASSPHRASE_LENGTH = 8;

type Details = Pick<StoredKey, 'label' | 'guest' | 'backedUp'>;

async function decrypted({ address, keystore, passkey }: StoredKey, lock: Lock): Promise<Hex | undefined> {
  if (lock !== 'passkey') return keystore && decryptKey(keystore, lock.passphrase);
  if (!passkey) return undefined;
  const { secret, synced } = await openPasskey(passkey.id);
  if (synced !== passkey.synced) changeKey(address, { passkey: { ...passkey, synced } });
  return passkey.sealed ? unsealKey(passkey.sealed, address, secret) : deriveKey(secret);
}

export async function unlock(key: StoredKey, lock: Lock): Promise<Hex> {
  const privateKey = await decrypted(key, lock);
  if (privateKey && privateKeyToAddress(privateKey) === key.address) return privateKey;
  throw new Error(
    lock === 'passkey'
      ? 'The passkey did not give this key. Use it on the device that made it, or import the key’s backup.'
      : 'The stored key is damaged. Import its backup.',
  );
}

export function checkNewPassphrase(passphrase: string): void {
  if (passphrase.length < MIN_PASSPHRASE_LENGTH)
    throw new Error(`Choose a passphrase of at least ${MIN_PASSPHRASE_LENGTH} characters.`);
}

/** A passkey that this device uses already, so that a user does not collect one for each key. */
function lockingPasskey(address?: Address): Promise<Passkey> {
  const locked = loadKeys().filter((key) => key.passkey);
  const known = (locked.find((key) => key.address === address) ?? locked[0])?.passkey;
  return known ? openPasskey(known.id) : createPasskey('Unlocks the keys on one device', 'lock');
}

/** The passkey that a key comes from needs nothing sealed. */
async function lockedWith({ id, synced, secret }: Passkey, privateKey: Hex): Promise<PasskeyLock> {
  if ((await deriveKey(secret)) === privateKey) return { id, synced };
  return { id, synced, sealed: await sealKey(privateKey, secret) };
}

/** Locks and stores a key. Those with a passphrase share one, which the first of them sets. */
export async function addKey(privateKey: Hex, details: Details, lock: Lock): Promise<Address> {
  const key = { ...details, address: privateKeyToAddress(privateKey) };
  if (lock === 'passkey') {
    storeKey({ ...key, passkey: await lockedWith(await lockingPasskey(key.address), privateKey) });
  } else {
    const first = loadKeys().find((other) => other.keystore);
    if (first) await unlock(first, lock);
    else checkNewPassphrase(lock.passphrase);
    storeKey({ ...key, keystore: await encryptKey(privateKey, lock.passphrase) });
  }
  return key.address;
}

async function storeDerived({ id, synced, secret }: Passkey, label: string): Promise<Hex> {
  const privateKey = await deriveKey(secret);
  const address = privateKeyToAddress(privateKey);
  storeKey({ address, label, guest: false, backedUp: false, passkey: { id, synced } });
  return privateKey;
}

/** Makes and stores a key. It is returned, so that the same touch can also sign. */
export async function createKey(label: string, lock: Lock): Promise<Hex> {
  // No passkey is made for a keyring that could not take its key.
  loadKeys();
  if (lock === 'passkey') return storeDerived(await createPasskey(label, 'source'), label);
  const privateKey = generatePrivateKey();
  await addKey(privateKey, { label, guest: false, backedUp: false }, lock);
  return privateKey;
}

/** Brings back the key of a passkey that the user chooses. */
export async function recoverKey(): Promise<Address> {
  const passkey = await openPasskey();
  if (!passkey.isSource) {
    throw new Error(
      'That passkey holds no key: it only unlocked keys that another browser stored. ' +
        'Choose another, import a backup, or open your invitation again.',
    );
  }
  return privateKeyToAddress(await storeDerived(passkey, DEFAULT_LABEL));
}

/** Lets a passkey unlock every key that has only the passphrase, which goes on working. */
export async function addPasskey(passphrase: string): Promise<void> {
  const keys = loadKeys().filter((key) => !key.passkey);
  const privateKeys = await Promise.all(keys.map((key) => unlock(key, { passphrase })));
  const passkey = await lockingPasskey();
  for (const privateKey of privateKeys)
    changeKey(privateKeyToAddress(privateKey), { passkey: await lockedWith(passkey, privateKey) });
}

/** The passphrase must prove itself first: whoever has used a passkey for months may have forgotten it. */
export async function dropPasskey(key: StoredKey, passphrase: string): Promise<void> {
  await unlock(key, { passphrase });
  changeKey(key.address, { passkey: undefined });
}
