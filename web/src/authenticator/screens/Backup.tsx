/** Hands out a key's backup. A page cannot tell whether it arrived anywhere, so the user says so. */

import { Check, Download, Share } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Button, Form } from '../../ui/forms.tsx';
import { useAction } from '../../ui/hooks.ts';
import { Copyable, ErrorNotice } from '../../ui/parts.tsx';
import { saveUrl } from '../../ui/save.ts';
import { changeKey, type StoredKey } from '../keys/keyring.ts';
import { checkNewPassphrase, unlock } from '../keys/locks.ts';
import { encryptKey, type EncryptedKey } from '../keystore.ts';
import { NewPassphrase, passphraseOf } from './LockFields.tsx';

interface Props {
  stored: StoredKey;
  onDone: () => void;
}

function HandOver({ stored: { address }, keystore, onDone }: Props & { keystore: EncryptedKey }): VNode {
  const action = useAction();
  const text = JSON.stringify({ address: address.slice(2).toLowerCase(), ...keystore });
  const name = `roster-key-${address}`;
  // Android's share sheet takes text files, but not JSON.
  const shared = { files: [new File([text], `${name}.txt`, { type: 'text/plain' })] };
  const share = (): Promise<void> =>
    navigator.share(shared).catch((error: Error) => {
      if (error.name !== 'AbortError') throw error;
    });
  const download = (): void =>
    saveUrl(URL.createObjectURL(new Blob([text], { type: 'application/json' })), `${name}.json`);
  const confirm = (): void => {
    changeKey(address, { backedUp: true });
    onDone();
  };
  return (
    <>
      <h1>Save a backup</h1>
      <p class="muted">
        Keep it away from this phone, as a file or as text. It opens only with its passphrase.
      </p>
      {navigator.canShare?.(shared) && (
        <Button icon={Share} onClick={() => action.run(share)}>
          Share the file
        </Button>
      )}
      <Button icon={Download} onClick={download}>
        Download the file
      </Button>
      <Copyable text={text} what="backup" />
      <ErrorNotice error={action.error} />
      <p>A download can fail without a word. Look for your copy before you go on.</p>
      <div class="pair">
        <Button onClick={onDone}>Not now</Button>
        <Button look="primary" icon={Check} onClick={confirm}>
          I have the copy
        </Button>
      </div>
    </>
  );
}

export function Backup({ stored, onDone }: Props): VNode {
  // With a passkey in daily use, the key's own passphrase may be long forgotten.
  const [keystore, setKeystore] = useState(stored.passkey ? undefined : stored.keystore);
  const action = useAction();
  if (keystore) return <HandOver stored={stored} keystore={keystore} onDone={onDone} />;

  const encrypt = async (fields: FormData): Promise<void> => {
    const passphrase = passphraseOf(fields);
    checkNewPassphrase(passphrase);
    setKeystore(await encryptKey(await unlock(stored, 'passkey'), passphrase));
  };
  return (
    <Form action={action} onSubmit={encrypt}>
      <h1>Make a backup</h1>
      <p class="muted">A backup works without your passkey, so it needs a passphrase.</p>
      <NewPassphrase protects="the backup" />
      <ErrorNotice error={action.error} />
      <Button type="submit" look="primary" busy={action.busy}>
        Make the backup
      </Button>
      {stored.keystore && (
        <Button look="quiet" onClick={() => setKeystore(stored.keystore)}>
          Use this key’s own passphrase
        </Button>
      )}
    </Form>
  );
}
