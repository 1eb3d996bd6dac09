/** The dialogs that ask for a name or a place: a new folder, renaming and moving. */

import { CornerLeftUp, Folder } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { covers, READ, WRITE } from '../../library/index.ts';
import { baseName, count } from '../../ui/format.ts';
import { Input, textOf } from '../../ui/forms.tsx';
import { Foreign, Notice } from '../../ui/parts.tsx';
import { api } from '../api.ts';
import { useScope, type Scope } from '../context.ts';
import { Dialog, FormDialog } from '../Dialog.tsx';
import { allGrants, useMembership } from '../loading.ts';
import type { SharedFile } from '../model.ts';
import { OldGroupNotice } from '../parts.tsx';
import { navigate } from '../route.ts';
import { startMove } from '../work/rearrange.tsx';
import { childPath, entriesIn, parentOf, sorted, Tree, type Entry } from './listing.ts';
import { planMoves } from './moves.ts';
import { pathIn } from './screening.ts';

interface Props {
  entries: Entry[];
  files: SharedFile[];
}

/** The path of a name that someone typed. */
function named(folder: string, typed: string): string {
  const name = typed.trim();
  if (['', '.'].includes(name) || name.includes('/')) throw new Error('Enter a name, with no “/” in it.');
  return pathIn(folder, name);
}

/** Goes by a fresh list, so that a file which has just arrived in a folder is not left behind. */
async function move(
  scope: Scope,
  verb: 'Move' | 'Rename',
  entries: Entry[],
  placeOf: (entry: Entry) => string,
): Promise<void> {
  const moves = planMoves(entries, placeOf, await api.files(scope.group.address));
  const denied = moves.find(({ from, to }) => !scope.me.may(from, READ | WRITE) || !scope.me.may(to, WRITE));
  if (denied)
    throw new Error(
      `You may not move ${denied.from} to ${denied.to}. That takes reading it, and writing in both places.`,
    );
  if (moves.length > 0) startMove(scope, verb, moves);
}

export function moveInto(scope: Scope, entries: Entry[], folder: string): Promise<void> {
  return move(scope, 'Move', entries, ({ path }) => childPath(folder, baseName(path)));
}

export function NewFolder({ path, files }: { path: string; files: SharedFile[] }): VNode {
  const { group } = useScope();
  const open = (fields: FormData): void => {
    const name = textOf(fields, 'name').trim();
    const folder = pathIn(path, name);
    new Tree(files.map((file) => file.path)).checkFolder(folder);
    navigate(group.address, 'files', folder);
  };
  return (
    <FormDialog title="New folder" submit="Open it" onSubmit={open}>
      <Input label="Name" name="name" required hint="Others see the folder once it holds a file." />
    </FormDialog>
  );
}

/** Rights belong to a path, and do not follow what is moved away from it. */
function SharingStays({ entries }: Pick<Props, 'entries'>): VNode | null {
  const { value } = useMembership();
  const left = (value ? allGrants(value) : []).filter((grant) =>
    entries.some(({ path }) => covers(path, grant.path)),
  );
  if (left.length === 0) return null;
  return (
    <Notice tone="caution">
      {count(left.length, 'grant')} on <Foreign text={left[0]?.path ?? ''} /> will stay with the old name.
      Share it again afterwards.
    </Notice>
  );
}

export function CannotMove(): VNode {
  return (
    <Dialog title="This group cannot move files">
      <OldGroupNotice lacks="batches, and a move takes one" />
    </Dialog>
  );
}

export function Rename({ entry }: { entry: Entry }): VNode {
  const scope = useScope();
  const name = baseName(entry.path);
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const dot = entry.kind === 'file' ? name.lastIndexOf('.') : 0;
    holder.current?.querySelector('input')?.setSelectionRange(0, dot > 0 ? dot : name.length);
  }, [entry.kind, name]);
  const rename = (fields: FormData): Promise<void> =>
    move(scope, 'Rename', [entry], () => named(parentOf(entry.path), textOf(fields, 'name')));
  return (
    <FormDialog title={`Rename the ${entry.kind}`} submit="Rename" onSubmit={rename}>
      <div ref={holder}>
        <Input label="Name" name="name" defaultValue={name} required />
      </div>
      <SharingStays entries={[entry]} />
    </FormDialog>
  );
}

export function MoveTo({ entries, files }: Props): VNode {
  const scope = useScope();
  const [folder, setFolder] = useState(parentOf(entries[0]?.path ?? '/'));
  const list = useRef<HTMLUListElement>(null);
  const inside = sorted(entriesIn(folder, files), 'name').filter(
    ({ kind, path }) => kind === 'folder' && !entries.some((entry) => entry.path === path),
  );
  const row = (path: string, label: VNode): VNode => (
    <li key={path}>
      <button
        type="button"
        class="entry"
        onClick={() => {
          setFolder(path);
          list.current?.focus();
        }}
      >
        {label}
      </button>
    </li>
  );
  const submit = (fields: FormData): Promise<void> => {
    const fresh = textOf(fields, 'fresh').trim();
    return moveInto(scope, entries, fresh ? named(folder, fresh) : folder);
  };
  const what =
    entries.length === 1 ? (
      <Foreign text={baseName(entries[0]?.path ?? '')} />
    ) : (
      count(entries.length, 'item')
    );
  return (
    <FormDialog title={<>Move {what}</>} submit="Move here" onSubmit={submit}>
      <p role="status">
        To <strong>{folder === '/' ? 'the top folder' : <Foreign text={folder} />}</strong>
      </p>
      <ul ref={list} class="card list folders" aria-label="Folders" tabIndex={-1}>
        {folder !== '/' &&
          row(
            parentOf(folder),
            <>
              <CornerLeftUp size={18} class="muted" /> Up
            </>,
          )}
        {inside.map(({ path, name }) =>
          row(
            path,
            <>
              <Folder size={18} class="folder-icon" /> <Foreign text={name} />
            </>,
          ),
        )}
        {inside.length === 0 && <li class="muted small">No folders in here</li>}
      </ul>
      <Input label="Into a new folder there (optional)" name="fresh" />
      <SharingStays entries={entries} />
    </FormDialog>
  );
}
