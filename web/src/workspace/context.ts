/** What every view and dialog of the page can reach. */

import { createContext, type VNode } from 'preact';
import { useContext } from 'preact/hooks';
import type { Address } from 'viem';
import type { Config, LiveGroup } from './model.ts';
import type { Wallets } from './wallet/useWallets.ts';

export interface Workspace {
  config: Config;
  wallets: Wallets;
  /** Shows a dialog in place of the open one; with no argument, closes it. */
  show: (dialog?: VNode) => void;
  /** Has the views look again at once, after a change made here. */
  refresh: () => void;
  /** An empty name takes it away. */
  setNickname: (account: Address, nickname: string) => void;
}

export interface ViewProps {
  group: LiveGroup;
  path: string;
}

export const WorkspaceContext = createContext<Workspace | undefined>(undefined);

export function useWorkspace(): Workspace {
  const workspace = useContext(WorkspaceContext);
  if (!workspace) throw new Error('useWorkspace was called outside the page.');
  return workspace;
}
