/** New members: the link that they open, letting them in, and adding them by address. */

import { Link } from 'lucide-preact';
import type { VNode } from 'preact';
import { useCallback, useState } from 'preact/hooks';
import type { Address } from 'viem';
import type { GroupCall } from '../../library/index.ts';
import { count, dateText, sameAddress, shortHex, visible } from '../../ui/format.ts';
import { Button, Field, Input, textOf } from '../../ui/forms.tsx';
import { useAction, useLoad } from '../../ui/hooks.ts';
import { Avatar } from '../../ui/Identity.tsx';
import { Copyable, ErrorNotice, Foreign, Notice } from '../../ui/parts.tsx';
import { QrCode } from '../../ui/QrCode.tsx';
import { api } from '../api.ts';
import { useScope } from '../context.ts';
import { storedPass } from '../me/keys.ts';
import { showNames } from '../me/signing-in.tsx';
import type { Join, Membership, Team } from '../model.ts';
import { OldGroupNotice, When, WhenLoaded } from '../parts.tsx';
import { ChangeDialog, useChangeDialog, type Change } from './change.tsx';
import { TeamBoxes, teamsOf } from './inputs.tsx';
import { mayReplace, replacing } from './member-dialogs.tsx';
import { folded } from './namesakes.ts';
import { labeller, parseAddresses, parseName, useNames } from './persons.tsx';

/** A batch must fit one transaction; `roster import` splits longer lists. */
const MAX_NEW_MEMBERS = 200;

function adding(accounts: Address[], name: string, teams: Team[]): Change {
  const [only] = accounts;
  if (name && accounts.length > 1) throw new Error('A name is for one address. Name the others afterwards.');
  const who =
    only && accounts.length === 1
      ? `${name} ${name ? `(${shortHex(only)})` : shortHex(only)}`.trim()
      : count(accounts.length, 'account');
  const inTeams = teams.length > 0 ? `, in ${teams.map((team) => team.name).join(', ')}` : '';
  return {
    title: accounts.length === 1 ? 'Add a member' : 'Add members',
    says: [<Foreign text={`Adds ${who} to the group${inTeams}.`} />],
    calls: [
      { method: 'addMembers', accounts },
      ...teams.map(({ team }): GroupCall => ({ method: 'addToTeam', team, accounts })),
    ],
    notes: only && name ? [{ op: 'name', account: only, name }] : [],
  };
}

function ShownLink({ pass }: { pass: string }): VNode {
  const { address } = useScope().group;
  const made = useLoad(useCallback(() => api.joinLink(address, pass), [address, pass]));
  return (
    <WhenLoaded from={made} what="the link">
      {({ link, expiresAt }) => (
        <div class="join-link">
          <QrCode text={link} label="QR code of the link to join" />
          <div class="stack tight">
            <p class="small">
              They open it on their phone, give a name and touch the sensor. You then let them in here. It is
              good for many people, until {dateText(expiresAt)}.
            </p>
            <Copyable text={link} what="link to join" />
          </div>
        </div>
      )}
    </WhenLoaded>
  );
}

export function JoinLink(): VNode {
  const scope = useScope();
  const pass = scope.me.known.people && storedPass(scope.group.address);
  if (pass) return <ShownLink pass={pass} />;
  return (
    <Button icon={Link} onClick={() => void showNames(scope)}>
      Get a link to join
    </Button>
  );
}

