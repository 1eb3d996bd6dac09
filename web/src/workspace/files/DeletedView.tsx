/** The files that were deleted, in their folders, to be restored. */

import { ArrowLeft, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { State } from '../../ui/parts.tsx';
import { useScope, type ViewProps } from '../context.ts';
import { useFiles } from '../loading.ts';
import { ViewHeader, WhenLoaded } from '../parts.tsx';
import { href } from '../route.ts';
import { Breadcrumbs } from './Breadcrumbs.tsx';
import { FileTable } from './FileTable.tsx';
import { entriesIn } from './listing.ts';

export function DeletedView({ path }: ViewProps): VNode {
  const { group, me } = useScope();
  return (
    <>
      <ViewHeader title="Deleted files" about={<Breadcrumbs view="deleted" path={path} />}>
        <a class="button" href={href(group.address, 'files', path)}>
          <ArrowLeft size={17} /> Back to the files
        </a>
      </ViewHeader>
      <section class="card">
        <WhenLoaded from={useFiles('deleted')} what="the deleted files">
          {(all) => {
            const files = me.concerned(all);
            const entries = entriesIn(path, files);
            return entries.length > 0 ? (
              <FileTable key={path} view="deleted" entries={entries} files={files} />
            ) : (
              <State icon={Trash2} title="No deleted files here">
                <p>A deleted file keeps its versions, and can be restored at any time.</p>
              </State>
            );
          }}
        </WhenLoaded>
      </section>
    </>
  );
}
