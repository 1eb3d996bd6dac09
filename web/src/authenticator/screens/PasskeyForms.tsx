/** Lets a passkey unlock the keys that have a passphrase, and stops it again. */

import type { VNode } from 'preact';
import { Button, Form } from '../../ui/forms.tsx';
import { useAction } from '../../ui/hooks.ts';
import { ErrorNotice } from '../../ui/parts.tsx';
import type { StoredKey } from '../keys/keyring.ts';
import { addPasskey, dropPasskey } from '../keys/locks.ts';
import { CurrentPassphrase, passphraseOf } from './LockFields.tsx';

export function AddPasskey({ onDone }: { onDone: () => void }): VNode {
  const action = useAction();
  return (
    <Form action={action} onSubmit={(fields) => addPasskey(passphraseOf(fields)).then(onDone)}>
      <h1>Unlock with a passkey</h1>
      <p class="muted">
        Approve with your fingerprint, face or PIN. The passphrase goes on working. Keep your backups: these
        keys were not made from the passkey, so it cannot bring them back on another phone.
      </p>
      <CurrentPassphrase />
      <ErrorNotice error={action.error} />
      <Button type="submit" look="primary" busy={action.busy}>
        Add the passkey
      </Button>
    </Form>
  );
}

export function DropPasskey({ stored, onDone }: { stored: StoredKey; onDone: () => void }): VNode {
  const action = useAction();
  return (
    <Form action={action} onSubmit={(fields) => dropPasskey(stored, passphraseOf(fields)).then(onDone)}>
      <h1>Stop using the passkey</h1>
      <p class="muted">Only the passphrase will unlock this key, so show that you still know it.</p>
      <CurrentPassphrase />
      <ErrorNotice error={action.error} />
      <Button type="submit" look="primary" busy={action.busy}>
        Use only the passphrase
      </Button>
    </Form>
  );
}
