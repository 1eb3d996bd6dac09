/** State for things that take time: loading, acting and counting down. */

import { useCallback, useEffect, useMemo, useRef, useState } from 'preact/hooks';

export interface Loaded<T> {
  value: T | undefined;
  error: unknown;
  retry: () => void;
  /** As `retry`, but an error stays on show meanwhile. */
  reload: () => void;
}

/**
 * Runs `load`, and again whenever it changes, so pass a stable function. A change of `revision` reloads
 * too, but keeps the old value on show meanwhile.
 */
export function useLoad<T>(load: () => Promise<T>, revision?: unknown): Loaded<T> {
  const [result, setResult] = useState<{ from: unknown; value?: T; error?: unknown }>();
  const [attempt, setAttempt] = useState(0);
  useEffect(() => {
    let current = true;
    load().then(
      (value) => current && setResult({ from: load, value }),
      (error: unknown) =>
        current &&
        setResult((old) => ({ from: load, value: old?.from === load ? old.value : undefined, error })),
    );
    return () => {
      current = false;
    };
  }, [load, revision, attempt]);
  const reload = useCallback(() => setAttempt((previous) => previous + 1), []);
  const retry = useCallback(() => {
    setResult((old) => old && { ...old, error: undefined });
    reload();
  }, [reload]);
  const fresh = result?.from === load ? result : undefined;
  return useMemo(() => ({ value: fresh?.value, error: fresh?.error, retry, reload }), [fresh, retry, reload]);
}

export interface Action {
  busy: boolean;
  error: unknown;
  run: (work: () => unknown) => void;
}

/** Runs one piece of work at a time, and keeps its error. */
export function useAction(): Action {
  const [state, setState] = useState<{ busy: boolean; error?: unknown }>({ busy: false });
  const running = useRef(false);
  const run = (work: () => unknown): void => {
    if (running.current) return;
    running.current = true;
    setState({ busy: true });
    // Started at once, while the click or drop still counts as the user's own.
    void new Promise((resolve) => resolve(work()))
      .then(
        () => setState({ busy: false }),
        (error: unknown) => setState({ busy: false, error }),
      )
      .finally(() => (running.current = false));
  };
  return { busy: state.busy, error: state.error, run };
}

/** Whole seconds until `deadline`, a time in this device's `Date.now()`. */
export function useSecondsLeft(deadline: number): number {
  const [now, setNow] = useState(Date.now());
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 250);
    return () => clearInterval(timer);
  }, []);
  return Math.max(0, Math.ceil((deadline - now) / 1000));
}
