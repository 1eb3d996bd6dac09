/** Who has a folder or a file, and giving it to a team, a member or a guest. */

import { X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { covers, EVERYONE, GROUP_TYPES } from '../../library/index.ts';
import { baseName, dateText, rightsText, sameAddress, visible } from '../../ui/format.ts';
import { Button, Field, Form, IconButton } from '../../ui/forms.tsx';
import { useAction } from '../../ui/hooks.ts';
import { Badge, CopyButton, ErrorNotice, Foreign, Notice } from '../../ui/parts.tsx';
import { useScope } from '../context.ts';
import { Dialog } from '../Dialog.tsx';
import { useMembership } from '../loading.ts';
import { isAdmin, isMember } from '../me/me.ts';
import { ShowNames } from '../me/signing-in.tsx';
import type { Grant, LiveGroup, Membership } from '../model.ts';
import { PathName, WhenLoaded } from '../parts.tsx';
import { linkTo } from '../route.ts';
import { useWalletDialog } from '../wallet/dialogs.tsx';
import { makeChange, type Change } from './change.tsx';
import { granting, HolderName, revoking, type Holder } from './grants.tsx';
import { ending, GuestName, invite } from './guests.tsx';
import { grantOf, RightsFields, UnknownPath, useTree } from './inputs.tsx';
import { labeller, useNames } from './persons.tsx';

interface Props {
  entry: { kind: 'file' | 'folder'; path: string };
}

interface Held {
  holder: Holder;
  grant: Grant;
  guest?: boolean;
  removal: Change;
}

function heldOn(path: string, { sharedGrants, teams, members }: Membership): Held[] {
  const of = (holder: Holder, grants: Grant[]): Held[] =>
    grants.map((grant) => ({ holder, grant, removal: revoking(holder, grant) }));
  return [
    ...of('shared', sharedGrants),
    ...teams.flatMap((team) => of(team, team.grants)),
    ...members.flatMap(({ account, grants }) => of(account, grants)),
    ...members.flatMap(({ account, guests }) =>
      guests.map((grant) => ({
        holder: grant.account,
        grant,
        guest: true,
        removal: ending(grant.account, account),
      })),
    ),
  ].filter(({ grant }) => covers(grant.path, path));
}

function holdersOf(group: LiveGroup, { teams, members, owner }: Membership): Holder[] {
  const type = GROUP_TYPES[group.groupType];
  if (type === 'public' || type === 'anonymous') return type === 'public' ? [] : ['shared'];
  const accounts = members.map(({ account }) => account).filter((account) => !sameAddress(account, owner));
  return [...(group.version > 1 ? teams : []), ...accounts];
}

function useLabel(membership: Membership): (holder: Holder) => string {
  const label = labeller(useNames(membership.replaced));
  return (holder) => {
    if (typeof holder === 'string') return holder === 'shared' ? 'Every member' : label(holder);
    return holder.team === EVERYONE ? 'Every member' : `Team ${visible(holder.name)}`;
  };
}

function Holders({ path, membership }: { path: string; membership: Membership }): VNode {
  const scope = useScope();
  const action = useAction();
  const label = useLabel(membership);
  const mayRemove = ({ grant, removal }: Held): boolean =>
    grant.path === path &&
    scope.me.could(removal.by ?? isAdmin) &&
    (scope.group.version > 1 || !!scope.wallets.connected);
  return (
    <>
      <ul class="card list holders small" aria-label="Shared with" tabIndex={0}>
        <li class="row">
          <span class="grow">
            <HolderName
              holder={GROUP_TYPES[scope.group.groupType] === 'public' ? 'shared' : membership.owner}
            />
          </span>
          <span class="muted">all rights</span>
        </li>
        {heldOn(path, membership).map((held, index) => (
          <li key={index} class="row">
            <span class="grow">
              <HolderName holder={held.holder} /> {held.guest && <Badge>Guest</Badge>}
            </span>
            <span class="muted">
              {rightsText(held.grant.rights)}
              {held.grant.path !== path && (
                <>
                  {' '}
                  on <PathName path={held.grant.path} />
                </>
              )}
              {held.grant.expiresAt !== 0 && ` until ${dateText(held.grant.expiresAt)}`}
            </span>
            {mayRemove(held) && (
              <IconButton
                icon={X}
                label={`Stop sharing with ${label(held.holder)}`}
                onClick={() => action.run(() => makeChange(scope, held.removal))}
              />
            )}
          </li>
        ))}
      </ul>
      <ErrorNotice error={action.error} />
    </>
  );
}

function ShareForm({ entry, membership }: Props & { membership: Membership }): VNode {
  const scope = useScope();
  const { group, me, wallets, show } = scope;
  const [action, label, withWallet] = [useAction(), useLabel(membership), useWalletDialog()];
  const holders = me.could(isAdmin) ? holdersOf(group, membership) : [];
  const guests = GROUP_TYPES[group.groupType] === 'user-defined' && me.could(isMember);
  const keyOf = (holder: Holder): string => String(typeof holder === 'string' ? holder : holder.team);
  const [choice, setChoice] = useState(holders.length > 0 ? '' : 'guest');
  if (holders.length === 0 && !guests) {
    const open = GROUP_TYPES[group.groupType] === 'public';
    return (
      <Notice tone="neutral">
        {open ? 'Every member already has everything.' : 'Only an admin can share this with more people.'}
      </Notice>
    );
  }
  if (group.version === 1 && !wallets.connected)
    return (
      <Button onClick={() => withWallet(<ShareDialog entry={entry} />)}>Connect a wallet to share</Button>
    );

  const share = async (fields: FormData): Promise<void> => {
    const holder = holders.find((one) => keyOf(one) === choice);
    if (holder) return void (await makeChange(scope, granting(holder, grantOf(fields, entry.path))));
    if (choice !== 'guest') throw new Error('Choose whom to share it with.');
    const invitation = await invite(scope, fields, entry.path);
    if (invitation) show(invitation);
  };
  return (
    <Form action={action} onSubmit={share}>
      <Field label="Share with">
        {(control) => (
          <select value={choice} onChange={(event) => setChoice(event.currentTarget.value)} {...control}>
            {holders.length > 0 && <option value="">Choose…</option>}
            {guests && <option value="guest">A guest, by link</option>}
            {holders.map((holder) => (
              <option key={keyOf(holder)} value={keyOf(holder)}>
                {label(holder)}
              </option>
            ))}
          </select>
        )}
      </Field>
      {choice === 'guest' && <GuestName />}
      <RightsFields key={choice === 'guest'} forGuest={choice === 'guest'} />
      <ErrorNotice error={action.error} />
      <div class="row wrap actions">
        <ShowNames />
        <CopyButton text={linkTo(scope, entry)} what="link" labelled />
        <Button type="submit" look="primary" busy={action.busy}>
          {choice === 'guest' ? 'Create the invitation' : 'Share'}
        </Button>
      </div>
    </Form>
  );
}

export function ShareDialog({ entry }: Props): VNode {
  return (
    <Dialog
      title={<>Share {entry.path === '/' ? 'everything' : <Foreign text={baseName(entry.path)} />}</>}
      look="medium"
    >
      <UnknownPath typed={entry.path} tree={useTree()} />
      <WhenLoaded from={useMembership()} what="who has it">
        {(membership) => (
          <>
            <Holders path={entry.path} membership={membership} />
            <ShareForm entry={entry} membership={membership} />
          </>
        )}
      </WhenLoaded>
    </Dialog>
  );
}
