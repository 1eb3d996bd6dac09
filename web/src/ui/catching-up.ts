/** Knows whether anything on show is being loaded again, so that "done" is not said beside a list from before. */

import { useLayoutEffect } from 'preact/hooks';

/** A server that hangs must not keep an outcome from the person. */
const PATIENCE_MS = 10_000;

let behind = 0;
const waiting = new Set<() => void>();

function tellIfCaughtUp(): void {
  if (behind === 0) for (const tell of waiting) tell();
}

export function useBehind(isBehind: boolean): void {
  useLayoutEffect(() => {
    if (!isBehind) return undefined;
    behind += 1;
    return () => {
      behind -= 1;
      // Once all is drawn, since one answer can put other loads behind.
      queueMicrotask(tellIfCaughtUp);
    };
  }, [isBehind]);
}

/** Resolves once the loads that the last change of state sets off have answered or failed. */
export function caughtUp(): Promise<void> {
  return new Promise((resolve) => {
    const tell = (): void => {
      waiting.delete(tell);
      resolve();
    };
    setTimeout(tell, PATIENCE_MS);
    // That change has been drawn by then.
    setTimeout(() => {
      waiting.add(tell);
      tellIfCaughtUp();
    });
  });
}
