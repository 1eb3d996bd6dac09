/** The rows of a folder or of a search. */

import {
  ArrowDown,
  Download,
  File,
  FileArchive,
  FileCode,
  FileImage,
  FileSpreadsheet,
  FileText,
  Folder,
  Trash2,
  type LucideIcon,
} from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Address } from 'viem';
import { count, sizeText, visible } from '../../ui/format.ts';
import { IconButton } from '../../ui/forms.tsx';
import { Badge, Foreign } from '../../ui/parts.tsx';
import { useWorkspace } from '../context.ts';
import { Author, OutsideBadge, Paged, When } from '../parts.tsx';
import { href } from '../route.ts';
import { TransferDialog } from '../transfer/TransferDialog.tsx';
import { sorted, type Entry, type Order } from './listing.ts';
import { VersionsDialog } from './VersionsDialog.tsx';

const ICONS: [RegExp, LucideIcon][] = [
  [/\.(png|jpe?g|gif|webp|svg|heic)$/i, FileImage],
  [/\.(csv|tsv|xlsx?|ods)$/i, FileSpreadsheet],
  [/\.(md|txt|pdf|docx?|odt|tex|hwpx?)$/i, FileText],
  [/\.(zip|gz|tar|7z|xz|zst)$/i, FileArchive],
  [/\.(rs|[jt]sx?|py|json|html|css|toml|ya?ml)$/i, FileCode],
];

function Name({ group, entry }: { group: Address; entry: Entry }): VNode {
  const { show } = useWorkspace();
  const { name, path, newest } = entry;
  if (entry.kind === 'folder') {
    return (
      <div class="row">
        <a
          class="entry"
          href={href(group, 'files', path)}
          onClick={() => document.querySelector('main')?.focus()}
        >
          <Folder size={20} class="folder-icon" />
          <Foreign text={name} />
        </a>
        <span class="muted small nowrap">{count(entry.files, 'file')}</span>
      </div>
    );
  }
  const Icon = ICONS.find(([pattern]) => pattern.test(name))?.[1] ?? File;
  return (
    <div class="row wrap">
      <button type="button" class="entry" onClick={() => show(<VersionsDialog group={group} path={path} />)}>
        <Icon size={20} class="muted" />
        <Foreign text={name} />
      </button>
      {newest.versions > 1 && <Badge>{newest.versions} versions</Badge>}
      {newest.outside && <OutsideBadge />}
    </div>
  );
}

function Row({ group, entry }: { group: Address; entry: Entry }): VNode {
  const { show } = useWorkspace();
  const { kind, path, newest } = entry;
  const stored = newest.size !== null;
  const start = (operation: 'download' | 'delete'): void =>
    show(<TransferDialog jobs={[{ kind: operation, group, path, hash: newest.hash }]} />);
  return (
    <tr>
      <td>
        <Name group={group} entry={entry} />
        <span class="muted small when-narrow">
          {stored && `${sizeText(entry.size)} · `}
          <When time={newest.time} />
        </span>
      </td>
      <td class="muted number from-medium">{stored || kind === 'folder' ? sizeText(entry.size) : '–'}</td>
      <td class="muted nowrap from-medium">
        <When time={newest.time} />
      </td>
      <td class="nowrap from-wide">
        <Author {...newest} />
      </td>
      <td class="row-actions">
        {kind === 'file' && stored && (
          <IconButton
            icon={Download}
            label={`Download ${visible(entry.name)}`}
            onClick={() => start('download')}
          />
        )}
        {kind === 'file' && (
          <IconButton icon={Trash2} label={`Delete ${visible(entry.name)}`} onClick={() => start('delete')} />
        )}
      </td>
    </tr>
  );
}

export function FileTable({ group, entries }: { group: Address; entries: Entry[] }): VNode {
  const [order, setOrder] = useState<Order>('name');
  const rows = useMemo(() => sorted(entries, order), [entries, order]);
  const heading = (by: Order, label: string, className?: string): VNode => (
    <th class={className} aria-sort={by !== order ? undefined : by === 'name' ? 'ascending' : 'descending'}>
      <button type="button" onClick={() => setOrder(by)}>
        {label} {by === order && <ArrowDown size={13} />}
      </button>
    </th>
  );
  return (
    <Paged items={rows}>
      {(page) => (
        <table class="files">
          <thead>
            <tr>
              {heading('name', 'Name')}
              {heading('size', 'Size', 'number from-medium')}
              {heading('time', 'Changed', 'from-medium')}
              <th class="from-wide">By</th>
              <th>
                <span class="visually-hidden">Actions</span>
              </th>
            </tr>
          </thead>
          <tbody>
            {page.map((entry) => (
              <Row key={entry.kind + entry.path} group={group} entry={entry} />
            ))}
          </tbody>
        </table>
      )}
    </Paged>
  );
}
