/** Who did how much, and when. */

import { ChartColumn } from 'lucide-preact';
import type { VNode } from 'preact';
import { useCallback, useState } from 'preact/hooks';
import { useLoad } from '../../ui/hooks.ts';
import { State } from '../../ui/parts.tsx';
import { api } from '../api.ts';
import { useScope } from '../context.ts';
import { useKeptFresh } from '../loading.ts';
import type { Contributions } from '../model.ts';
import { ViewHeader, WhenLoaded } from '../parts.tsx';
import { ByMember, OverTime, sum } from './charts.tsx';
import { DAY } from './timeline.ts';

const PERIODS = [7, 30, 365];

function Report({ members: unsorted, days }: Contributions): VNode {
  if (unsorted.length === 0) {
    return (
      <section class="card">
        <State icon={ChartColumn} title="No work in this period">
          <p>Uploads, deletions and downloads are counted here.</p>
        </State>
      </section>
    );
  }
  const members = [...unsorted].sort((one, other) => other.changes - one.changes);
  const totals = {
    Changes: sum(members.map(({ changes }) => changes)),
    Reads: sum(members.map(({ reads }) => reads)),
    'Active members': members.length,
    'Active guests': sum(members.map(({ guests }) => guests.length)),
  };
  return (
    <>
      <dl class="totals">
        {Object.entries(totals).map(([name, total]) => (
          <div key={name} class="card padded">
            <dt class="muted small">{name}</dt>
            <dd>{total.toLocaleString('en')}</dd>
          </div>
        ))}
      </dl>
      <section class="card">
        <ByMember members={members} />
      </section>
      <OverTime members={members} days={days} />
      <p class="muted small">
        A change is a write that altered a file’s content, and a move is none. The record shows who did a
        piece of work, not how good it was.
      </p>
    </>
  );
}

export function ContributionsView(): VNode {
  const { address, revision } = useScope().group;
  const [days, setDays] = useState(0);
  const load = useCallback(
    () =>
      api.contributions(address, {
        since: days === 0 ? undefined : Math.floor(Date.now() / 1000) - days * DAY,
      }),
    [address, days],
  );
  return (
    <>
      <ViewHeader title="Contributions" about="A guest’s work is credited to the member who invited them.">
        <select aria-label="Period" onChange={(event) => setDays(Number(event.currentTarget.value))}>
          <option value={0}>All time</option>
          {PERIODS.map((period) => (
            <option key={period} value={period}>
              Last {period} days
            </option>
          ))}
        </select>
      </ViewHeader>
      <WhenLoaded from={useKeptFresh(useLoad(load, revision))} what="the contributions">
        {(contributions) => <Report {...contributions} />}
      </WhenLoaded>
    </>
  );
}
