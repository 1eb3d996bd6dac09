/** One key: its address to pass on, how it is locked, its backup, and its removal. */

import { Download, Fingerprint, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Address } from 'viem';
import { Button } from '../../ui/forms.tsx';
import { Avatar } from '../../ui/Identity.tsx';
import { Copyable, Foreign, Notice } from '../../ui/parts.tsx';
import { QrCode } from '../../ui/QrCode.tsx';
import { isDerived, loadKeys, needsBackup, removeKey, type StoredKey } from '../keys/keyring.ts';
import { passkeySupport } from '../keys/passkey.ts';
import { Backup } from './Backup.tsx';
import { AddPasskey, DropPasskey } from './PasskeyForms.tsx';
import type { Go } from './screen.ts';

function safety(key: StoredKey): string {
  if (isDerived(key)) {
    return key.passkey?.synced
      ? 'This key comes from your passkey, which brings it back on a new phone. Never delete the passkey.'
      : 'This key comes from a passkey that is on one device only. It survives clearing the browser, but not losing the device.';
  }
  const lock = `It is unlocked by your ${[key.passkey && 'passkey', key.keystore && 'passphrase'].filter(Boolean).join(' or ')}.`;
  if (key.guest) return `Your invitation brings this key back. ${lock}`;
  return key.backedUp
    ? `You have a backup of this key. ${lock}`
    : `This key exists only here. If you lose the phone or clear its browser, it is gone. ${lock}`;
}

export function KeyDetails({ address, go }: { address: Address; go: Go }): VNode {
  const [task, setTask] = useState<'backup' | 'add-passkey' | 'drop-passkey' | 'remove'>();
  const key = loadKeys().find((stored) => stored.address === address);
  if (!key) return <h1>This key is no longer on this device</h1>;

  const reopen = (): void => go({ name: 'key', address });
  if (task === 'backup') return <Backup stored={key} onDone={reopen} />;
  if (task === 'add-passkey') return <AddPasskey onDone={reopen} />;
  if (task === 'drop-passkey') return <DropPasskey stored={key} onDone={reopen} />;

  const remove = (): void => {
    removeKey(address);
    go({ name: 'home' });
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
          <p class="muted small">A group’s admin can add you by this address. It is not secret.</p>
        )}
      </section>
      <Notice tone={needsBackup(key) ? 'caution' : 'good'}>{safety(key)}</Notice>
      <Button
        look={needsBackup(key) ? 'primary' : undefined}
        icon={Download}
        onClick={() => setTask('backup')}
      >
        Save a backup
      </Button>
      {!key.passkey && passkeySupport() !== 'none' && (
        <Button icon={Fingerprint} onClick={() => setTask('add-passkey')}>
          Unlock with a passkey
        </Button>
      )}
      {key.passkey && key.keystore && (
        <Button onClick={() => setTask('drop-passkey')}>Stop using the passkey</Button>
      )}
      {task === 'remove' ? (
        <>
          <Notice tone="bad">
            Without {isDerived(key) && 'its passkey or '}a backup, a removed key cannot be brought back.
          </Notice>
          <div class="pair">
            <Button onClick={() => setTask(undefined)}>Keep it</Button>
            <Button look="danger" onClick={remove}>
              Remove it
            </Button>
          </div>
        </>
      ) : (
        <Button look="quiet" icon={Trash2} onClick={() => setTask('remove')}>
          Remove from this device
        </Button>
      )}
    </>
  );
}
