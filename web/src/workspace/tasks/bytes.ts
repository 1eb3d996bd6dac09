/** The two passes over files that are uploaded: hashing them and sending them. */

import type { Hex } from 'viem';
import { API, errorIn, type ApiError } from '../api.ts';
import type { Begun } from '../protocol.ts';
import type { HashMessage } from './hash.worker.ts';

type Progress = (bytes: number) => void;

export function sizeOf(files: readonly Blob[]): number {
  return files.reduce((total, { size }) => total + size, 0);
}

/** Null stands for a file that could not be read. */
export function hashFiles(files: File[], onProgress: Progress, signal: AbortSignal): Promise<(Hex | null)[]> {
  const worker = new Worker(new URL('./hash.worker.ts', import.meta.url), { type: 'module' });
  const hashed = new Promise<(Hex | null)[]>((resolve, reject) => {
    signal.throwIfAborted();
    worker.onmessage = ({ data }: MessageEvent<HashMessage>) =>
      'read' in data ? onProgress(data.read) : resolve(data.hashes);
    worker.onerror = () => reject(errorIn(null));
    signal.addEventListener('abort', () => reject(signal.reason as Error));
    worker.postMessage(files);
  });
  return hashed.finally(() => worker.terminate());
}

/**
 * Sends a batch's files, beginning with number `from`, and resolves with what went wrong, if anything did.
 * By XMLHttpRequest, since `fetch` reports no upload progress.
 */
export function sendFiles(
  { id, secret }: Begun,
  files: File[],
  from: number,
  onProgress: Progress,
  signal: AbortSignal,
): Promise<ApiError | undefined> {
  return new Promise((resolve) => {
    signal.throwIfAborted();
    const request = new XMLHttpRequest();
    request.open('PUT', `${API}/batches/${id}/content?from=${from}`);
    request.setRequestHeader('authorization', `Bearer ${secret}`);
    request.setRequestHeader('content-type', 'application/octet-stream');
    request.responseType = 'json';
    request.upload.onprogress = ({ loaded }) => onProgress(loaded);
    request.onloadend = () =>
      resolve(request.status >= 200 && request.status < 300 ? undefined : errorIn(request.response));
    signal.addEventListener('abort', () => request.abort());
    request.send(new Blob(files.slice(from)));
  });
}
