/** Every version of one file, deleted or not, each to download, restore or erase. */

import { ArchiveRestore, Download, Eraser } from 'lucide-preact';
import type { VNode } from 'preact';
import { NO_CONTENT, READ, WRITE } from '../../library/index.ts';
import { dateText, shortHex, sizeText } from '../../ui/format.ts';
import { IconButton } from '../../ui/forms.tsx';
import { Badge, Foreign, Notice } from '../../ui/parts.tsx';
import { useScope } from '../context.ts';
import { FormDialog } from '../Dialog.tsx';
import { isAdmin } from '../me/me.ts';
import type { Version } from '../model.ts';
import { Author, OutsideBadge, Paged } from '../parts.tsx';
import { startDownload } from '../work/download.tsx';
import { startErase, startRestore } from '../work/rearrange.tsx';

type Numbered = Version & { number: number };

interface RowProps {
  path: string;
  version: Numbered;
  current: Numbered;
}

function numbered(newestFirst: Version[]): Numbered[] {
  let written = 0;
  return [...newestFirst]
    .reverse()
    .map((version) => ({
      ...version,
      number: version.hash === NO_CONTENT || version.movedFrom ? 0 : ++written,
    }))
    .reverse();
}

function Erase({ path, version: { hash, number }, current }: RowProps): VNode {
  const scope = useScope();
  return (
    <FormDialog
      title={`Erase version ${number}?`}
      submit="Erase for good"
      danger
      onSubmit={() => startErase(scope, { path, hash })}
    >
      <p>
        The bytes of this version of <Foreign text={path} /> are destroyed, and nobody can bring them back.
        Its name, its fingerprint and who wrote it stay on chain.
      </p>
      {hash === current.hash && <Notice tone="caution">This is also the current version of the file.</Notice>}
    </FormDialog>
  );
}

function VersionRow(props: RowProps): VNode {
  const scope = useScope();
  const { path, version, current } = props;
  const { hash, size, number, erased, movedFrom } = version;
  const deletion = hash === NO_CONTENT;
  const stored = size !== null && number > 0;
  return (
    <li class="stack tight">
      <div class="row">
        <div class="row wrap grow">
          <strong>{deletion ? 'Deleted' : movedFrom ? 'Moved' : `Version ${number}`}</strong>
          {version === current && !deletion && <Badge tone="good">Current</Badge>}
          {erased && <Badge tone="bad">Erased</Badge>}
          {version.outside && <OutsideBadge />}
        </div>
        <span class="row tools">
          {stored && scope.me.may(path, READ) && (
            <IconButton
              icon={Download}
              label={`Download version ${number}`}
              onClick={() => startDownload(scope, [{ path, hash, size }])}
            />
          )}
          {stored && hash !== current.hash && scope.me.may(path, WRITE) && (
            <IconButton
              icon={ArchiveRestore}
              label={`Restore version ${number}`}
              onClick={() => startRestore(scope, [{ path, hash, previousHash: current.hash }])}
            />
          )}
          {stored && scope.me.could(isAdmin) && (
            <IconButton
              icon={Eraser}
              label={`Erase version ${number}`}
              onClick={() => scope.show(<Erase {...props} />)}
            />
          )}
        </span>
      </div>
      <div class="row wrap muted small">
        <Author {...version} />
        <span>· {dateText(version.time)}</span>
        {number > 0 && (
          <span title={`SHA-256 ${hash}`}>
            {size !== null ? `${sizeText(size)} · ` : !erased && 'not stored here · '}
            {shortHex(hash)}
          </span>
        )}
        {movedFrom && (
          <span>
            from <Foreign text={movedFrom} />
          </span>
        )}
      </div>
    </li>
  );
}

export function Versions({ path, versions }: { path: string; versions: Version[] }): VNode {
  const all = numbered(versions);
  const current = all.find(({ movedFrom }) => !movedFrom);
  return (
    <Paged items={all}>
      {(page) => (
        <ol class="card list versions" aria-label="Versions">
          {page.map((version, index) => (
            <VersionRow key={index} path={path} version={version} current={current ?? version} />
          ))}
        </ol>
      )}
    </Paged>
  );
}