export function AddMembers({ teams }: Pick<Membership, 'teams'>): VNode {
  const { config, group } = useScope();
  const change = (fields: FormData): Change => {
    const accounts = parseAddresses(textOf(fields, 'accounts'), config.chainId);
    if (accounts.length > MAX_NEW_MEMBERS)
      throw new Error(`Add up to ${MAX_NEW_MEMBERS} at a time, or use roster import.`);
    return adding(accounts, parseName(textOf(fields, 'name')), teamsOf(fields, teams));
  };
  return (
    <ChangeDialog title="Add members" look="medium" submit="Add" change={change}>
      {group.version === 1 ? (
        <OldGroupNotice lacks="way to let someone in without a wallet" />
      ) : (
        <>
          <h3>Send them a link</h3>
          <JoinLink />
          <h3 class="divided">Or add them by address</h3>
        </>
      )}
      <Field label="Addresses" hint="One or more. People find theirs in the authenticator or their wallet.">
        {(control) => (
          <textarea name="accounts" rows={2} placeholder="0x…" spellcheck={false} required {...control} />
        )}
      </Field>
      {group.version > 1 && (
        <Input label="Name" name="name" hint="Optional, for one address. Only the group sees it." />
      )}
      <TeamBoxes teams={teams} />
    </ChangeDialog>
  );
}

function LetIn({ join, membership }: { join: Join; membership: Membership }): VNode {
  const { me } = useScope();
  const names = useNames(membership.replaced);
  const label = labeller(names);
  const [old, setOld] = useState('');
  const replaceable = membership.members.filter((member) => mayReplace(me, membership, member));
  const namesake = membership.members.find(
    ({ account }) => folded(names[account.toLowerCase()] ?? '') === folded(join.name),
  );
  const change = (fields: FormData): Change => {
    const lost = replaceable.find(({ account }) => sameAddress(account, old));
    return lost
      ? replacing(lost, join.account)
      : adding([join.account], parseName(textOf(fields, 'name')), teamsOf(fields, membership.teams));
  };
  return (
    <ChangeDialog
      title={
        <>
          Let <Foreign text={join.name} /> in
        </>
      }
      submit={old ? 'Replace the key' : 'Let them in'}
      change={change}
    >
      <p>
        Anyone with the link can give any name. Ask them whether their phone shows{' '}
        <strong>{shortHex(join.account)}</strong>.
      </p>
      {namesake && !old && (
        <Notice tone="caution">
          A member already has this name. If they lost their key, choose them below.
        </Notice>
      )}
      <Field label="This is">
        {(control) => (
          <select value={old} onChange={(event) => setOld(event.currentTarget.value)} {...control}>
            <option value="">A new member</option>
            {replaceable.map(({ account }) => (
              <option key={account} value={account}>
                A new key for {label(account)}
              </option>
            ))}
          </select>
        )}
      </Field>
      {old ? (
        <p class="muted">
          The new key gets their name, teams and grants. The old one stops working, with its guests and
          sign-ins.
        </p>
      ) : (
        <>
          <Input label="Name" name="name" defaultValue={join.name} required />
          <TeamBoxes teams={membership.teams} />
        </>
      )}
    </ChangeDialog>
  );
}

export function JoinRequests({ membership }: { membership: Membership }): VNode | null {
  const { group, me, refresh } = useScope();
  const [open, action] = [useChangeDialog(), useAction()];
  const joins = me.known.people?.joins ?? [];
  if (joins.length === 0) return null;
  const dismiss = ({ account }: Join): void =>
    action.run(() => api.dismissJoin(group.address, account, storedPass(group.address)).then(refresh));
  return (
    <section class="card requests">
      <ul class="list" aria-label="Asking to join">
        {joins.map((join) => (
          <li key={join.account} class="row wrap">
            <Avatar address={join.account} large />
            <span class="two-lines grow">
              <span>
                <strong>
                  <Foreign text={join.name} />
                </strong>{' '}
                asks to join
              </span>
              <span class="muted small">
                {shortHex(join.account)} · <When time={join.time} />
              </span>
            </span>
            <Button look="quiet" aria-label={`Dismiss ${visible(join.name)}`} onClick={() => dismiss(join)}>
              Dismiss
            </Button>
            <Button
              look="primary"
              aria-label={`Let in ${visible(join.name)}`}
              onClick={() => open(<LetIn join={join} membership={membership} />)}
            >
              Let in
            </Button>
          </li>
        ))}
      </ul>
      <ErrorNotice error={action.error} />
    </section>
  );
}
