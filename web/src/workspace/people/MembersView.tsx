/** The group's members and their rights, with the controls of those who run it. */

import { Ticket, UserPlus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { zeroAddress, type Address } from 'viem';
import { GROUP_TYPES } from '../../library/index.ts';
import { sameAddress } from '../../ui/format.ts';
import { Button } from '../../ui/forms.tsx';
import { useScope } from '../context.ts';
import { useMembership } from '../loading.ts';
import { isAdmin, isMember } from '../me/me.ts';
import { ShowNames } from '../me/signing-in.tsx';
import type { Member, Membership } from '../model.ts';
import { Paged, SearchBox, ViewHeader, WhenLoaded } from '../parts.tsx';
import { TYPE_MEANINGS } from '../shell/group-dialogs.tsx';
import { useChangeDialog } from './change.tsx';
import { Grants } from './grants.tsx';
import { InviteGuest } from './guests.tsx';
import { AddMembers } from './joining.tsx';
import { JoinRequests } from './JoinRequests.tsx';
import { MemberRow } from './MemberRow.tsx';
import { GroupFooter, Nomination } from './ownership.tsx';
import { folded } from './namesakes.ts';
import { labeller, useNames } from './persons.tsx';

function People({ membership, query }: { membership: Membership; query: string }): VNode {
  const { group } = useScope();
  const { members, pendingOwner, sharedGrants, owner } = membership;
  const names = useNames(membership.replaced);
  const label = labeller(names);
  const nameOf = ({ account }: { account: Address }): string => names[account.toLowerCase()] ?? '';
  const matches = (person: { account: Address }): boolean =>
    folded(`${person.account} ${nameOf(person)}`).includes(query);
  const rank = (member: Member): number => (sameAddress(member.account, owner) ? 0 : nameOf(member) ? 1 : 2);
  const shown = members
    .filter((member) => matches(member) || member.guests.some(matches))
    .sort((one, other) => rank(one) - rank(other) || nameOf(one).localeCompare(nameOf(other)));
  return (
    <>
      {pendingOwner && pendingOwner !== zeroAddress && <Nomination nominee={pendingOwner} />}
      <JoinRequests membership={membership} />
      {GROUP_TYPES[group.groupType] === 'anonymous' && (
        <section class="card padded stack tight">
          <h2>Shared rights</h2>
          <Grants holder="shared" grants={sharedGrants} />
        </section>
      )}
      <section class="card">
        <Paged key={query} items={shown}>
          {(page) => (
            <ul class="list" aria-label="Members">
              {page.length === 0 && <li class="muted">No member or guest has such an address or name.</li>}
              {page.map((member) => (
                <MemberRow key={member.account} member={member} membership={membership} label={label} />
              ))}
            </ul>
          )}
        </Paged>
      </section>
      <GroupFooter membership={membership} />
    </>
  );
}

export function MembersView(): VNode {
  const scope = useScope();
  const { group, me } = scope;
  const open = useChangeDialog();
  const membership = useMembership();
  const teams = membership.value?.teams;
  const [query, setQuery] = useState('');
  const type = GROUP_TYPES[group.groupType];
  return (
    <>
      <ViewHeader title="Members" about={TYPE_MEANINGS[type]}>
        <SearchBox label="Find a member" value={query} onInput={setQuery} />
        <ShowNames />
        {type === 'user-defined' && me.could(isMember) && (
          <Button icon={Ticket} onClick={() => open(<InviteGuest />)}>
            Invite a guest
          </Button>
        )}
        {me.could(isAdmin) && (
          <Button
            look="primary"
            icon={UserPlus}
            disabled={!teams}
            onClick={() => teams && open(<AddMembers teams={teams} />)}
          >
            Add members
          </Button>
        )}
      </ViewHeader>
      <WhenLoaded from={membership} what="the members">
        {(loaded) => <People membership={loaded} query={folded(query)} />}
      </WhenLoaded>
    </>
  );
}
