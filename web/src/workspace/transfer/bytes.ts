/** The two passes over a file that is uploaded: hashing it and sending it. Both report progress from 0 to 1. */

import type { Hex } from 'viem';
import { API, errorIn } from '../api.ts';
import type { NewSession } from '../model.ts';
import type { HashMessage } from './hash.worker.ts';

type Progress = (fraction: number) => void;

export function hashFile(file: File, onProgress: Progress, signal: AbortSignal): Promise<Hex> {
  const worker = new Worker(new URL('./hash.worker.ts', import.meta.url), { type: 'module' });
  const hashed = new Promise<Hex>((resolve, reject) => {
    worker.onmessage = ({ data }: MessageEvent<HashMessage>) => {
      if ('read' in data) onProgress(data.read / file.size);
      else if ('hash' in data) resolve(data.hash);
      else reject(new Error('The file could not be read. Was it moved or changed after you chose it?'));
    };
    worker.onerror = () => reject(errorIn(null));
    signal.addEventListener('abort', () => reject(signal.reason as Error));
    worker.postMessage(file);
  });
  return hashed.finally(() => worker.terminate());
}

/** By XMLHttpRequest, since `fetch` reports no upload progress. */
export function sendFile(
  session: NewSession,
  file: File,
  onProgress: Progress,
  signal: AbortSignal,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open('PUT', `${API}/sessions/${session.id}/content`);
    request.setRequestHeader('authorization', `Bearer ${session.secret}`);
    request.setRequestHeader('content-type', 'application/octet-stream');
    request.responseType = 'json';
    request.upload.onprogress = ({ loaded }) => onProgress(loaded / Math.max(file.size, 1));
    request.onloadend = () =>
      request.status >= 200 && request.status < 300 ? resolve() : reject(errorIn(request.response));
    signal.addEventListener('abort', () => request.abort());
    request.send(file);
  });
}
