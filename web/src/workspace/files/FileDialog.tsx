/** One file: its preview, and its versions. */

import { Download, Eye, FileQuestion, FolderInput, KeyRound } from 'lucide-preact';
import type { VNode } from 'preact';
import { useCallback, useEffect, useRef, useState } from 'preact/hooks';
import type { Hex } from 'viem';
import { NO_CONTENT, READ } from '../../library/index.ts';
import { baseName, sizeText } from '../../ui/format.ts';
import { Button } from '../../ui/forms.tsx';
import { useAction, useLoad } from '../../ui/hooks.ts';
import { CopyButton, Foreign, State, Waiting } from '../../ui/parts.tsx';
import { saveUrl } from '../../ui/save.ts';
import { api } from '../api.ts';
import { useScope } from '../context.ts';
import { Dialog } from '../Dialog.tsx';
import type { Version } from '../model.ts';
import { WhenLoaded } from '../parts.tsx';
import { previewKind } from '../preview/kinds.ts';
import { Preview } from '../preview/Preview.tsx';
import { href, linkTo } from '../route.ts';
import { fetchBytes, startDownload } from '../work/download.tsx';
import { Versions } from './Versions.tsx';

interface Props {
  path: string;
  /** Reads the file at once, if that takes no scan. */
  preview?: boolean;
}

function saveBytes(bytes: Blob, name: string): void {
  const url = URL.createObjectURL(bytes.slice(0, bytes.size, 'application/octet-stream'));
  saveUrl(url, name);
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

function whyNoPreview({ hash, size, erased }: Version, mayRead: boolean): string {
  if (hash === NO_CONTENT) return 'This file is deleted. Its versions can be restored.';
  if (size === null)
    return erased ? 'An admin erased this version.' : 'This workspace does not hold its bytes.';
  return mayRead
    ? `${sizeText(size)}. Pictures, text and PDF files that are not too large have one.`
    : 'You may not read this file.';
}

function Content({ path, preview, current }: Props & { current: Version }): VNode {
  const scope = useScope();
  const { hash, size } = current;
  const file = { path, hash, size };
  const readable = hash !== NO_CONTENT && size !== null && scope.me.may(path, READ);
  const kind = readable ? previewKind(path, size) : undefined;
  const [held, setHeld] = useState<{ hash: Hex; bytes?: Blob }>();
  const bytes = held?.hash === hash ? held.bytes : undefined;
  const action = useAction();
  const open = (): void => action.run(async () => setHeld({ hash, bytes: await fetchBytes(scope, file) }));
  // Only at first: a read is recorded, and counts as having seen that version.
  const atOnce = useRef(() => preview && kind && scope.me.keyFor([{ op: 'read', path, hash }]) && open());
  useEffect(() => void atOnce.current(), []);
  const download = (): void => (bytes ? saveBytes(bytes, baseName(path)) : startDownload(scope, [file]));

  return (
    <div class="stack tight">
      <div class="preview">
        {kind && bytes ? (
          <Preview kind={kind} bytes={bytes} name={baseName(path)} />
        ) : action.busy ? (
          <Waiting>Opening…</Waiting>
        ) : kind ? (
          <State icon={Eye} title="Look inside">
            <p>Like a download, this is recorded as a read.</p>
            <Button onClick={open}>Preview</Button>
          </State>
        ) : (
          <State icon={FileQuestion} title="No preview">
            <p>{whyNoPreview(current, scope.me.may(path, READ))}</p>
          </State>
        )}
      </div>
      <div class="row wrap">
        {readable && (
          <Button look="primary" icon={Download} onClick={download}>
            Download
          </Button>
        )}
        {!scope.me.isGuest && (
          <a class="button" href={href(scope.group.address, 'access', path)} onClick={() => scope.show()}>
            <KeyRound size={17} /> Who has access?
          </a>
        )}
        <CopyButton text={linkTo(scope, { kind: 'file', path })} what="link" labelled />
      </div>
    </div>
  );
}

export function FileDialog({ path, preview }: Props): VNode {
  const { group } = useScope();
  const loaded = useLoad(
    useCallback(() => api.versions(group.address, path), [group.address, path]),
    group.revision,
  );
  return (
    <Dialog title={<Foreign text={path} />} look="widest">
      <WhenLoaded from={loaded} what="the file">
        {({ versions, movedTo }) =>
          movedTo ? (
            <State icon={FolderInput} title="This file was moved">
              <p>
                It went to{' '}
                <a href={href(group.address, 'file', movedTo)}>
                  <Foreign text={movedTo} />
                </a>
                , with its versions.
              </p>
            </State>
          ) : versions[0] ? (
            <div class="file-dialog">
              <Content path={path} preview={preview} current={versions[0]} />
              <div>
                <Versions path={path} versions={versions} />
              </div>
            </div>
          ) : (
            <State icon={FileQuestion} title="No such file">
              <p>Nothing was ever written here.</p>
            </State>
          )
        }
      </WhenLoaded>
    </Dialog>
  );
}
