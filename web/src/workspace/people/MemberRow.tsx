/** One member, with their teams, grants, guests and sign-ins, and the controls for those who may use them. */

import { Ellipsis, KeyRound, Pencil, UserMinus, Users, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { getAddress } from 'viem';
import { GROUP_TYPES } from '../../library/index.ts';
import { dateText, sameAddress } from '../../ui/format.ts';
import { IconButton } from '../../ui/forms.tsx';
import { Identity } from '../../ui/Identity.tsx';
import { Menu } from '../../ui/Menu.tsx';
import { Badge, CopyButton, Foreign } from '../../ui/parts.tsx';
import { useScope } from '../context.ts';
import { Dialog } from '../Dialog.tsx';
import { isAdmin, isOwner } from '../me/me.ts';
import type { Member, Membership } from '../model.ts';
import { GrantText, OldGroupNotice } from '../parts.tsx';
import { useConfirm } from './change.tsx';
import { Grants } from './grants.tsx';
import { ending } from './guests.tsx';
import { JoinLink } from './joining.tsx';
import { EditMember, mayReplace, removing, ReplaceKey } from './member-dialogs.tsx';
import { NameDialog } from './nicknames.tsx';

interface Props {
  member: Member;
  membership: Membership;
  label: (account: string) => string;
}

function Temporaries({ member: { account, guests, signIns }, label }: Omit<Props, 'membership'>): VNode {
  const { me, show } = useScope();
  const confirm = useConfirm();
  const mayEnd = me.could(ending(account, account).by);
  return (
    <>
      {guests.map((guest) => (
        <div key={guest.account} class="chip">
          <span>
            <Badge>Guest</Badge> <Identity address={guest.account} /> has <GrantText grant={guest} />
          </span>
          {mayEnd && (
            <IconButton
              icon={Pencil}
              label={`Name ${label(guest.account)}`}
              onClick={() => show(<NameDialog account={guest.account} sponsor={account} />)}
            />
          )}
          {(mayEnd || me.is(guest.account)) && (
            <IconButton
              icon={X}
              label={`End the access of guest ${label(guest.account)}`}
              onClick={() => confirm('End this guest’s access?', 'End it', ending(guest.account, account))}
            />
          )}
        </div>
      ))}
      {signIns.map(({ key, expiresAt }) => (
        <div key={key} class="chip muted">
          {me.is(key) ? 'This browser' : 'A browser'} is signed in until {dateText(expiresAt)}
          {mayEnd && !me.is(key) && (
            <IconButton
              icon={X}
              label={`End a sign-in of ${label(account)}`}
              onClick={() => confirm('End this sign-in?', 'End it', ending(key, account, true))}
            />
          )}
        </div>
      ))}
    </>
  );
}

function MemberMenu({ member, membership, label }: Props): VNode {
  const { group, me, show } = useScope();
  const confirm = useConfirm();
  const owns = sameAddress(member.account, membership.owner);
  const removable = mayReplace(me, membership, member);
  const editable =
    (me.could(isOwner) && !owns) ||
    (membership.teams.length > 1 && me.could((one) => isAdmin(one) || one.leads.length > 0));
  const ifNew = (title: string, lacks: string, dialog: VNode) => (): void =>
    show(
      group.version > 1 ? (
        dialog
      ) : (
        <Dialog title={title}>
          <OldGroupNotice lacks={lacks} />
        </Dialog>
      ),
    );
  return (
    <Menu
      label={`More for ${label(member.account)}`}
      items={[
        editable && {
          label: 'Teams and role',
          icon: Users,
          act: ifNew(
            'Teams and role',
            'teams or admins',
            <EditMember member={member} membership={membership} />,
          ),
        },
        removable && {
          label: 'Replace a lost key',
          icon: KeyRound,
          act: ifNew(
            'Replace a lost key',
            'batches, and replacing a key takes one',
            <ReplaceKey member={member} joinLink={<JoinLink />} />,
          ),
        },
        removable && {
          label: 'Remove',
          icon: UserMinus,
          danger: true,
          act: () => confirm('Remove this member?', 'Remove', removing(member)),
        },
      ]}
    >
      <Ellipsis size={17} />
    </Menu>
  );
}

export function MemberRow(props: Props): VNode {
  const { member, membership, label } = props;
  const { group, me, show } = useScope();
  const { account } = member;
  const owns = sameAddress(account, membership.owner);
  const type = GROUP_TYPES[group.groupType];
  const teams = membership.teams.filter(({ team }) => team !== 0 && member.teams.includes(team));
  const borrowed = teams.some(({ grants }) => grants.length > 0)
    ? 'The rights of their teams'
    : membership.teams.some(({ team, grants }) => team === 0 && grants.length > 0)
      ? 'The rights of every member'
      : undefined;
  return (
    <li class="member">
      <div class="row wrap">
        <strong>
          <Identity address={account} />
        </strong>
        <span class="row tools">
          <CopyButton text={getAddress(account)} what="address" />
          <IconButton
            icon={Pencil}
            label={`Name ${label(account)}`}
            onClick={() => show(<NameDialog account={account} />)}
          />
        </span>
        {(owns || member.admin) && <Badge tone="caution">{owns ? 'Owner' : 'Admin'}</Badge>}
        {me.is(account) && <Badge tone="good">You</Badge>}
        {teams.map(({ team, name }) => (
          <Badge key={team}>
            <Foreign text={name} />
          </Badge>
        ))}
      </div>
      <div class="stack tight rights-held">
        {owns || type === 'public' ? (
          <span class="muted small">All rights on everything</span>
        ) : type === 'anonymous' ? (
          <span class="muted small">The shared rights</span>
        ) : (
          <Grants holder={account} grants={member.grants} none={borrowed} />
        )}
        <Temporaries member={member} label={label} />
      </div>
      <MemberMenu {...props} />
    </li>
  );
}
