/** What the person at this browser can do with a row or a selection. What they may not do is not offered. */

import { ArchiveRestore, Download, FolderInput, Link, Pencil, Trash2, UserPlus } from 'lucide-preact';
import type { VNode } from 'preact';
import { READ, WRITE } from '../../library/index.ts';
import { count } from '../../ui/format.ts';
import type { MenuItem } from '../../ui/Menu.tsx';
import { Copyable, Foreign } from '../../ui/parts.tsx';
import type { Scope } from '../context.ts';
import { Dialog, FormDialog } from '../Dialog.tsx';
import type { SharedFile } from '../model.ts';
import { ShareDialog } from '../people/ShareDialog.tsx';
import { linkTo } from '../route.ts';
import { announce } from '../tasks/useTasks.ts';
import { startDownload } from '../work/download.tsx';
import { startDelete, startRestore } from '../work/rearrange.tsx';
import { commonFolder } from '../work/wording.tsx';
import { filesOf, type Entry } from './listing.ts';
import { CannotMove, MoveTo, Rename } from './place-dialogs.tsx';

export interface FileAction extends MenuItem {
  /** Has a button of its own on a row. */
  quick?: boolean;
}

export type Actions = (scope: Scope, entries: Entry[], all: SharedFile[]) => FileAction[];

function copyLink(scope: Scope, entry: Entry): void {
  const link = linkTo(scope, entry);
  const outcome = {
    title: 'Link copied',
    text: 'It opens for those who may read it, and gives nobody a right.',
  };
  const byHand = (): VNode => (
    <Dialog title="Copy the link">
      <Copyable text={link} what="link" />
    </Dialog>
  );
  new Promise((resolve) => resolve(navigator.clipboard.writeText(link))).then(
    () => announce(scope, outcome),
    () => scope.show(byHand()),
  );
}

/** One file can be undone at a click, and a scan is a confirmation in itself. Otherwise, ask. */
function remove(scope: Scope, files: SharedFile[]): void {
  const unasked = scope.me.keyFor(files.map(({ path, hash }) => ({ op: 'delete', path, hash })));
  if (files.length === 1 || !unasked) return startDelete(scope, files);
  const folder = commonFolder(files.map(({ path }) => path));
  scope.show(
    <FormDialog
      title={`Delete ${count(files.length, 'file')}?`}
      submit="Delete"
      danger
      onSubmit={() => startDelete(scope, files)}
    >
      <p>
        They leave {folder === '/' ? 'the top folder' : <Foreign text={folder} />} for the whole group, and
        can be restored from the deleted files.
      </p>
    </FormDialog>,
  );
}

export const currentActions: Actions = (scope, entries, all) => {
  const { group, me, show } = scope;
  const files = entries.flatMap((entry) => filesOf(entry, all));
  const only = entries.length === 1 ? entries[0] : undefined;
  // Someone with a right on just this row has nowhere to move it to.
  const movable =
    files.every(({ path }) => me.may(path, READ | WRITE)) &&
    me.could(
      ({ kind, grants }) =>
        kind === 'owner' || grants.some(({ path, rights }) => rights & WRITE && path !== only?.path),
    );
  const ifBatches = (dialog: VNode): void => show(group.version > 1 ? dialog : <CannotMove />);
  const offered: (FileAction | false | undefined)[] = [
    files.some(({ path, size }) => size !== null && me.may(path, READ)) && {
      label: 'Download',
      icon: Download,
      quick: true,
      act: () => startDownload(scope, files, only?.kind === 'folder' ? only.path : undefined),
    },
    only && !me.isGuest && { label: 'Share', icon: UserPlus, act: () => show(<ShareDialog entry={only} />) },
    only && { label: 'Copy link', icon: Link, act: () => copyLink(scope, only) },
    only && movable && { label: 'Rename', icon: Pencil, act: () => ifBatches(<Rename entry={only} />) },
    movable && {
      label: 'Move',
      icon: FolderInput,
      act: () => ifBatches(<MoveTo entries={entries} files={all} />),
    },
    files.every(({ path }) => me.may(path, WRITE)) && {
      label: 'Delete',
      icon: Trash2,
      quick: true,
      danger: true,
      act: () => remove(scope, files),
    },
  ];
  return offered.filter((action) => !!action);
};

export const deletedActions: Actions = (scope, entries, all) => {
  const files = entries
    .flatMap((entry) => filesOf(entry, all))
    .flatMap(({ path, lastHash, size }) =>
      lastHash && size !== null && scope.me.may(path, WRITE) ? [{ path, hash: lastHash }] : [],
    );
  if (files.length === 0) return [];
  return [{ label: 'Restore', icon: ArchiveRestore, act: () => startRestore(scope, files) }];
};
