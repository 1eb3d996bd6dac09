/** The rows of a folder or of a search, and what can be done with those that are ticked. */

import { ArrowDown, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { Button, IconButton } from '../../ui/forms.tsx';
import { useScope } from '../context.ts';
import type { SharedFile } from '../model.ts';
import { Paged } from '../parts.tsx';
import { currentActions, deletedActions, type FileAction } from './actions.tsx';
import { ROWS } from './drop.ts';
import { FileRow } from './FileRow.tsx';
import { sorted, type Entry, type Order } from './listing.ts';
import { keyOf, useSelection, type Selection } from './selection.ts';

interface Props {
  view: 'files' | 'deleted';
  entries: Entry[];
  files: SharedFile[];
  /** The folder that something is being dragged over. */
  target?: string;
  onDrag?: (entries: Entry[]) => void;
}

function SelectionBar({ selection, actions }: { selection: Selection; actions: FileAction[] }): VNode {
  return (
    <div class="selection-bar">
      <div class="row" role="group" aria-label="Selection">
        <strong class="grow nowrap" role="status">
          {selection.entries.length.toLocaleString('en')} selected
        </strong>
        {actions.map(({ label, icon, act }) => (
          <Button key={label} look="quiet" icon={icon} onClick={act}>
            <span class="when-roomy">{label}</span>
          </Button>
        ))}
        <IconButton icon={X} label="Clear the selection" onClick={() => selection.setAll(false)} />
      </div>
    </div>
  );
}

export function FileTable({ view, entries, files, target, onDrag }: Props): VNode {
  const scope = useScope();
  const [order, setOrder] = useState<Order>('name');
  const rows = useMemo(() => sorted(entries, order), [entries, order]);
  const selection = useSelection(rows);
  const ticked = selection.entries.length;
  const actionsFor = (some: Entry[]): FileAction[] =>
    (view === 'files' ? currentActions : deletedActions)(scope, some, files);

  const row = (entry: Entry): VNode => {
    const actions = actionsFor([entry]);
    const drag = (event: DragEvent): void => {
      event.dataTransfer?.setData(ROWS, entry.path);
      onDrag?.(selection.has(entry) ? selection.entries : [entry]);
    };
    return (
      <FileRow
        key={keyOf(entry)}
        entry={entry}
        view={view}
        actions={actions}
        selection={selection}
        targeted={entry.kind === 'folder' && entry.path === target}
        onDragStart={actions.some(({ label }) => label === 'Move') ? drag : undefined}
      />
    );
  };
  const heading = (by: Order, label: string, className?: string): VNode => (
    <th class={className} aria-sort={by !== order ? undefined : by === 'name' ? 'ascending' : 'descending'}>
      <button type="button" disabled={ticked > 0} onClick={() => setOrder(by)}>
        {label} {by === order && <ArrowDown size={13} />}
      </button>
    </th>
  );
  return (
    <>
      {ticked > 0 && <SelectionBar selection={selection} actions={actionsFor(selection.entries)} />}
      <Paged items={rows}>
        {(page) => (
          <table class="files">
            <thead>
              <tr>
                <th class="tick">
                  <label>
                    <input
                      type="checkbox"
                      checked={ticked === rows.length}
                      indeterminate={ticked > 0 && ticked < rows.length}
                      onClick={() => selection.setAll(ticked < rows.length)}
                    />
                    <span class="visually-hidden">Select all</span>
                  </label>
                </th>
                {heading('name', 'Name')}
                {heading('size', 'Size', 'number from-medium')}
                {heading('time', view === 'files' ? 'Changed' : 'Deleted', 'from-medium')}
                <th class="from-wide">By</th>
                <th>
                  <span class="visually-hidden">Actions</span>
                </th>
              </tr>
            </thead>
            <tbody>{page.map(row)}</tbody>
          </table>
        )}
      </Paged>
    </>
  );
}
