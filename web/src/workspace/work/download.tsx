/** Reading: one file or a ZIP for the browser to save, or one file's bytes for a preview. */

import { READ } from '../../library/index.ts';
import { baseName, count, sizeText } from '../../ui/format.ts';
import { saveUrl } from '../../ui/save.ts';
import { API, ApiError, errorIn, post, SERVER_AWAY } from '../api.ts';
import type { Scope } from '../context.ts';
import type { Skipped } from '../files/screening.ts';
import type { SharedFile } from '../model.ts';
import type { Begun, Status } from '../protocol.ts';
import { authorized, nextStatus } from '../tasks/follow.ts';
import { submit, type Submitted } from '../tasks/submit.ts';
import type { Run } from '../tasks/task.ts';
import { commonFolder, FileFacts, subject, theseFiles } from './wording.tsx';

export type Wanted = Pick<SharedFile, 'path' | 'hash' | 'size'>;

async function read(run: Run, scope: Scope, files: Wanted[]): Promise<Submitted & { last: Begun }> {
  const size = sizeText(files.reduce((total, file) => total + (file.size ?? 0), 0));
  const submitted = await submit(run, scope, {
    items: files.map(({ path, hash }) => ({ op: { op: 'read', path, hash } })),
    facts: <FileFacts files={files} note={`${size}. The read is recorded`} />,
    needs: `read ${theseFiles(files)}`,
  });
  run.signal.throwIfAborted();
  return { ...submitted, last: submitted.batches.at(-1) as Begun };
}

/** The browser saves by itself, and only the server can tell whether all of it went out. */
async function untilSaved(run: Run, begun: Begun): Promise<void> {
  for (let status: Status | undefined; status?.state !== 'done';) {
    run.report({ at: 'downloading' });
    status = await nextStatus({ ...run, begun }, status?.revision);
    if (['failed', 'expired', 'cancelled'].includes(status.state))
      throw new ApiError(status.error ?? { code: 'interrupted', message: 'The browser did not save it.' });
  }
}

/** Several files, or a `folder` however many it holds, come as one ZIP. */
export function startDownload(scope: Scope, wanted: Wanted[], folder?: string): void {
  const skipped: Skipped[] = [];
  const files = wanted.filter(({ path, size }) => {
    const reason =
      size === null ? 'Its bytes are not stored here.' : !scope.me.may(path, READ) && 'You may not read it.';
    if (reason) skipped.push({ name: path, reason });
    return !reason;
  });
  const paths = wanted.map(({ path }) => path);
  const zipped = folder !== undefined || wanted.length > 1;
  const root = folder ?? commonFolder(paths);
  const name = zipped ? `${baseName(root) || scope.group.name}.zip` : subject(paths);
  void scope.start({
    title: `Download ${name}`,
    noun: 'download',
    async run(run) {
      if (files.length === 0) return { title: 'Nothing was downloaded', skipped };
      const { batches, last, signer } = await read(run, scope, files);
      const secrets = batches.map(({ secret }) => secret);
      const zip = zipped && (await post<{ url: string }>('/downloads', { secrets, name, root }));
      saveUrl(zip ? zip.url : `${API}/batches/${last.id}/content`, name);
      try {
        await untilSaved(run, last);
      } catch (error) {
        // Stopping ends only the watching: the browser has the download now.
        if (run.signal.aborted) return undefined;
        throw error;
      }
      const text = zipped ? `${name} holds ${count(files.length, 'file')}.` : `${name} is saved.`;
      return skipped.length > 0
        ? {
            title: 'Downloaded in part',
            text: `${text} ${count(skipped.length, 'file')} left out:`,
            signer,
            skipped,
          }
        : { title: 'Downloaded', text, signer };
    },
  });
}

/** Resolves with nothing if the person gave up. */
export async function fetchBytes(scope: Scope, file: Wanted): Promise<Blob | undefined> {
  let bytes: Blob | undefined;
  await scope.start({
    title: `Preview ${baseName(file.path)}`,
    noun: 'preview',
    quiet: true,
    async run(run) {
      const { last } = await read(run, scope, [file]);
      const away = (): never => {
        throw new ApiError(SERVER_AWAY);
      };
      const response = await fetch(`${API}/batches/${last.id}/content`, { headers: authorized(last) }).catch(
        away,
      );
      if (!response.ok) throw errorIn(await response.json().catch(() => null));
      bytes = await response.blob().catch(() => {
        throw new Error('The file was cut short on its way here.');
      });
      return undefined;
    },
  });
  return bytes;
}
