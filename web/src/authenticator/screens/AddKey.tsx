/** Creates a key, or imports one from a backup file or as text. */

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Address, Hex } from 'viem';
import { generatePrivateKey } from 'viem/accounts';
import { Button, Form, Input, textOf } from '../../ui/forms.tsx';
import { useAction } from '../../ui/hooks.ts';
import { ErrorNotice } from '../../ui/parts.tsx';
import { addKey } from '../keyring.ts';
import { decryptKey, parseKeystore, parsePrivateKey, WrongPassphrase } from '../keystore.ts';
import { PassphraseForNewKey, passphraseOf } from './Passphrase.tsx';
import type { KeySource } from './screen.ts';

const MAX_BACKUP_BYTES = 64 * 1024;

async function importedKey(fields: FormData): Promise<Hex> {
  const file = fields.get('backup');
  if (!(file instanceof File)) return parsePrivateKey(textOf(fields, 'privateKey'));
  const keystore = parseKeystore(await file.slice(0, MAX_BACKUP_BYTES).text());
  try {
    return parsePrivateKey(await decryptKey(keystore, textOf(fields, 'backupPassword')));
  } catch (cause) {
    throw cause instanceof WrongPassphrase
      ? new Error('That is not the backup’s password.', { cause })
      : cause;
  }
}

function ImportFields(): VNode {
  const [fromFile, setFromFile] = useState(true);
  return (
    <>
      <fieldset class="pair" aria-label="Import from">
        <label class="choice">
          <input type="radio" name="from" checked={fromFile} onChange={() => setFromFile(true)} /> Backup file
        </label>
        <label class="choice">
          <input type="radio" name="from" checked={!fromFile} onChange={() => setFromFile(false)} /> Pasted
          key
        </label>
      </fieldset>
      {fromFile ? (
        <>
          <Input key="file" label="Keystore file" name="backup" type="file" required />
          <Input key="password" label="The file’s password" name="backupPassword" type="password" />
        </>
      ) : (
        <Input key="text" label="Private key" name="privateKey" type="password" required />
      )}
    </>
  );
}

export function AddKey({
  source,
  onAdded,
}: {
  source: KeySource;
  onAdded: (address: Address) => void;
}): VNode {
  const action = useAction();
  const imports = source === 'import';
  const add = async (fields: FormData): Promise<void> => {
    const passphrase = passphraseOf(fields);
    const privateKey = imports ? await importedKey(fields) : generatePrivateKey();
    const label = textOf(fields, 'label').trim() || 'My key';
    onAdded(await addKey(privateKey, { label, guest: false, backedUp: imports }, passphrase));
  };
  return (
    <Form action={action} onSubmit={add}>
      <h1>{imports ? 'Import a key' : 'Create a key'}</h1>
      {imports && <ImportFields />}
      <Input label="Name" name="label" placeholder="My key" maxLength={40} hint="Only you see it." />
      <PassphraseForNewKey />
      <ErrorNotice error={action.error} />
      <Button type="submit" look="primary" busy={action.busy}>
        {imports ? 'Import' : 'Create'}
      </Button>
    </Form>
  );
}
