/** The keys that can sign on a chain. */

import type { Address, LocalAccount } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import type { RosterError } from '../../library/index.ts';
import type { TrustedChain } from '../config.ts';
import { loadKeys, type StoredKey } from '../keys/keyring.ts';
import { unlock, type Lock } from '../keys/locks.ts';

export interface Signer {
  address: Address;
  label: string;
  /** Absent for the sample key, which has no lock. */
  stored?: StoredKey;
  unlock: (lock: Lock) => Promise<LocalAccount>;
  /** Why the contract would refuse this signer now. */
  obstacle?: RosterError;
}

export function storedSigners(): Signer[] {
  return loadKeys().map((stored) => ({
    address: stored.address,
    label: stored.label,
    stored,
    unlock: async (lock) => privateKeyToAccount(await unlock(stored, lock)),
  }));
}

export function signersOn({ sampleKey }: TrustedChain): Signer[] {
  if (!sampleKey) return storedSigners();
  const sample = privateKeyToAccount(sampleKey);
  const unlocked = (): Promise<LocalAccount> => Promise.resolve(sample);
  return [...storedSigners(), { address: sample.address, label: 'Sample member', unlock: unlocked }];
}
