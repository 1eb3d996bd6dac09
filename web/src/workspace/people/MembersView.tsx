/** The group's members and their rights; with a wallet, also its administration. */

import { Crown, LogOut, Ticket, UserPlus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useCallback, useContext, useState } from 'preact/hooks';
import { zeroAddress, type Address } from 'viem';
import { GROUP_TYPES, type Group } from '../../library/index.ts';
import { count, sameAddress } from '../../ui/format.ts';
import { Button } from '../../ui/forms.tsx';
import { useLoad } from '../../ui/hooks.ts';
import { Identity, Nicknames } from '../../ui/Identity.tsx';
import { Notice } from '../../ui/parts.tsx';
import { api } from '../api.ts';
import { useWorkspace, type ViewProps } from '../context.ts';
import type { GroupInfo, Membership } from '../model.ts';
import { Paged, SearchBox, ViewHeader, WhenLoaded } from '../parts.tsx';
import { TYPE_MEANINGS } from '../shell/group-dialogs.tsx';
import { revisionWithTime } from '../shell/useLiveGroup.ts';
import { useWalletDialog } from '../wallet/dialogs.tsx';
import { AddMembers, Change, HandOver, InviteGuest } from './admin-dialogs.tsx';
import { Grants, MemberRow, useIsMe } from './MemberRow.tsx';

function Nomination({ group, nominee }: { group: GroupInfo; nominee: Address }): VNode {
  const { show } = useWorkspace();
  const isMe = useIsMe();
  const offer = (submit: string, consequence: string, change: (target: Group) => Promise<unknown>): VNode => (
    <Button
      onClick={() =>
        show(
          <Change group={group.address} title={`${submit} the nomination?`} submit={submit} change={change}>
            <p>{consequence}</p>
          </Change>,
        )
      }
    >
      {submit}
    </Button>
  );
  return (
    <Notice tone="caution">
      <div class="row wrap">
        <span class="grow">
          <Identity address={nominee} /> is nominated as the next owner, and has yet to accept.
        </span>
        {isMe(nominee) &&
          offer('Accept', 'You become the owner of the group.', (target) => target.acceptOwnership())}
        {isMe(group.owner) &&
          offer('Withdraw', 'You stay the owner.', (target) => target.transferOwnership(zeroAddress))}
      </div>
    </Notice>
  );
}

function Footer({ group, members }: { group: GroupInfo; members: Membership['members'] }): VNode {
  const { show, wallets } = useWorkspace();
  const isMe = useIsMe();
  const leave = (
    <Change
      group={group.address}
      title="Leave the group?"
      submit="Leave"
      danger
      change={(target) => target.leave()}
    >
      <p>Your grants and guests end for good, and only the owner can add you again.</p>
    </Change>
  );
  return (
    <div class="row wrap">
      <span class="grow muted small">
        {count(members.length, 'member')}.{' '}
        {!wallets.connected && 'Connect the owner’s wallet to change rights.'}
      </span>
      {isMe(group.owner) ? (
        <Button look="quiet" icon={Crown} onClick={() => show(<HandOver group={group.address} />)}>
          Hand the group over
        </Button>
      ) : (
        members.some(({ account }) => isMe(account)) && (
          <Button look="quiet" icon={LogOut} onClick={() => show(leave)}>
            Leave the group
          </Button>
        )
      )}
    </div>
  );
}

function People({
  group,
  membership,
  query,
}: {
  group: GroupInfo;
  membership: Membership;
  query: string;
}): VNode {
  const { members, pendingOwner, sharedGrants } = membership;
  const nicknames = useContext(Nicknames);
  const matches = ({ account }: { account: Address }): boolean =>
    `${account} ${nicknames[account.toLowerCase()] ?? ''}`.toLowerCase().includes(query);
  const ownerFirst = ({ account }: { account: Address }): number =>
    sameAddress(account, group.owner) ? 0 : 1;
  const shown = members
    .filter((member) => matches(member) || member.guests.some(matches))
    .sort((one, other) => ownerFirst(one) - ownerFirst(other));
  return (
    <>
      {pendingOwner && pendingOwner !== zeroAddress && <Nomination group={group} nominee={pendingOwner} />}
      {GROUP_TYPES[group.groupType] === 'anonymous' && (
        <section class="card padded stack tight">
          <h2>Shared rights</h2>
          <Grants group={group} grants={sharedGrants} />
        </section>
      )}
      <section class="card">
        <Paged key={query} items={shown}>
          {(page) => (
            <ul class="list" aria-label="Members">
              {page.length === 0 && <li class="muted">No member or guest has such an address or name.</li>}
              {page.map((member) => (
                <MemberRow key={member.account} group={group} member={member} />
              ))}
            </ul>
          )}
        </Paged>
      </section>
      <Footer group={group} members={members} />
    </>
  );
}

export function MembersView({ group }: ViewProps): VNode {
  const { address } = group;
  const { connected } = useWorkspace().wallets;
  const withWallet = useWalletDialog();
  const membership = useLoad(
    useCallback(() => api.members(address), [address]),
    revisionWithTime(group),
  );
  const [query, setQuery] = useState('');
  const type = GROUP_TYPES[group.groupType];
  return (
    <>
      <ViewHeader title="Members" about={TYPE_MEANINGS[type]}>
        <SearchBox label="Find a member" value={query} onInput={setQuery} />
        {type === 'user-defined' && (
          <Button icon={Ticket} onClick={() => withWallet(<InviteGuest group={address} />)}>
            Invite a guest
          </Button>
        )}
        {(!connected || sameAddress(connected.address, group.owner)) && (
          <Button look="primary" icon={UserPlus} onClick={() => withWallet(<AddMembers group={address} />)}>
            Add members
          </Button>
        )}
      </ViewHeader>
      <WhenLoaded from={membership} what="the members">
        {(loaded) => <People group={group} membership={loaded} query={query.trim().toLowerCase()} />}
      </WhenLoaded>
    </>
  );
}
