/** A folder of the group: finding files, and taking drops. */

import { CloudUpload, FolderOpen, FolderPlus, FolderUp, SearchX, Upload, UserPlus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { WRITE } from '../../library/index.ts';
import { Button } from '../../ui/forms.tsx';
import { useGestures } from '../../ui/hooks.ts';
import { ErrorNotice, State } from '../../ui/parts.tsx';
import { useScope, type ViewProps } from '../context.ts';
import { useFiles } from '../loading.ts';
import { Welcome } from '../me/Welcome.tsx';
import { PathName, SearchBox, ViewHeader, WhenLoaded } from '../parts.tsx';
import { ShareDialog } from '../people/ShareDialog.tsx';
import { href, redirect } from '../route.ts';
import { startUpload } from '../work/upload.tsx';
import { Breadcrumbs } from './Breadcrumbs.tsx';
import { takeChosen, useDrop, type Drag } from './drop.ts';
import { FileDialog } from './FileDialog.tsx';
import { FileTable } from './FileTable.tsx';
import { entriesIn, entriesMatching, parentOf, type Entry } from './listing.ts';
import { CannotMove, moveInto, NewFolder } from './place-dialogs.tsx';

function Empty({
  path,
  searching,
  choose,
}: {
  path: string;
  searching: boolean;
  choose?: () => void;
}): VNode {
  if (searching) {
    return (
      <State icon={SearchX} title="No file matches">
        <p>The search covers the names and folders of all the group’s files.</p>
      </State>
    );
  }
  return (
    <State icon={FolderOpen} title={path === '/' ? 'No files yet' : 'This folder is empty'}>
      {choose && (
        <>
          <p>Drop files or folders anywhere on this page.</p>
          <Button icon={Upload} onClick={choose}>
            Choose files
          </Button>
        </>
      )}
    </State>
  );
}

function DropHint({ drag, path }: { drag: Drag; path: string }): VNode | null {
  const { me } = useScope();
  if (drag.what === 'rows') return null;
  const folder = drag.folder ?? path;
  const place = folder === '/' ? 'the top folder' : <PathName path={folder} />;
  return (
    <div class="drop-target">
      <p class="row">
        <CloudUpload size={24} />
        <span>
          {me.may(folder, WRITE) ? <>Drop to upload to {place}</> : <>You may not add files to {place}</>}
        </span>
      </p>
    </div>
  );
}

/** A link to a file: its folder, with the file open over it. */
export function FileLink({ path }: ViewProps): null {
  const { group, show } = useScope();
  useEffect(() => {
    redirect(group.address, 'files', parentOf(path));
    show(<FileDialog path={path} preview />);
  }, [group.address, path, show]);
  return null;
}

export function FilesView({ path }: ViewProps): VNode {
  const scope = useScope();
  const { group, me, show } = scope;
  const loaded = useFiles();
  const files = useMemo(() => me.concerned(loaded.value ?? []), [me, loaded.value]);
  const [typed, setTyped] = useState('');
  const query = typed.trim();
  const entries = useMemo(
    () => (query ? entriesMatching(query, files) : entriesIn(path, files)),
    [files, path, query],
  );
  const [filePicker, folderPicker] = [useRef<HTMLInputElement>(null), useRef<HTMLInputElement>(null)];
  const dragged = useRef<Entry[]>([]);
  const action = useGestures();
  useEffect(() => setTyped(''), [path]);

  const drag = useDrop({
    files: (picking, folder = path) => action.run(async () => startUpload(scope, folder, await picking)),
    rows(folder) {
      const rows = dragged.current.splice(0).filter((entry) => entry.path !== folder);
      if (group.version === 1) show(<CannotMove />);
      else action.run(() => moveInto(scope, rows, folder));
    },
  });
  const onPicked = ({ currentTarget }: { currentTarget: HTMLInputElement }): void =>
    action.run(() => startUpload(scope, path, takeChosen(currentTarget)));
  const mayAdd = me.may(path, WRITE);
  const mayUpload = mayAdd || entries.some((entry) => entry.kind === 'file' && me.may(entry.path, WRITE));
  const choose = (): void => filePicker.current?.click();

  if (path !== '/' && entries.length === 0 && !query && files.some((file) => file.path === path))
    return <FileLink path={path} />;
  return (
    <>
      <ViewHeader title="Files" about={<Breadcrumbs view="files" path={path} target={drag?.folder} />}>
        <SearchBox label="Search files" value={typed} onInput={setTyped} />
        {!me.isGuest && (
          <Button icon={UserPlus} onClick={() => show(<ShareDialog entry={{ kind: 'folder', path }} />)}>
            Share
          </Button>
        )}
        {mayAdd && (
          <>
            <Button
              icon={FolderPlus}
              title="New folder"
              onClick={() => show(<NewFolder path={path} files={files} />)}
            >
              <span class="when-roomy">New folder</span>
            </Button>
            <Button icon={FolderUp} title="Upload a folder" onClick={() => folderPicker.current?.click()}>
              <span class="when-roomy">Upload a folder</span>
            </Button>
          </>
        )}
        {mayUpload && (
          <Button look="primary" icon={Upload} onClick={choose}>
            Upload
          </Button>
        )}
        <input ref={filePicker} type="file" multiple hidden onChange={onPicked} />
        <input ref={folderPicker} type="file" {...{ webkitdirectory: true }} hidden onChange={onPicked} />
      </ViewHeader>
      <ErrorNotice error={action.error} />
      <Welcome />
      <section class="card">
        <WhenLoaded from={loaded} what="the files">
          {() =>
            entries.length > 0 ? (
              <FileTable
                key={query || path}
                view="files"
                entries={entries}
                files={files}
                target={drag?.folder}
                onDrag={(rows) => (dragged.current = [...rows])}
              />
            ) : (
              <Empty path={path} searching={!!query} choose={mayAdd ? choose : undefined} />
            )
          }
        </WhenLoaded>
      </section>
      <p class="row wrap muted small footnote">
        <span class="grow">File names and history are public for good. What is in the files is not.</span>
        <a href={href(group.address, 'deleted', path)}>Deleted files</a>
        {!me.isGuest && <a href={href(group.address, 'access', path)}>Who has access?</a>}
      </p>
      {drag && <DropHint drag={drag} path={path} />}
    </>
  );
}
