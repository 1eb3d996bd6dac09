/** Changing one member: their teams and powers, and their key. */

import type { VNode } from 'preact';
import type { Address } from 'viem';
import type { GroupCall } from '../../library/index.ts';
import { sameAddress, shortHex } from '../../ui/format.ts';
import { Input, textOf } from '../../ui/forms.tsx';
import { Identity } from '../../ui/Identity.tsx';
import { Foreign } from '../../ui/parts.tsx';
import { useScope } from '../context.ts';
import { isAdmin, isOwner, type Me } from '../me/me.ts';
import type { Member, Membership, Standing } from '../model.ts';
import { ChangeDialog, type Change } from './change.tsx';
import { TeamBoxes, teamsOf } from './inputs.tsx';
import { parseAddress } from './persons.tsx';

interface Props {
  member: Member;
  membership: Membership;
}

/** Who may remove a member, which is also what replacing their key does. */
function remover({ admin }: Member): (standing: Standing) => boolean {
  return admin ? isOwner : isAdmin;
}

export function mayReplace(me: Me, { owner }: Membership, member: Member): boolean {
  return !sameAddress(member.account, owner) && me.could(remover(member));
}

export function removing(member: Member): Change {
  const line = (
    <>
      All grants, teams, sign-ins and guests of <Identity address={member.account} /> end for good. Their
      files and history stay.
    </>
  );
  return {
    title: 'Remove a member',
    says: [line],
    calls: [{ method: 'removeMembers', accounts: [member.account] }],
    by: remover(member),
  };
}

export function replacing(member: Member, fresh: Address): Change {
  const line = (
    <>
      <Identity address={member.account} /> gets the key {shortHex(fresh)}, and the old one stops working.
    </>
  );
  return {
    title: 'Replace a key',
    says: [line],
    notes: [{ op: 'replaceKey', old: member.account, new: fresh }],
    by: remover(member),
  };
}

export function ReplaceKey({ member, joinLink }: Pick<Props, 'member'> & { joinLink: VNode }): VNode {
  const { chainId } = useScope().config;
  return (
    <ChangeDialog
      title="Replace a lost key"
      look="medium"
      submit="Replace the key"
      change={(fields) => replacing(member, parseAddress(textOf(fields, 'fresh'), chainId))}
    >
      <p>
        <Identity address={member.account} /> keeps their name, teams and grants, and stays one person in the
        reports. The old key stops working, with its guests and sign-ins.
      </p>
      <h3>Send them a link, and choose their name as you let them in</h3>
      {joinLink}
      <h3 class="divided">Or enter the new key</h3>
      <Input label="The new key’s address" name="fresh" placeholder="0x…" required />
    </ChangeDialog>
  );
}

export function EditMember({ member, membership }: Props): VNode {
  const { me } = useScope();
  const { account } = member;
  const teams = membership.teams.filter(({ team }) =>
    me.could((one) => isAdmin(one) || one.leads.includes(team)),
  );
  const mayAppoint = me.could(isOwner) && !sameAddress(account, membership.owner);
  const who = <Identity address={account} />;
  const change = (fields: FormData): Change => {
    const wanted = teamsOf(fields, teams);
    const changed = teams.filter(
      (team) => team.team !== 0 && wanted.includes(team) !== member.teams.includes(team.team),
    );
    const admin = fields.has('admin');
    const appoints = mayAppoint && admin !== member.admin;
    const calls = changed.map((team): GroupCall => ({
      method: wanted.includes(team) ? 'addToTeam' : 'removeFromTeam',
      team: team.team,
      accounts: [account],
    }));
    return {
      title: 'Change a member',
      says: [
        ...changed.map((team) => (
          <>
            {who} {wanted.includes(team) ? 'joins' : 'leaves'} <Foreign text={team.name} />.
          </>
        )),
        appoints && (
          <>
            {who} {admin ? 'becomes' : 'is no longer'} an admin.
          </>
        ),
      ],
      calls: appoints ? [...calls, { method: 'setAdmin', account, admin }] : calls,
      by: (one) =>
        appoints ? isOwner(one) : isAdmin(one) || changed.every(({ team }) => one.leads.includes(team)),
    };
  };
  return (
    <ChangeDialog title="Teams and role" submit="Save" change={change}>
      <strong>{who}</strong>
      <TeamBoxes teams={teams} ticked={member.teams} />
      {mayAppoint && (
        <label class="choice">
          <input type="checkbox" name="admin" defaultChecked={member.admin} />
          <span class="two-lines">
            <strong>Admin</strong>
            <span class="muted small">
              Manages members, teams and rights, their own too, and can erase versions.
            </span>
          </span>
        </label>
      )}
    </ChangeDialog>
  );
}
