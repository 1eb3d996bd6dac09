/** The passphrase fields, marked up so that a password manager saves and fills them. */

import type { VNode } from 'preact';
import { Input, textOf } from '../../ui/forms.tsx';
import { loadKeys, MIN_PASSPHRASE_LENGTH } from '../keyring.ts';

export function CurrentPassphrase(): VNode {
  return (
    <Input label="Passphrase" name="passphrase" type="password" autocomplete="current-password" required />
  );
}

/** Asks for this device's passphrase, or has one chosen if it has no key yet. */
export function PassphraseForNewKey(): VNode {
  if (loadKeys().length > 0) return <CurrentPassphrase />;
  const field = { type: 'password', autocomplete: 'new-password', required: true } as const;
  return (
    <>
      <Input
        {...field}
        label="Choose a passphrase"
        name="passphrase"
        hint={`At least ${MIN_PASSPHRASE_LENGTH} characters. It encrypts your keys, and nobody can reset it.`}
      />
      <Input {...field} label="Repeat it" name="repeated" />
    </>
  );
}

export function passphraseOf(fields: FormData): string {
  const passphrase = textOf(fields, 'passphrase');
  if (fields.has('repeated') && textOf(fields, 'repeated') !== passphrase) {
    throw new Error('The two passphrases differ.');
  }
  return passphrase;
}
