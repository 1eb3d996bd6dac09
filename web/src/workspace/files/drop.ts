/** Files and folders that are dragged onto the page or picked, and rows that are dragged within it. */

import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';

export interface Picked {
  /** Relative to the folder that it goes into. */
  name: string;
  /** Absent if it could not be read. */
  file: File | undefined;
}

/** The type of a drag that began on one of the page's own rows. */
export const ROWS = 'application/x-roster-rows';
export const MAX_FILES = 10_000;

function checkCount(count: number): void {
  if (count > MAX_FILES) throw new Error(`Upload at most ${MAX_FILES.toLocaleString('en')} files at a time.`);
}

/** A reader gives a hundred entries a call. */
async function* childrenOf(folder: FileSystemDirectoryEntry): AsyncGenerator<FileSystemEntry> {
  const reader = folder.createReader();
  for (;;) {
    const some = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (some.length === 0) return;
    yield* some;
  }
}

async function collect(entry: FileSystemEntry, into: Promise<Picked>[]): Promise<void> {
  const name = entry.fullPath.replace(/^\//, '');
  if (entry.isFile) {
    into.push(
      new Promise((resolve) =>
        (entry as FileSystemFileEntry).file(
          (file) => resolve({ name, file }),
          () => resolve({ name, file: undefined }),
        ),
      ),
    );
    return checkCount(into.length);
  }
  try {
    for await (const child of childrenOf(entry as FileSystemDirectoryEntry)) await collect(child, into);
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
    into.push(Promise.resolve({ name, file: undefined }));
  }
}

async function droppedFiles({ items }: DataTransfer): Promise<Picked[]> {
  // The items are readable only until the event's handler first yields.
  const dropped = [...items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const picked: Promise<Picked>[] = [];
  for (const { entry, file } of dropped) {
    if (entry?.isDirectory) await collect(entry, picked);
    else if (file) picked.push(Promise.resolve({ name: file.name, file }));
  }
  checkCount(picked.length);
  return Promise.all(picked);
}

/** Takes what a file input holds, so that the same can be chosen again. */
export function takeChosen(input: HTMLInputElement): Picked[] {
  // Chromium turns a backslash into a slash in the path, and leaves it in the name.
  const picked = [...(input.files ?? [])].map((file) => ({
    name: file.webkitRelativePath.slice(0, -file.name.length) + file.name,
    file,
  }));
  input.value = '';
  checkCount(picked.length);
  return picked;
}

export interface Drag {
  what: 'files' | 'rows';
  /** The `data-folder` of the row or breadcrumb under the pointer, if it is over one. */
  folder: string | undefined;
}

interface DropHandlers {
  files: (picking: Promise<Picked[]>, folder: string | undefined) => void;
  rows: (folder: string) => void;
}

function dragOf({ dataTransfer, target }: DragEvent): Drag | undefined {
  const types = dataTransfer?.types ?? [];
  const what = types.includes(ROWS) ? 'rows' : types.includes('Files') ? 'files' : undefined;
  if (!what || document.querySelector('dialog[open]')) return undefined;
  const place = target instanceof Element ? target.closest<HTMLElement>('[data-folder]') : null;
  return { what, folder: place?.dataset.folder };
}

/** Takes drops anywhere on the page while no dialog is open. Returns the drag that is under way. */
export function useDrop(onDrop: DropHandlers): Drag | undefined {
  const [drag, setDrag] = useState<Drag>();
  const handlers = useRef(onDrop);
  useLayoutEffect(() => {
    handlers.current = onDrop;
  });
  useEffect(() => {
    const stopper = new AbortController();
    const options = { signal: stopper.signal };
    // Entering an element comes before leaving the previous one, so the count is 0 only outside the window.
    let depth = 0;
    const enter = (event: DragEvent): void => {
      depth += 1;
      setDrag(dragOf(event));
    };
    const leave = (): void => {
      depth = Math.max(0, depth - 1);
      if (depth === 0) setDrag(undefined);
    };
    const drop = (event: DragEvent): void => {
      depth = 0;
      setDrag(undefined);
      const { what, folder } = dragOf(event) ?? {};
      if (what === 'files' && event.dataTransfer)
        handlers.current.files(droppedFiles(event.dataTransfer), folder);
      if (what === 'rows' && folder !== undefined) handlers.current.rows(folder);
    };
    addEventListener('dragenter', enter, options);
    addEventListener('dragleave', leave, options);
    addEventListener('drop', drop, options);
    return () => stopper.abort();
  }, []);
  return drag;
}
