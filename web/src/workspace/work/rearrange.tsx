/** Deleting, restoring, moving and erasing: the work that needs no bytes. */

import type { VNode } from 'preact';
import type { Hex } from 'viem';
import { NO_CONTENT } from '../../library/index.ts';
import { Fact, Foreign } from '../../ui/parts.tsx';
import type { Scope } from '../context.ts';
import type { Move } from '../files/moves.ts';
import { isAdmin } from '../me/me.ts';
import type { Op } from '../protocol.ts';
import { submit, type Plan } from '../tasks/submit.ts';
import type { Outcome } from '../tasks/task.ts';
import { commonFolder, FileFacts, subject, theseFiles } from './wording.tsx';

interface Version {
  path: string;
  hash: Hex;
}

interface Work extends Pick<Plan, 'needs' | 'askWallet'> {
  title: string;
  noun: string;
  ops: Op[];
  facts: VNode;
  outcome: Outcome;
}

function start(scope: Scope, { title, noun, ops, outcome, ...rest }: Work): void {
  // One plan for all attempts, so that "Try again" goes on with what is left.
  const plan = { ...rest, items: ops.map((op) => ({ op })) };
  void scope.start({
    title,
    noun,
    run: async (run) => ({ ...outcome, signer: (await submit(run, scope, plan)).signer }),
  });
}

/** `previousHash` is the version that each takes the place of, and absent for a deleted file. */
export function startRestore(scope: Scope, files: (Version & { previousHash?: Hex })[]): void {
  const what = subject(files.map(({ path }) => path));
  start(scope, {
    title: `Restore ${what}`,
    noun: 'restoring',
    ops: files.map(({ path, hash, previousHash = NO_CONTENT }) => ({
      op: 'restore',
      path,
      hash,
      previousHash,
    })),
    facts: <FileFacts files={files} note="It becomes the current version" />,
    needs: `write ${theseFiles(files)}`,
    outcome: { title: 'Restored', text: `${what} ${files.length === 1 ? 'is' : 'are'} back.` },
  });
}

export function startDelete(scope: Scope, files: (Version & { size: number | null })[]): void {
  const what = subject(files.map(({ path }) => path));
  const restorable = files.every(({ size }) => size !== null);
  start(scope, {
    title: `Delete ${what}`,
    noun: 'deletion',
    ops: files.map(({ path, hash }) => ({ op: 'delete', path, hash })),
    facts: <FileFacts files={files.map(({ path }) => ({ path }))} note="Deleted for the whole group" />,
    needs: `write ${theseFiles(files)}`,
    outcome: {
      title: 'Deleted',
      text: `${what} ${files.length === 1 ? 'is' : 'are'} now among the deleted files.`,
      undo: restorable ? () => startRestore(scope, files) : undefined,
    },
  });
}

export function startMove(scope: Scope, verb: 'Move' | 'Rename', moves: Move[]): void {
  const what = subject(moves.map(({ from }) => from));
  const targets = moves.map(({ to }) => to);
  const target = targets.length === 1 ? targets.join() : commonFolder(targets);
  const back = moves.map(({ from, to, hash }) => ({ from: to, to: from, hash }));
  start(scope, {
    title: `${verb} ${what}`,
    noun: verb === 'Move' ? 'move' : 'renaming',
    ops: moves.map((move) => ({ op: 'move', ...move })),
    facts: (
      <>
        <FileFacts files={moves.map(({ from }) => ({ path: from }))} note="Earlier versions go along" />
        <Fact name="To">
          <Foreign text={target} />
        </Fact>
      </>
    ),
    needs: `read ${theseFiles(moves)} and write in both places`,
    outcome: {
      title: `${verb}d`,
      text: `${what} ${moves.length === 1 ? 'is now' : 'are now in'} ${target}.`,
      undo: () => startMove(scope, verb, back),
    },
  });
}

export function startErase(scope: Scope, { path, hash }: Version): void {
  const { wallet } = scope.me.known;
  start(scope, {
    title: `Erase a version of ${subject([path])}`,
    noun: 'erasing',
    ops: [{ op: 'erase', path, hash }],
    facts: <FileFacts files={[{ path, hash }]} note="Its bytes go for good. An admin must approve" />,
    needs: 'erase files',
    askWallet: wallet && isAdmin(wallet),
    outcome: { title: 'Erased', text: 'Its bytes are gone. The record of it stays.' },
  });
}
