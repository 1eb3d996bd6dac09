/** Making a team or changing one. An admin sets all of it, and a lead only who is in it. */

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Address } from 'viem';
import { checkNewName } from '../../library/group/team-names.ts';
import { MAX_TEAMS, type GroupCall } from '../../library/index.ts';
import { visible } from '../../ui/format.ts';
import { Field, Input, textOf } from '../../ui/forms.tsx';
import { Identity } from '../../ui/Identity.tsx';
import { Foreign } from '../../ui/parts.tsx';
import { useScope } from '../context.ts';
import { isAdmin } from '../me/me.ts';
import type { Membership, Team } from '../model.ts';
import { SearchBox } from '../parts.tsx';
import { ChangeDialog, type Change } from './change.tsx';
import { folded } from './namesakes.ts';
import { labeller, parseName, useNames } from './persons.tsx';

const MAX_ROWS = 100;

function checkName(name: string, others: Team[]): void {
  if (others.some((other) => folded(other.name) === folded(name)))
    throw new Error('Another team has that name.');
  checkNewName(
    name,
    others.map((other) => ({ ...other, number: other.team })),
  );
}

export function TeamDialog({ team, membership }: { team?: Team; membership: Membership }): VNode {
  const administers = useScope().me.could(isAdmin);
  const label = labeller(useNames(membership.replaced));
  const number = team?.team ?? membership.teams.length;
  const others = membership.teams.filter((other) => other.team !== 0 && other.team !== number);
  const before = new Set(team?.members);
  const [chosen, setChosen] = useState<ReadonlySet<Address>>(before);
  const [leads, setLeads] = useState(team?.leads ?? 0);
  const [query, setQuery] = useState('');
  const shown = membership.members
    .map(({ account }) => account)
    .filter((account) => folded(`${account} ${label(account)}`).includes(folded(query)))
    .sort(
      (one, other) =>
        Number(before.has(other)) - Number(before.has(one)) || label(one).localeCompare(label(other)),
    );
  const toggle = (account: Address): void => {
    const next = new Set(chosen);
    if (!next.delete(account)) next.add(account);
    setChosen(next);
  };

  const change = (fields: FormData): Change => {
    const name = team && !administers ? team.name : parseName(textOf(fields, 'name'));
    if (!name) throw new Error('Give the team a name.');
    if (number > MAX_TEAMS)
      throw new Error(`A group has at most ${MAX_TEAMS} teams. Rename one that you no longer use.`);
    if (name !== team?.name) checkName(name, others);
    const joining = [...chosen].filter((account) => !before.has(account));
    const leaving = [...before].filter((account) => !chosen.has(account));
    const updated = leads !== (team?.leads ?? 0) || (!!team && name !== team.name);
    const names = (accounts: Address[]): string =>
      accounts.length > 5 ? `${accounts.length} members` : accounts.map(label).join(', ');
    const leaders =
      leads === 0
        ? 'the admins alone'
        : leads === number
          ? 'its own members'
          : others.find((other) => other.team === leads)?.name;
    const renamed = team && name !== team.name ? `${team.name} becomes ${name}. ` : '';
    const steps: [boolean, GroupCall, string][] = [
      [!team, { method: 'createTeam', team: number, name }, `Makes the team ${name}.`],
      [
        updated,
        { method: 'updateTeam', team: number, name, leads },
        `${renamed}${name} is led by ${leaders}.`,
      ],
      [
        joining.length > 0,
        { method: 'addToTeam', team: number, accounts: joining },
        `Adds ${names(joining)}.`,
      ],
      [
        leaving.length > 0,
        { method: 'removeFromTeam', team: number, accounts: leaving },
        `Takes out ${names(leaving)}.`,
      ],
    ];
    const needed = steps.filter(([wanted]) => wanted);
    return {
      title: team ? `Change ${team.name}` : 'Make a team',
      says: needed.map(([, , line]) => <Foreign text={line} />),
      calls: needed.map(([, call]) => call),
      by: (one) => isAdmin(one) || (!updated && one.leads.includes(number)),
    };
  };

  return (
    <ChangeDialog
      title={
        team ? (
          <>
            Team <Foreign text={team.name} />
          </>
        ) : (
          'New team'
        )
      }
      submit={team ? 'Save' : 'Create'}
      change={change}
    >
      {administers && (
        <>
          <Input
            label="Name"
            name="name"
            defaultValue={team?.name}
            required
            hint="A team’s name is public on chain."
          />
          <Field
            label="Led by"
            hint="Leads can put members in this team and take them out, and nothing else."
          >
            {(control) => (
              <select
                value={leads}
                onChange={(event) => setLeads(Number(event.currentTarget.value))}
                {...control}
              >
                <option value={0}>Only the admins</option>
                <option value={number}>Its own members</option>
                {others.map((other) => (
                  <option key={other.team} value={other.team}>
                    Team {visible(other.name)}
                  </option>
                ))}
              </select>
            )}
          </Field>
        </>
      )}
      <fieldset class="stack tight">
        <legend>Members</legend>
        {membership.members.length > 8 && (
          <SearchBox label="Find a member" value={query} onInput={setQuery} />
        )}
        <div class="card checklist">
          {shown.slice(0, MAX_ROWS).map((account) => (
            <label key={account} class="row">
              <input type="checkbox" checked={chosen.has(account)} onChange={() => toggle(account)} />
              <Identity address={account} />
            </label>
          ))}
          {shown.length > MAX_ROWS && <p class="muted small">Search to find the others.</p>}
        </div>
      </fieldset>
    </ChangeDialog>
  );
}
