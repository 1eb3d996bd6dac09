/** Files and folders dragged onto the page. */

import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';

export interface Picked {
  /** Relative to the folder that it was dropped on. */
  name: string;
  file: File;
}

/** Every file takes an approval of its own, so a larger drop is surely a mistake. */
const MAX_FILES = 200;

async function collect(entry: FileSystemEntry, into: Picked[]): Promise<void> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    into.push({ name: entry.fullPath, file });
    if (into.length > MAX_FILES)
      throw new Error(`Drop at most ${MAX_FILES} files at a time. Each needs its own approval.`);
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return;
    for (const child of batch) await collect(child, into);
  }
}

async function droppedFiles({ items }: DataTransfer): Promise<Picked[]> {
  // The items are readable only until the event's handler first yields.
  const dropped = [...items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const picked: Picked[] = [];
  for (const { entry, file } of dropped) {
    if (entry?.isDirectory) await collect(entry, picked);
    else if (file) picked.push({ name: file.name, file });
  }
  return picked;
}

/** Takes drops anywhere on the page while no dialog is open. Returns whether files are being dragged over it. */
export function useDrop(onDrop: (files: Promise<Picked[]>) => void): boolean {
  const [dragging, setDragging] = useState(false);
  const handler = useRef(onDrop);
  useLayoutEffect(() => {
    handler.current = onDrop;
  });
  useEffect(() => {
    const stopper = new AbortController();
    const options = { signal: stopper.signal };
    const wanted = ({ dataTransfer }: DragEvent): boolean =>
      !!dataTransfer?.types.includes('Files') && !document.querySelector('dialog[open]');
    // Entering an element comes before leaving the previous one, so the count is 0 only outside the window.
    let depth = 0;
    const move = (event: DragEvent, to: number): void => {
      depth = Math.max(0, to);
      setDragging(depth > 0 && wanted(event));
    };
    addEventListener('dragenter', (event) => move(event, depth + 1), options);
    addEventListener('dragleave', (event) => move(event, depth - 1), options);
    addEventListener(
      'drop',
      (event) => {
        move(event, 0);
        if (event.dataTransfer && wanted(event)) handler.current(droppedFiles(event.dataTransfer));
      },
      options,
    );
    return () => stopper.abort();
  }, []);
  return dragging;
}
