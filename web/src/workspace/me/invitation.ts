/** Opening a guest's link: `#i1.…` on the workspace's own address. */

import { useLayoutEffect, useState } from 'preact/hooks';
import { privateKeyToAddress } from 'viem/accounts';
import { parseLink } from '../../library/index.ts';
import { api } from '../api.ts';
import type { Config } from '../model.ts';
import { redirect } from '../route.ts';
import { storeKey } from './keys.ts';

async function accept(config: Config, link: string, refresh: () => void): Promise<void> {
  // The link is a key, so it leaves the address bar and the history, readable or not.
  history.replaceState(null, '', location.pathname);
  const parsed = parseLink(link);
  if (parsed.kind !== 'invitation') return;
  const { chainId, group, privateKey } = parsed.invitation;
  if (chainId !== config.chainId)
    throw new Error(`This invitation is for chain ${chainId}, and this workspace is on ${config.chainId}.`);
  storeKey(group, { privateKey, kind: 'guest' });
  // The group's own view says what is wrong, if the server cannot tell the folder.
  const standing = await api.standing(group, privateKeyToAddress(privateKey)).catch(() => undefined);
  redirect(group, 'files', standing?.delegation?.path);
  refresh();
}

/** Says whether an invitation is being opened, or why it could not be. */
export function useInvitation(config: Config, refresh: () => void): { opening: boolean; error?: unknown } {
  const [state, setState] = useState<ReturnType<typeof useInvitation>>({ opening: false });
  useLayoutEffect(() => {
    const look = (): void => {
      const opening = /^#i\d+\./.test(location.hash);
      setState({ opening });
      if (!opening) return;
      accept(config, location.hash, refresh).catch((error: unknown) => setState({ opening: false, error }));
    };
    look();
    addEventListener('hashchange', look);
    return () => removeEventListener('hashchange', look);
  }, [config, refresh]);
  return state;
}
