import type { VNode } from 'preact';
import { baseName } from '../../ui/format.ts';
import { Foreign } from '../../ui/parts.tsx';
import { useScope } from '../context.ts';
import { href } from '../route.ts';
import { foldersAbove } from './listing.ts';

interface Props {
  view: 'files' | 'deleted';
  path: string;
  /** The folder that something is being dragged over. */
  target?: string;
}

export function Breadcrumbs({ view, path, target }: Props): VNode {
  const { group } = useScope();
  return (
    <nav class="breadcrumbs" aria-label="Folder">
      {[...new Set(['/', ...foldersAbove(path), path])].map((folder) => (
        <a
          key={folder}
          class={folder === target ? 'targeted' : undefined}
          href={href(group.address, view, folder)}
          aria-current={folder === path ? 'location' : undefined}
          data-folder={folder}
        >
          {folder === '/' ? 'All files' : <Foreign text={baseName(folder)} />}
        </a>
      ))}
    </nav>
  );
}
