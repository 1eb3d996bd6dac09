/** Daily counts, gathered into as many columns as a chart can hold. */

import type { Contributions } from '../model.ts';

export const DAY = 86_400;
const MIN_COLUMNS = 14;
const MAX_COLUMNS = 45;

export interface Timeline {
  daysPerColumn: number;
  /** Oldest first. `writes` is by series. */
  columns: { start: number; writes: number[] }[];
}

/** `seriesOf` gives each member's place among `seriesCount` series. Quiet days get their columns too. */
export function timeline(
  days: Contributions['days'],
  now: number,
  seriesCount: number,
  seriesOf: (member: string) => number,
): Timeline {
  const today = Math.floor(now / DAY) * DAY;
  const last = days.reduce((latest, { day }) => Math.max(latest, day), today);
  const first = days.reduce((earliest, { day }) => Math.min(earliest, day), last - (MIN_COLUMNS - 1) * DAY);
  const span = (last - first) / DAY + 1;
  const daysPerColumn = span <= MAX_COLUMNS ? 1 : 7 * Math.ceil(span / 7 / MAX_COLUMNS);
  const length = Math.ceil(span / daysPerColumn);
  const start = last + DAY - length * daysPerColumn * DAY;
  const columns = Array.from({ length }, (_, index) => ({
    start: start + index * daysPerColumn * DAY,
    writes: new Array<number>(seriesCount).fill(0),
  }));
  for (const { day, member, writes } of days) {
    const counts = columns[Math.floor((day - start) / DAY / daysPerColumn)]?.writes ?? [];
    const series = seriesOf(member);
    counts[series] = (counts[series] ?? 0) + writes;
  }
  return { daysPerColumn, columns };
}
