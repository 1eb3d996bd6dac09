/** How file work is named, before and after it is done. */

import type { VNode } from 'preact';
import type { Hex } from 'viem';
import { baseName, count, shortHex } from '../../ui/format.ts';
import { Fact, Foreign } from '../../ui/parts.tsx';
import { covers } from '../../library/index.ts';
import { parentOf } from '../files/listing.ts';

/** "plan.md", or "30 files". */
export function subject(paths: readonly string[]): string {
  const [only] = paths;
  return paths.length === 1 && only ? baseName(only) || '/' : count(paths.length, 'file');
}

export function theseFiles(paths: readonly unknown[]): string {
  return paths.length === 1 ? 'this file' : 'all of these files';
}

/** The innermost folder that holds all of `paths`. */
export function commonFolder(paths: readonly string[]): string {
  let folder = parentOf(paths[0] ?? '/');
  for (const path of paths) while (!covers(folder, parentOf(path))) folder = parentOf(folder);
  return folder;
}

/** One file has its fingerprint, which the phone shows too. */
export function FileFacts({ files, note }: { files: { path: string; hash?: Hex }[]; note: string }): VNode {
  const only = files.length === 1 ? files[0] : undefined;
  const folder = commonFolder(files.map(({ path }) => path));
  return (
    <>
      <Fact name={only ? 'File' : 'Files'}>
        {only ? (
          <Foreign text={only.path} />
        ) : (
          <>
            {count(files.length, 'file')} in {folder === '/' ? 'the top folder' : <Foreign text={folder} />}
          </>
        )}
        <span class="small">{note}</span>
      </Fact>
      {only?.hash && <Fact name="Fingerprint">{shortHex(only.hash)}</Fact>}
    </>
  );
}
