/** The navigation: a column on a wide screen, a bar at the top on a narrow one. */

import {
  ChartColumn,
  ChevronsUpDown,
  Folder,
  History,
  KeyRound,
  LogIn,
  Smartphone,
  User,
  Users,
  Wallet,
} from 'lucide-preact';
import type { VNode } from 'preact';
import { GROUP_TYPES } from '../../library/index.ts';
import { Button } from '../../ui/forms.tsx';
import { Avatar, Identity } from '../../ui/Identity.tsx';
import { Brand, Copyable, Foreign, Notice } from '../../ui/parts.tsx';
import { QrCode } from '../../ui/QrCode.tsx';
import { useScope, useWorkspace } from '../context.ts';
import { Dialog } from '../Dialog.tsx';
import { AccountDialog } from '../me/AccountDialog.tsx';
import { signIn } from '../me/signing-in.tsx';
import { isHandheld } from '../parts.tsx';
import { href, type View } from '../route.ts';
import { WalletDialog } from '../wallet/dialogs.tsx';
import { ChooseGroup } from './group-dialogs.tsx';
import { isOpen } from './useLiveGroup.ts';

const TABS = [
  ['files', 'Files', Folder],
  ['history', 'History', History],
  ['contributions', 'Contributions', ChartColumn],
  ['members', 'Members', User],
  ['teams', 'Teams', Users],
  ['access', 'Access', KeyRound],
] as const;

function PhoneSetup(): VNode {
  const { authenticatorUrl } = useWorkspace().config;
  return (
    <Dialog title="Set up your phone">
      <p>
        Your key lives in the authenticator, a page on your phone. To join, open the link that an admin sends
        you. Or create a key there, and send them its address.
      </p>
      {!isHandheld() && (
        <div class="qr-frame">
          <QrCode text={authenticatorUrl} label="QR code of the authenticator’s address" />
        </div>
      )}
      <Copyable text={authenticatorUrl} what="address" />
      {!isHandheld() && !authenticatorUrl.startsWith('https:') && (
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

/** The files have a larger invitation to sign in. */
function AccountButton({ view }: { view: View }): VNode {
  const scope = useScope();
  const { group, me, show } = scope;
  const { keys, people } = me.known;
  const account =
    me.signIn?.standing.member ??
    keys[0]?.standing.account ??
    (me.known.wallet ? undefined : people?.account);
  return (
    <>
      {group.signInLimit > 0 && !me.signIn && !me.isGuest && view !== 'files' && (
        <Button look="primary" icon={LogIn} onClick={() => void signIn(scope)}>
          <span class="when-wide">Sign in</span>
        </Button>
      )}
      {account && (
        <button
          type="button"
          class="button account"
          aria-haspopup="dialog"
          onClick={() => show(<AccountDialog account={account} />)}
        >
          <Avatar address={account} large />
          <span class="two-lines when-wide">
            <Identity address={account} />
            <span class="muted small">
              {me.signIn ? 'Signed in' : me.isGuest ? 'Guest' : 'Not signed in'}
            </span>
          </span>
        </button>
      )}
    </>
  );
}

export function Sidebar({ view }: { view: View }): VNode {
  const { show, wallets, group, me } = useWorkspace();
  const open = isOpen(group);
  const current = view === 'file' || view === 'deleted' ? 'files' : view;
  const asking = me?.known.people?.joins.length ?? 0;
  const tabs = TABS.filter(([name]) => !me?.isGuest || name === 'files');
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
        {open &&
          tabs.map(([name, label, Icon]) => (
            <a
              key={name}
              href={href(group.address, name)}
              aria-current={name === current ? 'page' : undefined}
            >
              <Icon size={18} />
              {label}
              {name === 'members' && asking > 0 && (
                <span class="badge caution waiting-count">
                  {asking} <span class="visually-hidden">asking to join</span>
                </span>
              )}
            </a>
          ))}
      </nav>
      <div class="devices">
        {(!me?.isGuest || wallets.connected) && (
          <>
            <Button look="quiet" icon={Smartphone} onClick={() => show(<PhoneSetup />)}>
              <span class="when-wide">Set up your phone</span>
            </Button>
            {(wallets.offers.length > 0 || !isHandheld()) && (
              <Button look="quiet" icon={Wallet} onClick={() => show(<WalletDialog />)}>
                <span class="when-wide">
                  {wallets.connected ? <Identity address={wallets.connected.address} /> : 'Connect a wallet'}
                </span>
              </Button>
            )}
          </>
        )}
        {open && me && <AccountButton view={current} />}
      </div>
    </aside>
  );
}
