/** The group's teams: who is in each, who leads it, and what it may do. */

import { Pencil, Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { EVERYONE, GROUP_TYPES } from '../../library/index.ts';
import { count, visible } from '../../ui/format.ts';
import { Button, IconButton } from '../../ui/forms.tsx';
import { Identity } from '../../ui/Identity.tsx';
import { Foreign, Notice } from '../../ui/parts.tsx';
import { useScope } from '../context.ts';
import { useMembership } from '../loading.ts';
import { isAdmin } from '../me/me.ts';
import type { Membership, Team } from '../model.ts';
import { OldGroupNotice, ViewHeader, WhenLoaded } from '../parts.tsx';
import { Grants } from './grants.tsx';
import { TeamDialog } from './TeamDialog.tsx';

const MAX_FACES = 12;

function TeamRow({ team, membership }: { team: Team; membership: Membership }): VNode {
  const { me, show } = useScope();
  const everyone = team.team === EVERYONE;
  const members = everyone ? [] : team.members;
  const leads = membership.teams.find((other) => other.team !== EVERYONE && other.team === team.leads);
  return (
    <li class="member">
      <div class="two-lines">
        <h2>{everyone ? 'Every member' : <Foreign text={team.name} />}</h2>
        <span class="muted small">
          {everyone ? 'Also those who join later' : count(members.length, 'member')}
          {leads && <>, led by {leads === team ? 'its own members' : <Foreign text={leads.name} />}</>}
        </span>
      </div>
      <div class="stack tight rights-held">
        <Grants holder={team} grants={team.grants} />
        {members.length > 0 && (
          <div class="row wrap faces small">
            {members.slice(0, MAX_FACES).map((account) => (
              <Identity key={account} address={account} />
            ))}
            {members.length > MAX_FACES && <span class="muted">and {members.length - MAX_FACES} more</span>}
          </div>
        )}
      </div>
      {!everyone && me.could((one) => isAdmin(one) || one.leads.includes(team.team)) && (
        <IconButton
          icon={Pencil}
          label={`Change ${visible(team.name)}`}
          onClick={() => show(<TeamDialog team={team} membership={membership} />)}
        />
      )}
    </li>
  );
}

export function TeamsView(): VNode {
  const { group, me, show } = useScope();
  const loaded = useMembership();
  const type = GROUP_TYPES[group.groupType];
  const lacking =
    group.version === 1 ? (
      <OldGroupNotice lacks="teams" />
    ) : (
      (type === 'public' || type === 'anonymous') && (
        <Notice tone="neutral">
          All members of this {type} group have the same rights, so it has no teams.
        </Notice>
      )
    );
  return (
    <>
      <ViewHeader title="Teams" about="A member has their own rights, and those of all their teams.">
        {!lacking && me.could(isAdmin) && (
          <Button
            look="primary"
            icon={Plus}
            disabled={!loaded.value}
            onClick={() => loaded.value && show(<TeamDialog membership={loaded.value} />)}
          >
            New team
          </Button>
        )}
      </ViewHeader>
      {lacking || (
        <section class="card">
          <WhenLoaded from={loaded} what="the teams">
            {(membership) => (
              <ul class="list" aria-label="Teams">
                {membership.teams.map((team) => (
                  <TeamRow key={team.team} team={team} membership={membership} />
                ))}
              </ul>
            )}
          </WhenLoaded>
        </section>
      )}
    </>
  );
}
