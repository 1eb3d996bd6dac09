/** State for things that take time: loading, acting and counting down. */

import { useCallback, useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { useBehind } from './catching-up.ts';

export interface Loaded<T> {
  value: T | undefined;
  error: unknown;
  retry: () => void;
  /** As `retry`, but an error stays on show meanwhile. */
  reload: () => void;
}

interface Answer<T> {
  from: unknown;
  revision: unknown;
  /** Counts the loads, which may answer in any order. */
  turn: number;
  value?: T;
  error?: unknown;
}

/**
 * Runs `load`, and again whenever it changes, so pass a stable function. A change of `revision` reloads
 * too, but keeps the old value on show meanwhile.
 */
export function useLoad<T>(load: () => Promise<T>, revision?: unknown): Loaded<T> {
  const [result, setResult] = useState<Answer<T>>();
  const [attempt, setAttempt] = useState(0);
  const turns = useRef(0);
  useEffect(() => {
    const asked = { from: load, revision, turn: ++turns.current };
    // An answer counts though a later load is under way, or a busy group on a slow line would never show one.
    const answer = (outcome: Pick<Answer<T>, 'value' | 'error'>): void =>
      setResult((old) =>
        old && old.turn > asked.turn
          ? old
          : { ...asked, value: old?.from === load ? old.value : undefined, ...outcome },
      );
    load().then(
      (value) => answer({ value }),
      (error: unknown) => answer({ error }),
    );
  }, [load, revision, attempt]);
  const reload = useCallback(() => setAttempt((previous) => previous + 1), []);
  const retry = useCallback(() => {
    setResult((old) => old && { ...old, error: undefined });
    reload();
  }, [reload]);
  const fresh = result?.from === load ? result : undefined;
  useBehind(!!fresh && fresh.revision !== revision);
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

/** As `useAction`, for gestures that each count though an earlier one is still under way, such as drops. */
export function useGestures(): Omit<Action, 'busy'> {
  const [error, setError] = useState<unknown>();
  const run = (work: () => unknown): void => {
    setError(undefined);
    new Promise((resolve) => resolve(work())).catch(setError);
  };
  return { error, run };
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
