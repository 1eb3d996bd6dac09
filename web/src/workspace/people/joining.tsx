/** New members: the link that they open, and adding them by address. */

import { Link, Unlink } from 'lucide-preact';
import type { VNode } from 'preact';
import { useCallback, useState } from 'preact/hooks';
import type { Address } from 'viem';
import type { GroupCall } from '../../library/index.ts';
import { count, dateText, shortHex } from '../../ui/format.ts';
import { Button, Field, Input, textOf } from '../../ui/forms.tsx';
import { useAction, useLoad } from '../../ui/hooks.ts';
import { Copyable, ErrorNotice, Foreign, Notice } from '../../ui/parts.tsx';
import { QrCode } from '../../ui/QrCode.tsx';
import { api } from '../api.ts';
import { useScope } from '../context.ts';
import { storedPass } from '../me/keys.ts';
import { showNames } from '../me/signing-in.tsx';
import type { Membership, Team } from '../model.ts';
import { OldGroupNotice, WhenLoaded } from '../parts.tsx';
import { ChangeDialog, type Change } from './change.tsx';
import { TeamBoxes, teamsOf } from './inputs.tsx';
import { parseAddresses, parseName } from './persons.tsx';

/** A batch must fit one transaction; `roster import` splits longer lists. */
const MAX_NEW_MEMBERS = 200;

export function adding(accounts: Address[], name: string, teams: Team[]): Change {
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
  const { group, refresh } = useScope();
  const made = useLoad(useCallback(() => api.joinLink(group.address, pass), [group.address, pass]));
  const action = useAction();
  const [ended, setEnded] = useState(false);
  const end = async (): Promise<void> => {
    await api.endJoinLinks(group.address, pass);
    setEnded(true);
    refresh();
  };
  if (ended) return <Notice tone="good">Every link has ended, and those who waited are dismissed.</Notice>;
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
            <Button look="quiet" icon={Unlink} busy={action.busy} onClick={() => action.run(end)}>
              End all links to join
            </Button>
            <ErrorNotice error={action.error} />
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
