/** Turns "put these rows there" into one move for each file, or says why that cannot be. */

import type { Hex } from 'viem';
import { covers, normalizePath } from '../../library/index.ts';
import type { SharedFile } from '../model.ts';
import { filesOf, Tree, type Entry } from './listing.ts';

export interface Move {
  from: string;
  to: string;
  hash: Hex;
}

/** `placeOf` gives an entry's new path. Nothing is ever replaced, and folders are not merged. */
export function planMoves(
  entries: Entry[],
  placeOf: (entry: Entry) => string,
  files: readonly SharedFile[],
): Move[] {
  const tree = new Tree(files.map(({ path }) => path));
  return entries.flatMap((entry) => {
    const place = placeOf(entry);
    if (place === entry.path) return [];
    if (entry.kind === 'folder' && covers(entry.path, place))
      throw new Error('A folder cannot be moved into itself.');
    if (tree.has(place))
      throw new Error(`There is already a ${tree.files.has(place) ? 'file' : 'folder'} ${place}.`);
    return filesOf(entry, files).map(({ path, hash }) => {
      const to = normalizePath(place + path.slice(entry.path.length));
      tree.add(to);
      return { from: path, to, hash };
    });
  });
}
