/** Everything that the group's contract has logged, newest first. */

import { History } from 'lucide-preact';
import type { VNode } from 'preact';
import { useCallback, useState } from 'preact/hooks';
import type { Address } from 'viem';
import { normalizePath } from '../../library/index.ts';
import { Button, Field, Form, Input, textOf } from '../../ui/forms.tsx';
import { useAction, useLoad } from '../../ui/hooks.ts';
import { ErrorNotice, State } from '../../ui/parts.tsx';
import { api, type Query } from '../api.ts';
import { useScope } from '../context.ts';
import { useKeptFresh, useMembership } from '../loading.ts';
import type { HistoryPage } from '../model.ts';
import { ViewHeader, WhenLoaded } from '../parts.tsx';
import { parsePerson, PersonInput, useNames } from '../people/persons.tsx';
import type { Today } from './changes.tsx';
import { EventRow } from './EventRow.tsx';

function Filters({ today, onChange }: { today: Today; onChange: (query: Query) => void }): VNode {
  const action = useAction();
  const names = useNames(today.replaced);
  const apply = (fields: FormData): void => {
    const given = (name: string): string => textOf(fields, name).trim();
    const time = (name: string, clock: string): number | undefined =>
      given(name) ? Math.max(0, Date.parse(`${given(name)}T${clock}`) / 1000) : undefined;
    onChange({
      member: given('member') && parsePerson(given('member'), names),
      folder: given('folder') && normalizePath(given('folder')),
      operation: given('operation'),
      since: time('since', '00:00:00'),
      until: time('until', '23:59:59'),
    });
  };
  return (
    <Form action={action} onSubmit={apply}>
      <div class="filters">
        <PersonInput label="Member" name="member" names={names} />
        <Input label="Folder" name="folder" placeholder="/" />
        <Field label="Operation">
          {(control) => (
            <select name="operation" {...control}>
              <option value="">Any</option>
              <option value="write">Writes</option>
              <option value="read">Reads</option>
            </select>
          )}
        </Field>
        <Input label="From" name="since" type="date" />
        <Input label="To" name="until" type="date" />
        <Button type="submit">Filter</Button>
      </div>
      <ErrorNotice error={action.error} />
    </Form>
  );
}

function Events({
  group,
  query,
  newest,
  today,
}: {
  group: Address;
  query: Query;
  newest: HistoryPage;
  today: Today;
}): VNode {
  // Once older pages are on show the list stands still, or new events would open a gap before them.
  const [extended, setExtended] = useState<HistoryPage>();
  const action = useAction();
  const { events, next } = extended ?? newest;
  const extend = async (): Promise<void> => {
    const older = await api.history(group, { ...query, before: next ?? undefined });
    setExtended({ events: [...events, ...older.events], next: older.next });
  };
  if (events.length === 0) {
    return (
      <State icon={History} title="Nothing happened that matches">
        <p>Try fewer filters.</p>
      </State>
    );
  }
  return (
    <>
      <ol class="list" aria-label="Events">
        {events.map((event, index) => (
          <EventRow key={events.length - index} event={event} today={today} />
        ))}
      </ol>
      {next !== null && (
        <div class="row pager">
          <Button busy={action.busy} onClick={() => action.run(extend)}>
            Show older
          </Button>
          <ErrorNotice error={action.error} />
        </div>
      )}
    </>
  );
}

export function HistoryView(): VNode {
  const { address, revision } = useScope().group;
  const today = useMembership().value ?? { teams: [], replaced: {} };
  const [query, setQuery] = useState<Query>({});
  const history = useLoad(
    useCallback(() => api.history(address, query), [address, query]),
    revision,
  );
  return (
    <>
      <ViewHeader title="History" about="Every change and download, as the chain recorded it." />
      <Filters today={today} onChange={setQuery} />
      <section class="card">
        <WhenLoaded from={useKeptFresh(history)} what="the history">
          {(page) => <Events group={address} query={query} newest={page} today={today} />}
        </WhenLoaded>
      </section>
    </>
  );
}
