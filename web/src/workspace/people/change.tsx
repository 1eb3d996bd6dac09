/** Changes to the group: one approval by phone or wallet, or on version 1 the wallet's own transactions. */

import type { ComponentChildren, VNode } from 'preact';
import type { Address } from 'viem';
import { encodeCall, type GroupCall } from '../../library/index.ts';
import { caughtUp } from '../../ui/catching-up.ts';
import { Fact } from '../../ui/parts.tsx';
import { problemCode } from '../api.ts';
import { useScope, type Scope } from '../context.ts';
import { FormDialog, type FormDialogProps } from '../Dialog.tsx';
import { isAdmin } from '../me/me.ts';
import type { Standing } from '../model.ts';
import type { Op } from '../protocol.ts';
import { submit } from '../tasks/submit.ts';
import { useWalletDialog } from '../wallet/dialogs.tsx';

/** The relayer refused before it sent anything, so a wallet may pay in its place. */
const RELAYER_TROUBLE = ['over_budget', 'relayer_unfunded'];

export interface Change {
  /** Names the work while it waits for its approval. */
  title: string;
  /** Each thing that it does, to compare with the phone's screen. */
  says: ComponentChildren[];
  warning?: VNode;
  calls?: GroupCall[];
  /** What the workspace notes, off chain, under the same approval. */
  notes?: Op[];
  /** Who can approve it. By default an admin. */
  by?: (standing: Standing) => boolean;
  /** The one account that must, whoever else could. */
  account?: Address;
  /** The approver is no longer in the group afterwards. */
  leaves?: boolean;
}

/** Sends `calls` from the connected wallet, which pays for them. */
export async function sendFromWallet({ wallets, group, refresh }: Scope, calls: GroupCall[]): Promise<void> {
  const target = await (await wallets.roster()).group(group.address);
  try {
    for (const some of target.version > 1 ? [calls] : calls.map((call) => [call])) await target.send(some);
  } finally {
    refresh();
    await caughtUp();
  }
}

/** Resolves with whether the change was made. */
export async function makeChange(scope: Scope, change: Change): Promise<boolean> {
  const { title, says, warning, calls = [], notes = [], by = isAdmin, account, leaves } = change;
  if (calls.length + notes.length === 0) return true;
  if (scope.group.version === 1 && calls.length > 0) {
    await sendFromWallet(scope, calls);
    return makeChange(scope, { ...change, calls: [] });
  }
  const { wallet } = scope.me.known;
  const ops = [...calls.map((call): Op => ({ op: 'call', data: encodeCall(call) })), ...notes];
  const facts = <Fact name="Change">{says.map((line, index) => line && <p key={index}>{line}</p>)}</Fact>;
  const plan = {
    items: ops.map((op) => ({ op })),
    facts,
    warning,
    account,
    askWallet: wallet && by(wallet),
    unnamed: leaves,
  };
  const byWallet = wallet && by(wallet) && notes.length === 0;
  return scope.start({
    title,
    noun: 'change',
    async run(run) {
      try {
        await submit(run, scope, plan);
      } catch (error) {
        if (!byWallet || !RELAYER_TROUBLE.includes(problemCode(error) ?? '')) throw error;
        run.report({ at: 'recording', notice: null });
        await sendFromWallet(scope, calls);
      }
      return undefined;
    },
  });
}

type Props = Omit<FormDialogProps, 'onSubmit'> & { change: (fields: FormData) => Change };

/** A form that makes one change. It keeps what was typed until that is approved. */
export function ChangeDialog({ change, ...dialog }: Props): VNode {
  const scope = useScope();
  return <FormDialog {...dialog} onSubmit={(fields) => makeChange(scope, change(fields))} />;
}

/** Gives a function that shows such a form. A version 1 group has a wallet connected first. */
export function useChangeDialog(): (dialog: VNode) => void {
  const { group, show } = useScope();
  const withWallet = useWalletDialog();
  return group.version === 1 ? withWallet : show;
}

/** Gives a function that asks before a change that takes something away. */
export function useConfirm(): (question: string, submit: string, change: Change) => void {
  const open = useChangeDialog();
  return (question, submit, change) =>
    open(
      <ChangeDialog title={question} submit={submit} danger={submit !== 'Accept'} change={() => change}>
        {change.says.map((line, index) => (
          <p key={index}>{line}</p>
        ))}
      </ChangeDialog>,
    );
}
