/** A folder of the group: finding files, and starting uploads. */

import { CloudUpload, FolderOpen, FolderPlus, SearchX, Upload } from 'lucide-preact';
import type { VNode } from 'preact';
import { useCallback, useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Address } from 'viem';
import { normalizePath } from '../../library/index.ts';
import { baseName, sameAddress } from '../../ui/format.ts';
import { Button, Input, textOf } from '../../ui/forms.tsx';
import { useAction, useLoad } from '../../ui/hooks.ts';
import { ErrorNotice, Foreign, Notice, State } from '../../ui/parts.tsx';
import { api } from '../api.ts';
import { useWorkspace, type ViewProps } from '../context.ts';
import type { SharedFile } from '../model.ts';
import { FormDialog, PathName, SearchBox, ViewHeader, WhenLoaded } from '../parts.tsx';
import { href, navigate } from '../route.ts';
import { uploadJob } from '../transfer/job.ts';
import { TransferDialog } from '../transfer/TransferDialog.tsx';
import { useDrop, type Picked } from './drop.ts';
import { FileTable } from './FileTable.tsx';
import { childPath, entriesIn, entriesMatching } from './listing.ts';

function Breadcrumbs({ group, path }: { group: Address; path: string }): VNode {
  const segments = path.split('/').filter(Boolean);
  const folders = ['/', ...segments.map((_, depth) => `/${segments.slice(0, depth + 1).join('/')}`)];
  return (
    <nav class="breadcrumbs" aria-label="Folder">
      {folders.map((folder) => (
        <a
          key={folder}
          href={href(group, 'files', folder)}
          aria-current={folder === path ? 'location' : undefined}
        >
          {folder === '/' ? 'All files' : <Foreign text={baseName(folder)} />}
        </a>
      ))}
    </nav>
  );
}

function NewFolder({ group, path }: { group: Address; path: string }): VNode {
  const open = (fields: FormData): void =>
    navigate(group, 'files', normalizePath(childPath(path, textOf(fields, 'name').trim())));
  return (
    <FormDialog title="New folder" submit="Open it" onSubmit={open}>
      <Input label="Name" name="name" required hint="Others see the folder once it holds a file." />
    </FormDialog>
  );
}

function Listing({
  group,
  path,
  files,
  query,
  onChoose,
}: ViewProps & { files: SharedFile[]; query: string; onChoose: () => void }): VNode {
  const entries = useMemo(
    () => (query ? entriesMatching(query, files) : entriesIn(path, files)),
    [files, path, query],
  );
  if (entries.length > 0) return <FileTable key={query || path} group={group.address} entries={entries} />;
  if (query) {
    return (
      <State icon={SearchX} title="No file matches">
        <p>The search covers the names and folders of all the group’s files.</p>
      </State>
    );
  }
  return (
    <State icon={FolderOpen} title={path === '/' ? 'No files yet' : 'This folder is empty'}>
      <p>Drop files anywhere on this page. A member then approves each one by scanning a code.</p>
      <Button icon={Upload} onClick={onChoose}>
        Choose files
      </Button>
    </State>
  );
}

export function FilesView({ group, path }: ViewProps): VNode {
  const { config, show } = useWorkspace();
  const { address } = group;
  const files = useLoad(
    useCallback(() => api.files(address), [address]),
    group.revision,
  );
  const [query, setQuery] = useState('');
  const picker = useRef<HTMLInputElement>(null);
  const action = useAction();
  useEffect(() => setQuery(''), [path]);

  const upload = async (picking: Picked[] | Promise<Picked[]>): Promise<void> => {
    const existing = new Map((files.value ?? (await api.files(address))).map((file) => [file.path, file]));
    const [first, ...rest] = (await picking).map(({ name, file }) => {
      const target = normalizePath(childPath(path, name));
      return uploadJob(address, target, file, existing.get(target));
    });
    if (!first) throw new Error('There was no file in that.');
    show(<TransferDialog jobs={[first, ...rest]} />);
  };
  const dragging = useDrop((picking) => action.run(() => upload(picking)));
  const onPicked = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
    const picked = [...(currentTarget.files ?? [])].map((file) => ({ name: file.name, file }));
    currentTarget.value = '';
    if (picked.length > 0) action.run(() => upload(picked));
  };
  const choose = (): void => picker.current?.click();

  return (
    <>
      <ViewHeader title="Files" about={<Breadcrumbs group={address} path={path} />}>
        <SearchBox label="Search files" value={query} onInput={setQuery} />
        <Button icon={FolderPlus} onClick={() => show(<NewFolder group={address} path={path} />)}>
          New folder
        </Button>
        <Button look="primary" icon={Upload} onClick={choose}>
          Upload
        </Button>
        <input ref={picker} type="file" multiple hidden onChange={onPicked} />
      </ViewHeader>
      <ErrorNotice error={action.error} />
      {sameAddress(config.sample?.group, address) && (
        <Notice tone="good">
          Try this sample group: upload any file and choose <strong>Approve in this browser</strong>. You need
          no wallet and no phone.
        </Notice>
      )}
      <section class="card">
        <WhenLoaded from={files} what="the files">
          {(all) => <Listing group={group} path={path} files={all} query={query.trim()} onChoose={choose} />}
        </WhenLoaded>
      </section>
      <p class="muted small">
        Drop files or folders anywhere to upload them here.{' '}
        <a href={href(address, 'access', path)}>Who has access?</a>
      </p>
      {dragging && (
        <div class="drop-target">
          <CloudUpload size={44} />
          <p>Drop to upload to {path === '/' ? 'the top folder' : <PathName path={path} />}</p>
        </div>
      )}
    </>
  );
}
