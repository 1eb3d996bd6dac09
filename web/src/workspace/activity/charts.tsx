/** The two contribution charts. They are plain elements, so they fit any width and can be read aloud. */

import { Fragment, type VNode } from 'preact';
import { count } from '../../ui/format.ts';
import { Identity } from '../../ui/Identity.tsx';
import { Badge } from '../../ui/parts.tsx';
import type { Contributions, Tally } from '../model.ts';
import { Paged } from '../parts.tsx';
import { timeline } from './timeline.ts';

/** The leading members get a colour each, and the rest share the last one. */
const NAMED_SERIES = 5;
const DAY_NAME = new Intl.DateTimeFormat(undefined, { month: 'short', day: 'numeric', timeZone: 'UTC' });

export function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

function percent(part: number, whole: number): string {
  return `${whole === 0 ? 0 : (100 * part) / whole}%`;
}

function Counts({ tally }: { tally: Tally }): VNode {
  return (
    <>
      <td class="number from-medium">{tally.writes}</td>
      <td class="number from-medium">{tally.reads}</td>
      <td class="number from-medium">{tally.files}</td>
    </>
  );
}

export function ByMember({ members }: Pick<Contributions, 'members'>): VNode {
  const most = members[0]?.changes ?? 0;
  const rows = (member: Contributions['members'][number]): VNode => {
    const byGuests = sum(member.guests.map(({ changes }) => changes));
    const series = `series-${Math.min(members.indexOf(member), NAMED_SERIES)}`;
    return (
      <Fragment key={member.member}>
        <tr>
          <td>
            <Identity address={member.member} />
          </td>
          <td class="share">
            <div class="row">
              <span
                class={`bar grow ${series}`}
                title={`${count(member.changes, 'change')}, ${byGuests} by guests`}
              >
                <span style={{ width: percent(member.changes - byGuests, most) }} />
                <span class="by-guests" style={{ width: percent(byGuests, most) }} />
              </span>
              <strong class="number">{Math.round(member.share * 100)}%</strong>
            </div>
          </td>
          <Counts tally={member} />
        </tr>
        {member.guests.map((guest) => (
          <tr key={guest.account} class="guest muted small">
            <td colSpan={2}>
              of which by <Identity address={guest.account} /> <Badge>Guest</Badge>
            </td>
            <Counts tally={guest} />
          </tr>
        ))}
      </Fragment>
    );
  };
  return (
    <Paged items={members}>
      {(page) => (
        <table aria-label="Contributions by member">
          <thead>
            <tr>
              <th>Member</th>
              <th>Share of changes</th>
              <th class="number from-medium">Writes</th>
              <th class="number from-medium">Reads</th>
              <th class="number from-medium">Files</th>
            </tr>
          </thead>
          <tbody>{page.map(rows)}</tbody>
        </table>
      )}
    </Paged>
  );
}

export function OverTime({ members, days }: Contributions): VNode {
  const named = members.slice(0, NAMED_SERIES).map(({ member }) => member);
  const seriesOf = (member: string): number => {
    const place = named.findIndex((address) => address.toLowerCase() === member.toLowerCase());
    return place < 0 ? NAMED_SERIES : place;
  };
  const { columns, daysPerColumn } = timeline(days, Date.now() / 1000, NAMED_SERIES + 1, seriesOf);
  // Even, so that the middle line is a whole number.
  const top = 2 * Math.ceil(Math.max(1, ...columns.map(({ writes }) => sum(writes))) / 2);
  const dayName = (index: number): string => DAY_NAME.format((columns.at(index)?.start ?? 0) * 1000);
  return (
    <figure class="card padded stack">
      <h2>Writes {daysPerColumn === 1 ? 'per day' : `per ${daysPerColumn} days`}</h2>
      <div class="chart muted small">
        <div class="scale" aria-hidden>
          {[top, top / 2, 0].map((mark) => (
            <span key={mark}>{mark}</span>
          ))}
        </div>
        <div class="columns">
          {columns.map(({ start, writes }, index) => {
            const label = `${dayName(index)}: ${count(sum(writes), 'write')}`;
            return (
              <div key={start} role="img" aria-label={label} title={label}>
                {writes.map(
                  (amount, series) =>
                    amount > 0 && (
                      <span
                        key={series}
                        class={`series-${series}`}
                        style={{ height: percent(amount, top) }}
                      />
                    ),
                )}
              </div>
            );
          })}
        </div>
        <div class="dates" aria-hidden>
          {[0, Math.floor(columns.length / 2), -1].map((index) => (
            <span key={index}>{dayName(index)}</span>
          ))}
        </div>
      </div>
      <figcaption class="legend small">
        {named.map((member, series) => (
          <span key={member} class={`series-${series}`}>
            <Identity address={member} />
          </span>
        ))}
        {members.length > NAMED_SERIES && <span class={`series-${NAMED_SERIES}`}>Others</span>}
      </figcaption>
    </figure>
  );
}
