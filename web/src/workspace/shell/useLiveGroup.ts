/** Keeps asking the server about the current group, so that others' work shows up by itself. */

import { useCallback, useEffect, useState } from 'preact/hooks';
import type { Address } from 'viem';
import { useLoad, type Loaded } from '../../ui/hooks.ts';
import { api } from '../api.ts';
import type { LiveGroup } from '../model.ts';

const POLL_MS = 3000;
const SYNC_POLL_MS = 1000;

export function useLiveGroup(address: Address | undefined, changes: number): Loaded<LiveGroup | undefined> {
  const [polls, setPolls] = useState(0);
  const load = useCallback(async () => address && api.group(address), [address]);
  const group = useLoad(load, `${changes}:${polls}`);

  // Each answer or failure is a new object and starts the next wait, so polls never pile up on a slow server.
  const { value, error } = group;
  useEffect(() => {
    const poll = (): void => {
      if (!document.hidden) setPolls((before) => before + 1);
    };
    const timer = (value ?? error) ? setTimeout(poll, value?.sync ? SYNC_POLL_MS : POLL_MS) : undefined;
    document.addEventListener('visibilitychange', poll);
    return () => {
      clearTimeout(timer);
      document.removeEventListener('visibilitychange', poll);
    };
  }, [value, error]);
  return group;
}

/** Whether the group has views to show. */
export function isOpen(group: LiveGroup | undefined): group is LiveGroup {
  return !!group?.hosted && !group.unclaimed && !group.sync;
}
