/** The navigation: a column on a wide screen, a bar at the top on a narrow one. */

import {
  ChartColumn,
  ChevronsUpDown,
  Folder,
  History,
  KeyRound,
  Smartphone,
  Users,
  Wallet,
} from 'lucide-preact';
import type { VNode } from 'preact';
import { GROUP_TYPES } from '../../library/index.ts';
import { Button } from '../../ui/forms.tsx';
import { Identity } from '../../ui/Identity.tsx';
import { Brand, Copyable, Foreign, Notice } from '../../ui/parts.tsx';
import { QrCode } from '../../ui/QrCode.tsx';
import { useWorkspace } from '../context.ts';
import type { GroupInfo } from '../model.ts';
import { Dialog } from '../parts.tsx';
import { href, VIEWS, type View } from '../route.ts';
import { WalletDialog } from '../wallet/dialogs.tsx';
import { ChooseGroup } from './group-dialogs.tsx';

const TABS = {
  files: ['Files', Folder],
  history: ['History', History],
  contributions: ['Contributions', ChartColumn],
  members: ['Members', Users],
  access: ['Access', KeyRound],
} as const;

function PhoneSetup(): VNode {
  const { authenticatorUrl } = useWorkspace().config;
  return (
    <Dialog title="Set up your phone">
      <p>
        Open the authenticator with your phone’s camera, create a key, and send its address to the group’s
        owner.
      </p>
      <div class="qr-frame">
        <QrCode text={authenticatorUrl} label="QR code of the authenticator’s address" />
      </div>
      <Copyable text={authenticatorUrl} what="address" />
      {!authenticatorUrl.startsWith('https:') && (
        <Notice tone="caution">
          Only this computer can open that address. For phones, serve the workspace over HTTPS and give it{' '}
          <code>--public-url</code>.
        </Notice>
      )}
      <a class="button" href={authenticatorUrl} target="_blank" rel="noreferrer">
        Open it in this browser
      </a>
    </Dialog>
  );
}

export function Sidebar({ group, view }: { group: GroupInfo | undefined; view: View }): VNode {
  const { show, wallets } = useWorkspace();
  return (
    <aside class="sidebar">
      <Brand />
      <button type="button" class="group-switch" aria-haspopup="dialog" onClick={() => show(<ChooseGroup />)}>
        <span class="grow">
          <strong>{group ? <Foreign text={group.name} /> : 'Groups'}</strong>
          {group && <span class="muted small">{GROUP_TYPES[group.groupType]} group</span>}
        </span>
        <ChevronsUpDown size={16} class="muted" />
      </button>
      <nav aria-label="Views">
        {group?.hosted &&
          VIEWS.map((name) => {
            const [label, Icon] = TABS[name];
            return (
              <a
                key={name}
                href={href(group.address, name)}
                aria-current={name === view ? 'page' : undefined}
              >
                <Icon size={18} />
                {label}
              </a>
            );
          })}
      </nav>
      <div class="devices">
        <Button look="quiet" icon={Smartphone} onClick={() => show(<PhoneSetup />)}>
          <span class="when-wide">Set up your phone</span>
        </Button>
        <Button icon={Wallet} onClick={() => show(<WalletDialog />)}>
          <span class="when-wide">
            {wallets.connected ? <Identity address={wallets.connected.address} /> : 'Connect a wallet'}
          </span>
        </Button>
      </div>
    </aside>
  );
}
