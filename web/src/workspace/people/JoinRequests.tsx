/** Those who ask to join, and the one dialog that lets them in. */

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { sameAddress, shortHex, visible } from '../../ui/format.ts';
import { Button, Field, Input, textOf } from '../../ui/forms.tsx';
import { useGestures } from '../../ui/hooks.ts';
import { Avatar } from '../../ui/Identity.tsx';
import { ErrorNotice, Foreign, Notice } from '../../ui/parts.tsx';
import { api } from '../api.ts';
import { useScope } from '../context.ts';
import { storedPass } from '../me/keys.ts';
import type { Join, Membership } from '../model.ts';
import { When } from '../parts.tsx';
import { ChangeDialog, useChangeDialog, type Change } from './change.tsx';
import { TeamBoxes, teamsOf } from './inputs.tsx';
import { adding } from './joining.tsx';
import { mayReplace, replacing } from './member-dialogs.tsx';
import { folded } from './namesakes.ts';
import { labeller, parseName, useNames } from './persons.tsx';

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
  const [open, action] = [useChangeDialog(), useGestures()];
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
