/** Which rows are ticked. */

import { useRef, useState } from 'preact/hooks';
import type { Entry } from './listing.ts';

export interface Selection {
  /** Rows that have gone are no longer among these. */
  entries: Entry[];
  has: (entry: Entry) => boolean;
  /** With `range`, all rows from the one that was ticked last. */
  toggle: (entry: Entry, range: boolean) => void;
  setAll: (ticked: boolean) => void;
}

export function keyOf({ kind, path }: Entry): string {
  return kind + path;
}

export function useSelection(rows: Entry[]): Selection {
  const [keys, setKeys] = useState<ReadonlySet<string>>(new Set());
  const anchor = useRef<string>(undefined);
  return {
    entries: rows.filter((row) => keys.has(keyOf(row))),
    has: (entry) => keys.has(keyOf(entry)),
    toggle(entry, range) {
      const [here, last] = [rows.indexOf(entry), rows.findIndex((row) => keyOf(row) === anchor.current)];
      const touched =
        range && last >= 0 ? rows.slice(Math.min(here, last), Math.max(here, last) + 1) : [entry];
      const next = new Set(keys);
      for (const row of touched) next[keys.has(keyOf(entry)) ? 'delete' : 'add'](keyOf(row));
      anchor.current = keyOf(entry);
      setKeys(next);
    },
    setAll: (ticked) => setKeys(new Set(ticked ? rows.map(keyOf) : [])),
  };
}
