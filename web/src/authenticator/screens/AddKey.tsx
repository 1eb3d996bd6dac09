/** Creates a key, or imports one from a backup or as text. */

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Address, Hex } from 'viem';
import { privateKeyToAddress } from 'viem/accounts';
import { Button, Form, Input, textOf } from '../../ui/forms.tsx';
import { useAction } from '../../ui/hooks.ts';
import { ErrorNotice } from '../../ui/parts.tsx';
import { addKey, createKey, DEFAULT_LABEL } from '../keys/locks.ts';
import { decryptKey, fileText, parseKeystore, parsePrivateKey, WrongPassphrase } from '../keystore.ts';
import { lockOf, NewLock } from './LockFields.tsx';
import type { KeySource } from './screen.ts';

const MAX_BACKUP_BYTES = 64 * 1024;

async function importedKey(fields: FormData): Promise<Hex> {
  const file = fields.get('backup');
  const text =
    file instanceof File
      ? fileText(new Uint8Array(await file.slice(0, MAX_BACKUP_BYTES).arrayBuffer()))
      : textOf(fields, 'pasted');
  if (!fields.has('backupPassword')) return parsePrivateKey(text);
  try {
    return await decryptKey(parseKeystore(text), textOf(fields, 'backupPassword'));
  } catch (cause) {
    throw cause instanceof WrongPassphrase
      ? new Error('That is not the backup’s password.', { cause })
      : cause;
  }
}

function PastedKey(): VNode {
  const [isBackup, setIsBackup] = useState(false);
  return (
    <>
      <Input
        label="Private key"
        hint="Or the text of a backup."
        name="pasted"
        type="password"
        required
        onInput={({ currentTarget }) => setIsBackup(currentTarget.value.includes('{'))}
      />
      {isBackup && <Input label="The backup’s password" name="backupPassword" type="password" />}
    </>
  );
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
          <Input label="Keystore file" name="backup" type="file" required />
          <Input label="The file’s password" name="backupPassword" type="password" />
        </>
      ) : (
        <PastedKey />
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
    const lock = lockOf(fields);
    const label = textOf(fields, 'label').trim() || DEFAULT_LABEL;
    onAdded(
      imports
        ? await addKey(await importedKey(fields), { label, guest: false, backedUp: true }, lock)
        : privateKeyToAddress(await createKey(label, lock)),
    );
  };
  return (
    <Form action={action} onSubmit={add}>
      <h1>{imports ? 'Import a key' : 'Create a key'}</h1>
      {imports && <ImportFields />}
      <Input label="Name" name="label" placeholder={DEFAULT_LABEL} maxLength={40} hint="Only you see it." />
      <NewLock error={action.error} />
      <ErrorNotice error={action.error} />
      <Button type="submit" look="primary" busy={action.busy}>
        {imports ? 'Import' : 'Create'}
      </Button>
    </Form>
  );
}
