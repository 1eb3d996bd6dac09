/** What every view and dialog of the page can reach. */

import { createContext, type VNode } from 'preact';
import { useContext } from 'preact/hooks';
import type { Address } from 'viem';
import type { Me } from './me/me.ts';
import type { Config, LiveGroup } from './model.ts';
import type { Job } from './tasks/task.ts';
import type { Wallets } from './wallet/useWallets.ts';

export interface Workspace {
  config: Config;
  wallets: Wallets;
  /** Shows a dialog in place of the open one; with no argument, closes it. */
  show: (dialog?: VNode) => void;
  /** Has the views look again at once, after a change made here. `caughtUp` tells when they have. */
  refresh: () => void;
  /** Runs a job, which outlasts views and dialogs. Resolves with whether it succeeded. */
  start: (job: Job) => Promise<boolean>;
  /** A name for this browser only. An empty one takes it away. */
  setNickname: (account: Address, nickname: string) => void;
}

/** The workspace, with the group on show and who is looking at it. */
export interface Scope extends Workspace {
  group: LiveGroup;
  me: Me;
}

export interface ViewProps {
  path: string;
}

export const WorkspaceContext = createContext<(Workspace & Partial<Scope>) | undefined>(undefined);

export function useWorkspace(): Workspace & Partial<Scope> {
  const workspace = useContext(WorkspaceContext);
  if (!workspace) throw new Error('useWorkspace was called outside the page.');
  return workspace;
}

export function useScope(): Scope {
  const workspace = useWorkspace();
  if (!workspace.group || !workspace.me) throw new Error('useScope was called outside a group.');
  return workspace as Scope;
}
