/** Every version of one path, deleted or not, each to download. */

import { Download, KeyRound } from 'lucide-preact';
import type { VNode } from 'preact';
import { useCallback } from 'preact/hooks';
import type { Address } from 'viem';
import { NO_CONTENT } from '../../library/index.ts';
import { dateText, shortHex, sizeText } from '../../ui/format.ts';
import { Button } from '../../ui/forms.tsx';
import { useLoad } from '../../ui/hooks.ts';
import { Badge, Foreign } from '../../ui/parts.tsx';
import { api } from '../api.ts';
import { useWorkspace } from '../context.ts';
import type { Version } from '../model.ts';
import { Author, Dialog, OutsideBadge, Paged, WhenLoaded } from '../parts.tsx';
import { href } from '../route.ts';
import { TransferDialog } from '../transfer/TransferDialog.tsx';

interface Place {
  group: Address;
  path: string;
}

type Numbered = Version & { number: number; current: boolean };

function numbered(newestFirst: Version[]): Numbered[] {
  let written = 0;
  return [...newestFirst]
    .reverse()
    .map((version) => ({
      ...version,
      number: version.hash === NO_CONTENT ? 0 : ++written,
      current: version === newestFirst[0],
    }))
    .reverse();
}

function VersionRow({ version, ...place }: Place & { version: Numbered }): VNode {
  const { show } = useWorkspace();
  const { hash, size, number } = version;
  const deletion = hash === NO_CONTENT;
  return (
    <li class="row">
      <div class="grow stack tight">
        <div class="row wrap">
          <strong>{deletion ? 'Deleted' : `Version ${number}`}</strong>
          {version.current && !deletion && <Badge tone="good">Current</Badge>}
          {version.outside && <OutsideBadge />}
        </div>
        <div class="row wrap muted small">
          <Author {...version} />
          <span>{dateText(version.time)}</span>
          {!deletion && (
            <span title={`SHA-256 ${hash}`}>
              {size === null ? 'not stored here' : sizeText(size)} · {shortHex(hash)}
            </span>
          )}
        </div>
      </div>
      {size !== null && !deletion && (
        <Button
          icon={Download}
          aria-label={`Download version ${number}`}
          onClick={() => show(<TransferDialog jobs={[{ kind: 'download', ...place, hash }]} />)}
        >
          <span class="when-wide">Download</span>
        </Button>
      )}
    </li>
  );
}

export function VersionsDialog({ group, path }: Place): VNode {
  const { show } = useWorkspace();
  const versions = useLoad(useCallback(async () => numbered(await api.versions(group, path)), [group, path]));
  return (
    <Dialog title={<Foreign text={path} />} wide>
      <WhenLoaded from={versions} what="the versions">
        {(all) => (
          <Paged items={all}>
            {(page) => (
              <ol class="card list" aria-label="Versions">
                {page.length === 0 && <li class="muted">Nothing was ever written here.</li>}
                {page.map((version, index) => (
                  <VersionRow key={index} group={group} path={path} version={version} />
                ))}
              </ol>
            )}
          </Paged>
        )}
      </WhenLoaded>
      <div class="row actions">
        <a class="button" href={href(group, 'access', path)} onClick={() => show()}>
          <KeyRound size={17} /> Who has access?
        </a>
      </div>
    </Dialog>
  );
}
