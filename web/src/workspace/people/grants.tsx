/** Giving and taking grants, whoever holds them: a member, a team, or all members of an anonymous group. */

import { Plus, X } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Address } from 'viem';
import { EVERYONE, type GroupCall } from '../../library/index.ts';
import { visible } from '../../ui/format.ts';
import { Button, IconButton } from '../../ui/forms.tsx';
import { Identity } from '../../ui/Identity.tsx';
import { Foreign } from '../../ui/parts.tsx';
import { useScope } from '../context.ts';
import { isAdmin } from '../me/me.ts';
import type { Grant, Team } from '../model.ts';
import { GrantText } from '../parts.tsx';
import { ChangeDialog, useChangeDialog, useConfirm, type Change } from './change.tsx';
import { grantOf, onChain, PathField, RightsFields, UnknownPath, useTree } from './inputs.tsx';

export type Holder = Address | Pick<Team, 'team' | 'name'> | 'shared';

export function HolderName({ holder }: { holder: Holder }): VNode {
  if (typeof holder === 'string' && holder !== 'shared') return <Identity address={holder} />;
  if (holder === 'shared' || holder.team === EVERYONE) return <>Every member</>;
  return (
    <>
      Team <Foreign text={holder.name} />
    </>
  );
}

function grantCall(holder: Holder, grant: Grant): GroupCall {
  if (holder === 'shared') return { method: 'setSharedRights', ...onChain(grant) };
  if (typeof holder === 'string') return { method: 'setRights', accounts: [holder], ...onChain(grant) };
  return { method: 'setTeamRights', team: holder.team, ...onChain(grant) };
}

export function granting(holder: Holder, grant: Grant): Change {
  const line = (
    <>
      <HolderName holder={holder} /> gets <GrantText grant={grant} />.
    </>
  );
  return { title: 'Grant rights', says: [line], calls: [grantCall(holder, grant)] };
}

export function revoking(holder: Holder, grant: Grant): Change {
  const line = (
    <>
      <HolderName holder={holder} /> will lose <GrantText grant={grant} />, and so will any guest who relies
      on it.
    </>
  );
  return {
    title: 'Revoke a grant',
    says: [line],
    calls: [grantCall(holder, { ...grant, rights: 0, expiresAt: 0 })],
  };
}

function GrantRights({ holder }: { holder: Holder }): VNode {
  const tree = useTree();
  const change = (fields: FormData): Change => {
    const grant = grantOf(fields);
    return { ...granting(holder, grant), warning: <UnknownPath typed={grant.path} tree={tree} /> };
  };
  return (
    <ChangeDialog title="Grant rights" submit="Grant" change={change}>
      <p>
        <HolderName holder={holder} /> gets these, in place of any grant on the same path.
      </p>
      <PathField tree={tree} />
      <RightsFields />
    </ChangeDialog>
  );
}

/** `none` is said where there is no grant. */
export function Grants({ holder, grants, none }: { holder: Holder; grants: Grant[]; none?: string }): VNode {
  const mayEdit = useScope().me.could(isAdmin);
  const [open, confirm] = [useChangeDialog(), useConfirm()];
  return (
    <div class="row wrap">
      {grants.length === 0 && <span class="muted small">{none ?? 'No rights yet'}</span>}
      {grants.map((grant) => (
        <span key={grant.path} class="chip">
          <GrantText grant={grant} />
          {mayEdit && (
            <IconButton
              icon={X}
              label={`Revoke the grant on ${visible(grant.path)}`}
              onClick={() => confirm('Revoke this grant?', 'Revoke', revoking(holder, grant))}
            />
          )}
        </span>
      ))}
      {mayEdit && (
        <Button look="quiet" icon={Plus} onClick={() => open(<GrantRights holder={holder} />)}>
          Grant
        </Button>
      )}
    </div>
  );
}
