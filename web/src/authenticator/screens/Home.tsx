/** The first screen: the keys on this device, or a welcome if there are none. */

import { ChevronRight, Import, LogIn, Plus, ScanLine } from 'lucide-preact';
import type { VNode } from 'preact';
import { shortHex } from '../../ui/format.ts';
import { Button } from '../../ui/forms.tsx';
import { Avatar } from '../../ui/Identity.tsx';
import { Badge, Foreign } from '../../ui/parts.tsx';
import { loadKeys, needsBackup } from '../keys/keyring.ts';
import { RecoverKey } from './RecoverKey.tsx';
import type { Go } from './screen.ts';

export function KeyName({ label, address }: { label: string; address: string }): VNode {
  return (
    <>
      <Avatar address={address} large />
      <span class="grow key-name">
        <Foreign text={label} />
        <span class="muted small">{shortHex(address)}</span>
      </span>
    </>
  );
}

function Welcome({ go }: { go: Go }): VNode {
  return (
    <>
      <div class="welcome stack tight">
        <h1>Approve your group’s work from your phone</h1>
        <p class="muted">Your key stays with you. You need no wallet and no ether.</p>
      </div>
      <ol class="steps card padded stack">
        <li>Open the link that your group sent you, or create a key here.</li>
        <li>Scan the code that the workspace shows, to sign in or to approve a change.</li>
        <li>Read what is asked, then approve or decline.</li>
      </ol>
      <Button look="primary" icon={Plus} onClick={() => go({ name: 'add', source: 'new' })}>
        Create a key
      </Button>
      <RecoverKey onRecovered={(address) => go({ name: 'key', address })} />
      <div class="pair">
        <Button icon={Import} onClick={() => go({ name: 'add', source: 'import' })}>
          Import a key
        </Button>
        <Button icon={ScanLine} onClick={() => go({ name: 'scan' })}>
          Scan a code
        </Button>
      </div>
    </>
  );
}

export function Home({ go }: { go: Go }): VNode {
  const keys = loadKeys();
  if (keys.length === 0) return <Welcome go={go} />;
  return (
    <>
      <Button look="primary" icon={ScanLine} onClick={() => go({ name: 'scan' })}>
        Scan a code
      </Button>
      <Button icon={LogIn} onClick={() => go({ name: 'sign-ins' })}>
        Your sign-ins
      </Button>
      <h1>Your keys</h1>
      <ul class="card key-list">
        {keys.map((key) => (
          <li key={key.address}>
            <button type="button" onClick={() => go({ name: 'key', address: key.address })}>
              <KeyName label={key.label} address={key.address} />
              {key.guest ? <Badge>Guest</Badge> : needsBackup(key) && <Badge tone="caution">No backup</Badge>}
              <ChevronRight size={18} class="muted" />
            </button>
          </li>
        ))}
      </ul>
      <div class="pair">
        <Button icon={Plus} onClick={() => go({ name: 'add', source: 'new' })}>
          Create a key
        </Button>
        <Button icon={Import} onClick={() => go({ name: 'add', source: 'import' })}>
          Import a key
        </Button>
      </div>
      <RecoverKey onRecovered={(address) => go({ name: 'key', address })} />
    </>
  );
}
