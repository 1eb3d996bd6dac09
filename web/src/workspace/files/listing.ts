/** Folders exist only as the beginnings of paths. This turns the group's flat list of files into them. */

import { baseName } from '../../ui/format.ts';
import type { SharedFile } from '../model.ts';

interface Row {
  name: string;
  path: string;
  size: number;
  /** The file, or the folder's newest one. */
  newest: SharedFile;
}

export type Entry = Row & ({ kind: 'file' } | { kind: 'folder'; files: number });
export type Order = 'name' | 'size' | 'time';

function fileEntry(file: SharedFile, name: string): Entry {
  return { kind: 'file', name, path: file.path, size: file.size ?? 0, newest: file };
}

export function childPath(folder: string, name: string): string {
  return `${folder === '/' ? '' : folder}/${name}`;
}

export function parentOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/')) || '/';
}

/** The folders that hold `path`, outermost first, without the top one. */
export function foldersAbove(path: string): string[] {
  const folders: string[] = [];
  for (let end = path.indexOf('/', 1); end > 0; end = path.indexOf('/', end + 1))
    folders.push(path.slice(0, end));
  return folders;
}

/** Which paths are files and which are folders. The chain would let one path be both, and no disk does. */
export class Tree {
  readonly files = new Set<string>();
  readonly folders = new Set<string>(['/']);

  constructor(paths: Iterable<string>) {
    for (const path of paths) this.#note(path);
  }

  #note(path: string): void {
    this.files.add(path);
    for (const folder of foldersAbove(path)) this.folders.add(folder);
  }

  has(path: string): boolean {
    return this.files.has(path) || this.folders.has(path);
  }

  /** Throws if `path`, or a folder above it, is a file. */
  checkFolder(path: string): void {
    const file = [...foldersAbove(path), path].find((folder) => this.files.has(folder));
    if (file) throw new Error(`${file} is a file, so it cannot be a folder too.`);
  }

  /** Throws if a file cannot be at `path`. A new version of one that is there always can. */
  add(path: string): void {
    if (this.files.has(path)) return;
    if (this.folders.has(path)) throw new Error(`${path} is a folder, so it cannot be a file too.`);
    if (parentOf(path) !== '/') this.checkFolder(parentOf(path));
    this.#note(path);
  }
}

/** The files that an entry stands for. */
export function filesOf({ kind, path, newest }: Entry, files: readonly SharedFile[]): SharedFile[] {
  const prefix = childPath(path, '');
  return kind === 'file' ? [newest] : files.filter((file) => file.path.startsWith(prefix));
}

export function entriesIn(folder: string, files: readonly SharedFile[]): Entry[] {
  const prefix = childPath(folder, '');
  const folders = new Map<string, Entry & { kind: 'folder' }>();
  const here: Entry[] = [];
  for (const file of files) {
    if (!file.path.startsWith(prefix)) continue;
    const rest = file.path.slice(prefix.length);
    const slash = rest.indexOf('/');
    if (slash < 0) {
      here.push(fileEntry(file, rest || '/'));
      continue;
    }
    const name = rest.slice(0, slash);
    const entry = folders.get(name) ?? {
      kind: 'folder',
      name,
      path: prefix + name,
      size: 0,
      files: 0,
      newest: file,
    };
    entry.files += 1;
    entry.size += file.size ?? 0;
    if (file.time > entry.newest.time) entry.newest = file;
    folders.set(name, entry);
  }
  return [...folders.values(), ...here];
}

/** Files anywhere in the group whose path holds every word of `query`. */
export function entriesMatching(query: string, files: readonly SharedFile[]): Entry[] {
  const words = query.normalize('NFC').toLowerCase().split(/\s+/);
  const matches = (path: string): boolean => words.every((word) => path.includes(word));
  return files.filter(({ path }) => matches(path.toLowerCase())).map((file) => fileEntry(file, file.path));
}

const NAMES = new Intl.Collator(undefined, { numeric: true, sensitivity: 'base' });
const COMPARISONS: Record<Order, (one: Entry, other: Entry) => number> = {
  name: (one, other) => NAMES.compare(one.name, other.name),
  size: (one, other) => other.size - one.size,
  time: (one, other) => other.newest.time - one.newest.time,
};

/** Folders first; then by name, largest or newest. */
export function sorted(entries: Entry[], order: Order): Entry[] {
  const rank = (entry: Entry): number => (entry.kind === 'folder' ? 0 : 1);
  return [...entries].sort((one, other) => rank(one) - rank(other) || COMPARISONS[order](one, other));
}

/** `/a/report.pdf` becomes `/a/report (2).pdf`, or the first such name that is free. */
export function freePath(path: string, taken: Pick<Tree, 'has'>): string {
  const extension = /(?!^)\.[^.]*$/.exec(baseName(path))?.[0] ?? '';
  const stem = path.slice(0, path.length - extension.length);
  for (let copy = 2; ; copy++) {
    const candidate = `${stem} (${copy})${extension}`;
    if (!taken.has(candidate)) return candidate;
  }
}
