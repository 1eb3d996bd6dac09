/** Hashes a file piece by piece, off the page's thread. WebCrypto would need all of it in memory. */

import { createSHA256 } from 'hash-wasm';
import type { Hex } from 'viem';

export type HashMessage = { read: number } | { hash: Hex } | { unreadable: true };

const PIECE_BYTES = 4 * 1024 * 1024;

function report(message: HashMessage): void {
  postMessage(message);
}

async function hash(file: Blob): Promise<void> {
  const sha256 = await createSHA256();
  for (let read = 0; read < file.size; read += PIECE_BYTES) {
    report({ read });
    sha256.update(new Uint8Array(await file.slice(read, read + PIECE_BYTES).arrayBuffer()));
  }
  report({ hash: `0x${sha256.digest()}` });
}

addEventListener('message', ({ data }: MessageEvent<Blob>) => {
  hash(data).catch(() => report({ unreadable: true }));
});
