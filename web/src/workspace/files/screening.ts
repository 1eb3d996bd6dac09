/** Decides, file by file, what of a drop goes up. One bad file never stops the others. */

import { normalizePath } from '../../library/index.ts';
import { messageOf, sizeText } from '../../ui/format.ts';
import type { Picked } from './drop.ts';
import { childPath, Tree } from './listing.ts';

/** What operating systems and editors leave in folders unasked. */
const SYSTEM_NAME = new RegExp(
  `^(${[
    /\.DS_Store|\.localized|Icon\r|\._.*|__MACOSX|\.AppleDouble|\.Spotlight-V100|\.Trashes|\.fseventsd/,
    /\.TemporaryItems|\.DocumentRevisions-V100|\.VolumeIcon\.icns/,
    /(eh)?thumbs\.db|desktop\.ini|\$RECYCLE\.BIN|System Volume Information/,
    /\.directory|\.Trash-\d+|~\$.+|\.~lock\..+#/,
  ]
    .map(({ source }) => source)
    .join('|')})$`,
  'is',
);

export interface Skipped {
  name: string;
  reason: string;
  /** Nothing is amiss: nobody wanted this one. */
  harmless?: boolean;
  /** The person chose to leave it out. */
  chosen?: boolean;
}

export interface Screened {
  accepted: { path: string; file: File }[];
  skipped: Skipped[];
}

export interface Destination {
  folder: string;
  /** The paths of the group's files. */
  existing: Iterable<string>;
  maxFileBytes: number;
  mayWrite: (path: string) => boolean;
}

/** The path of `name` in `folder`. A backslash is refused, where `normalizePath` would make a folder of it. */
export function pathIn(folder: string, name: string): string {
  if (name.includes('\\')) throw new Error('The name holds a backslash.');
  return normalizePath(childPath(folder, name));
}

export function screen(
  picked: readonly Picked[],
  { folder, existing, maxFileBytes, mayWrite }: Destination,
): Screened {
  const screened: Screened = { accepted: [], skipped: [] };
  const tree = new Tree(existing);
  const taken = new Set<string>();
  const accept = ({ name, file }: Picked): void => {
    if (!file) throw new Error('It could not be read.');
    const path = pathIn(folder, name);
    if (!mayWrite(path)) throw new Error('You may not write there.');
    if (file.size > maxFileBytes) {
      throw new Error(
        `The file has ${sizeText(file.size)}, and this workspace takes up to ${sizeText(maxFileBytes)}.`,
      );
    }
    if (taken.has(path)) throw new Error('Another of these files has the same name.');
    tree.add(path);
    taken.add(path);
    screened.accepted.push({ path, file });
  };
  for (const one of picked) {
    const { name } = one;
    if (name.split('/').some((segment) => SYSTEM_NAME.test(segment))) {
      screened.skipped.push({ name, reason: 'It is a system file.', harmless: true });
      continue;
    }
    try {
      accept(one);
    } catch (error) {
      screened.skipped.push({ name, reason: messageOf(error) });
    }
  }
  return screened;
}
