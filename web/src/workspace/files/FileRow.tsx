/** One file or folder in a table. */

import {
  Ellipsis,
  File,
  FileArchive,
  FileCode,
  FileImage,
  FileSpreadsheet,
  FileText,
  Folder,
  type LucideIcon,
} from 'lucide-preact';
import type { VNode } from 'preact';
import { count, sizeText, visible } from '../../ui/format.ts';
import { Button, IconButton } from '../../ui/forms.tsx';
import { Menu } from '../../ui/Menu.tsx';
import { Badge, Foreign } from '../../ui/parts.tsx';
import { useScope } from '../context.ts';
import { Author, OutsideBadge, When } from '../parts.tsx';
import { href } from '../route.ts';
import type { FileAction } from './actions.tsx';
import { FileDialog } from './FileDialog.tsx';
import type { Entry } from './listing.ts';
import type { Selection } from './selection.ts';

const ICONS: [RegExp, LucideIcon][] = [
  [/\.(png|jpe?g|gif|webp|svg|heic)$/i, FileImage],
  [/\.(csv|tsv|xlsx?|ods)$/i, FileSpreadsheet],
  [/\.(md|txt|pdf|docx?|odt|tex|hwpx?)$/i, FileText],
  [/\.(zip|gz|tar|7z|xz|zst)$/i, FileArchive],
  [/\.(rs|[jt]sx?|py|json|html|css|toml|ya?ml)$/i, FileCode],
];

interface Props {
  entry: Entry;
  view: 'files' | 'deleted';
  actions: FileAction[];
  selection: Selection;
  /** Whether something is being dragged over this folder. */
  targeted: boolean;
  onDragStart?: (event: DragEvent) => void;
}

function Name({ entry, view }: Pick<Props, 'entry' | 'view'>): VNode {
  const { group, show } = useScope();
  const { name, path, newest } = entry;
  if (entry.kind === 'folder') {
    return (
      <div class="row">
        <a
          class="entry"
          href={href(group.address, view, path)}
          draggable={false}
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
      <button type="button" class="entry" onClick={() => show(<FileDialog path={path} preview />)}>
        <Icon size={20} class="muted" />
        <Foreign text={name} />
      </button>
      {view === 'files' && newest.versions > 1 && <Badge>{newest.versions} versions</Badge>}
      {newest.erased && <Badge tone="bad">Erased</Badge>}
      {newest.outside && <OutsideBadge />}
    </div>
  );
}

export function FileRow({ entry, view, actions, selection, targeted, onDragStart }: Props): VNode {
  const { kind, path, newest } = entry;
  const name = visible(entry.name);
  const size = newest.size !== null || kind === 'folder' ? sizeText(entry.size) : undefined;
  const ticked = selection.has(entry);
  return (
    <tr
      class={targeted ? 'targeted' : ticked ? 'ticked' : undefined}
      data-folder={kind === 'folder' && view === 'files' ? path : undefined}
      draggable={!!onDragStart}
      onDragStart={onDragStart}
    >
      <td class="tick">
        <label>
          <input
            type="checkbox"
            aria-label={`Select ${name}`}
            checked={ticked}
            onClick={(event) => selection.toggle(entry, event.shiftKey)}
          />
        </label>
      </td>
      <td class="name">
        <Name entry={entry} view={view} />
        <span class="muted small when-narrow">
          {size && `${size} · `}
          <When time={newest.time} />
        </span>
      </td>
      <td class="muted number from-medium">{size ?? '–'}</td>
      <td class="muted nowrap from-medium">
        <When time={newest.time} />
      </td>
      <td class="nowrap from-wide">
        <Author {...newest} />
      </td>
      <td class="row-actions">
        {view === 'deleted' ? (
          actions.map(({ label, icon, act }) => (
            <Button key={label} icon={icon} aria-label={`${label} ${name}`} onClick={act}>
              {label}
            </Button>
          ))
        ) : (
          <>
            <span class="from-medium">
              {actions.map(
                ({ quick, label, icon, act }) =>
                  quick && <IconButton key={label} icon={icon} label={`${label} ${name}`} onClick={act} />,
              )}
            </span>
            <Menu label={`More for ${name}`} items={actions}>
              <Ellipsis size={17} />
            </Menu>
          </>
        )}
      </td>
    </tr>
  );
}
