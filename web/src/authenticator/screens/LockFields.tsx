/** How a form locks or unlocks a key: by passkey, which needs no field, or by passphrase. */

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Button, Input, textOf } from '../../ui/forms.tsx';
import { loadKeys, type StoredKey } from '../keys/keyring.ts';
import { MIN_PASSPHRASE_LENGTH, type Lock } from '../keys/locks.ts';
import { passkeySupport } from '../keys/passkey.ts';

/** These fields are marked up so that a password manager saves and fills them. */
export function CurrentPassphrase(): VNode {
  return (
    <Input label="Passphrase" name="passphrase" type="password" autocomplete="current-password" required />
  );
}

export function NewPassphrase({ protects }: { protects: string }): VNode {
  const field = { type: 'password', autocomplete: 'new-password', required: true } as const;
  return (
    <>
      <Input
        {...field}
        label="Choose a passphrase"
        name="passphrase"
        hint={`At least ${MIN_PASSPHRASE_LENGTH} characters. It encrypts ${protects}, and nobody can reset it.`}
      />
      <Input {...field} label="Repeat it" name="repeated" />
    </>
  );
}

function Switch({ byPasskey, onSwitch }: { byPasskey: boolean; onSwitch: (to: boolean) => void }): VNode {
  return (
    <Button look="quiet" onClick={() => onSwitch(!byPasskey)}>
      Use a {byPasskey ? 'passphrase' : 'passkey'} instead
    </Button>
  );
}

/** For a key that is about to be stored. `error` is the form's: it may have shown that passkeys will not do. */
export function NewLock({ error }: { error: unknown }): VNode {
  const [wanted, setWanted] = useState(passkeySupport() === 'built-in');
  const offered = passkeySupport() !== 'none';
  const byPasskey = wanted && offered;
  const passphrase = loadKeys().some((key) => key.keystore) ? (
    <CurrentPassphrase />
  ) : (
    <NewPassphrase protects="your keys" />
  );
  return (
    <>
      {byPasskey
        ? !error && (
            <p class="muted small">
              A passkey protects your key: this device asks for your fingerprint, face or PIN.
            </p>
          )
        : passphrase}
      {offered && <Switch byPasskey={byPasskey} onSwitch={setWanted} />}
    </>
  );
}

/** For a key that is stored. */
export function Unlock({ stored: { passkey, keystore } }: { stored: StoredKey }): VNode {
  const [wanted, setWanted] = useState(passkeySupport() !== 'none');
  const byPasskey = !keystore || (wanted && !!passkey);
  return (
    <>
      {!byPasskey && <CurrentPassphrase />}
      {passkey && keystore && <Switch byPasskey={byPasskey} onSwitch={setWanted} />}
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

export function lockOf(fields: FormData): Lock {
  return fields.has('passphrase') ? { passphrase: passphraseOf(fields) } : 'passkey';
}
