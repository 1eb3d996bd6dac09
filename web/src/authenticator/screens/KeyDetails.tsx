/** One key: its address to pass on, its backup, and its removal. */

import { Download, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Address } from 'viem';
import { Button } from '../../ui/forms.tsx';
import { Avatar } from '../../ui/Identity.tsx';
import { Copyable, Foreign, Notice } from '../../ui/parts.tsx';
import { QrCode } from '../../ui/QrCode.tsx';
import { saveUrl } from '../../ui/save.ts';
import { loadKeys, markBackedUp, removeKey, type StoredKey } from '../keyring.ts';

function saveBackup({ address, keystore }: StoredKey): void {
  const file = JSON.stringify({ address: address.slice(2).toLowerCase(), ...keystore });
  saveUrl(URL.createObjectURL(new Blob([file], { type: 'application/json' })), `roster-key-${address}.json`);
  markBackedUp(address);
}

export function KeyDetails({ address, onDone }: { address: Address; onDone: () => void }): VNode {
  const [removing, setRemoving] = useState(false);
  const [saved, setSaved] = useState(false);
  const key = loadKeys().find((stored) => stored.address === address);
  if (!key) return <Notice tone="neutral">This key is no longer on this device.</Notice>;

  const backUp = (): void => {
    saveBackup(key);
    setSaved(true);
  };
  const remove = (): void => {
    removeKey(address);
    onDone();
  };
  return (
    <>
      <div class="headline">
        <Avatar address={address} large />
        <h1>
          <Foreign text={key.label} />
        </h1>
      </div>
      <section class="card padded stack" aria-label="Address">
        <div class="narrow-qr">
          <QrCode text={address} label="QR code of the address" />
        </div>
        <Copyable text={address} what="address" />
        {!key.guest && (
          <p class="muted small">Send this address to a group’s owner to be added. It is not secret.</p>
        )}
      </section>
      {saved && (
        <Notice tone="good">
          The backup is encrypted with your passphrase. Keep it away from this phone.
        </Notice>
      )}
      {!key.backedUp && !key.guest && (
        <Notice tone="caution">
          This key exists only here. If you lose the phone or clear its browser, it is gone.
        </Notice>
      )}
      <Button look={key.backedUp ? undefined : 'primary'} icon={Download} onClick={backUp}>
        Save a backup
      </Button>
      {removing ? (
        <>
          <Notice tone="bad">Without a backup, a removed key cannot be brought back.</Notice>
          <div class="pair">
            <Button onClick={() => setRemoving(false)}>Keep it</Button>
            <Button look="danger" onClick={remove}>
              Remove it
            </Button>
          </div>
        </>
      ) : (
        <Button look="quiet" icon={Trash2} onClick={() => setRemoving(true)}>
          Remove from this device
        </Button>
      )}
    </>
  );
}
