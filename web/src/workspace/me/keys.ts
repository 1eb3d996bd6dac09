/** The keys and the pass that this browser holds for a group. */

import { isAddress, type Address, type Hex } from 'viem';
import { recall, recallJson, remember } from '../remember.ts';

export interface StoredKey {
  privateKey: Hex;
  /** `asked` is a sign-in that is not known to be approved. It is kept, since a phone may unload the page meanwhile. */
  kind: 'asked' | 'signIn' | 'guest';
}

function slot(what: string, group: Address): string {
  return `${what}.${group.toLowerCase()}`;
}

/** Newest first. */
export function storedKeys(group: Address): StoredKey[] {
  const keys = recallJson(slot('keys', group));
  if (!Array.isArray(keys)) return [];
  return (keys as (StoredKey | null)[]).filter((key): key is StoredKey =>
    /^0x[\da-f]{64}$/i.test(String(key?.privateKey)),
  );
}

export function forgetKeys(group: Address, unwanted: (key: StoredKey) => boolean): void {
  const kept = storedKeys(group).filter((key) => !unwanted(key));
  remember(slot('keys', group), kept.length > 0 ? JSON.stringify(kept) : undefined);
}

export function storeKey(group: Address, key: StoredKey): void {
  const others = storedKeys(group).filter(({ privateKey }) => privateKey !== key.privateKey);
  remember(slot('keys', group), JSON.stringify([key, ...others]));
}

/** The secret that lets this browser see the group's names. */
export function storedPass(group: Address): string | undefined {
  return recall(slot('pass', group));
}

export function storePass(group: Address, pass: string | undefined): void {
  remember(slot('pass', group), pass);
}

/** An invitation that is asked for and not yet handed over. A phone may unload the page while its user approves. */
export interface Unsent {
  link: string;
  guest: Address;
  askedAt: number;
}

export function storedUnsent(group: Address): Unsent | undefined {
  const unsent = recallJson(slot('unsent', group)) as Unsent | null | undefined;
  return unsent && isAddress(unsent.guest) ? unsent : undefined;
}

export function storeUnsent(group: Address, unsent: Unsent | undefined): void {
  remember(slot('unsent', group), JSON.stringify(unsent));
}
