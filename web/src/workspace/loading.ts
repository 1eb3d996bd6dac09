/** Loads what a view shows of the current group, and again only when it can have changed. */

import { useCallback, useEffect } from 'preact/hooks';
import { useLoad, type Loaded } from '../ui/hooks.ts';
import { api, now } from './api.ts';
import { useScope } from './context.ts';
import type { Grant, Membership, SharedFile } from './model.ts';

const RETRY_SECONDS = 3;
/** A timer overflows after 24 days. */
const LONGEST_WAIT_SECONDS = 86_400;

/** Loads again after a failure, and when one of the value's grants expires, which no event tells. */
export function useKeptFresh<T>(loaded: Loaded<T>, grantsOf?: (value: T) => Grant[]): Loaded<T> {
  const { value, error, reload } = loaded;
  const expiry = ((value && grantsOf?.(value)) || []).reduce(
    (first, { expiresAt }) => (expiresAt === 0 ? first : Math.min(first, expiresAt)),
    Infinity,
  );
  useEffect(() => {
    const seconds = error ? 0 : expiry - now() + 1;
    if (seconds === Infinity) return undefined;
    const timer = setTimeout(reload, Math.min(Math.max(seconds, RETRY_SECONDS), LONGEST_WAIT_SECONDS) * 1000);
    return () => clearTimeout(timer);
  }, [value, error, expiry, reload]);
  return loaded;
}

export function useFiles(which: 'files' | 'deleted' = 'files'): Loaded<SharedFile[]> {
  const { address, revision } = useScope().group;
  const load = useCallback(() => api[which](address), [which, address]);
  return useKeptFresh(useLoad(load, revision));
}

export function allGrants({ sharedGrants, teams, members }: Membership): Grant[] {
  return [
    ...sharedGrants,
    ...teams.flatMap(({ grants }) => grants),
    ...members.flatMap(({ grants, guests }) => [...grants, ...guests]),
  ];
}

export function useMembership(): Loaded<Membership> {
  const { address, revision } = useScope().group;
  const load = useCallback(() => api.members(address), [address]);
  return useKeptFresh(useLoad(load, revision), (membership) => [
    ...allGrants(membership),
    ...membership.members.flatMap(({ signIns }) => signIns),
  ]);
}
