/** Hashes files piece by piece, off the page's thread. WebCrypto would need all of a file in memory. */

import { createSHA256 } from 'hash-wasm';
import type { Hex } from 'viem';

export type HashMessage = { read: number } | { hashes: (Hex | null)[] };

const PIECE_BYTES = 4 * 1024 * 1024;
/** Small files take longer to open than to hash, so several are read at once. */
const LANES = 8;
const REPORT_MS = 100;

function report(message: HashMessage): void {
  postMessage(message);
}

async function hashAll(files: Blob[]): Promise<void> {
  const hashes = new Array<Hex | null>(files.length).fill(null);
  const waiting = files.entries();
  let read = 0;
  const lane = async (): Promise<void> => {
    const sha256 = await createSHA256();
    for (const [index, file] of waiting) {
      try {
        sha256.init();
        for (let start = 0; start < file.size; start += PIECE_BYTES) {
          const piece = await file.slice(start, start + PIECE_BYTES).arrayBuffer();
          sha256.update(new Uint8Array(piece));
          read += piece.byteLength;
        }
        hashes[index] = `0x${sha256.digest()}`;
      } catch {
        // It was moved or changed after it was chosen, and its hash stays null.
      }
    }
  };
  setInterval(() => report({ read }), REPORT_MS);
  await Promise.all(Array.from({ length: Math.min(LANES, files.length) }, lane));
  report({ hashes });
}

addEventListener('message', ({ data }: MessageEvent<Blob[]>) => void hashAll(data).catch(reportError));
