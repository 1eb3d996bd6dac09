/** Settles the files of an upload that the server refused, so that the rest can go on. */

import type { Address } from 'viem';
import { isCanonicalPath, NO_CONTENT, WRITE } from '../../library/index.ts';
import { messageOf, sameAddress } from '../../ui/format.ts';
import { api } from '../api.ts';
import type { Scope } from '../context.ts';
import { freePath, Tree } from '../files/listing.ts';
import type { Skipped } from '../files/screening.ts';
import { holds } from '../me/me.ts';
import type { OpProblem, UploadOp } from '../protocol.ts';
import type { Run } from '../tasks/task.ts';
import { Conflicts, type Resolution } from './questions.tsx';

export interface Upload {
  op: UploadOp;
  file: File;
}

export interface Refusal {
  uploads: Upload[];
  problems: OpProblem[];
  /** Who approved, where that is how the page learnt who is uploading. */
  signer: Address | undefined;
}

export interface Settled {
  uploads: Upload[];
  skipped: Skipped[];
  /** The names under which files are kept beside someone else's. */
  copies: string[];
}

async function copiesOf(
  { group, me }: Scope,
  { uploads, signer }: Refusal,
  paths: string[],
): Promise<Map<string, string>> {
  const files = await api.files(group.address);
  const tree = new Tree([...files.map(({ path }) => path), ...uploads.map(({ op }) => op.path)]);
  const standing = signer && (await api.standing(group.address, signer));
  const copies = new Map<string, string>();
  for (const path of paths) {
    const copy = freePath(path, tree);
    if (!isCanonicalPath(copy) || !(standing ? holds(standing, copy, WRITE) : me.may(copy, WRITE))) continue;
    tree.files.add(copy);
    copies.set(path, copy);
  }
  return copies;
}

export async function settle(run: Run, scope: Scope, refusal: Refusal): Promise<Settled> {
  const { uploads, problems, signer } = refusal;
  const conflicts = problems.filter(({ code }) => code === 'conflict');
  const inTheWay = conflicts.filter(({ currentHash }) => currentHash !== NO_CONTENT);
  const copies = await copiesOf(
    scope,
    refusal,
    inTheWay.flatMap(({ op }) => uploads[op]?.op.path ?? []),
  );
  const isOwn = ({ by }: OpProblem): boolean =>
    !!by &&
    [by.actor, by.signedIn ? by.member : null].some((one) => scope.me.is(one) || sameAddress(one, signer));
  const resolution =
    conflicts.length > 0 &&
    (await run.ask<Resolution>((answer) => (
      <Conflicts
        conflicts={conflicts}
        own={conflicts.every(isOwn)}
        more={uploads.length > problems.length}
        canKeepBoth={copies.size === inTheWay.length}
        answer={answer}
      />
    )));

  const settled: Settled = { uploads: [], skipped: [], copies: [] };
  const byPlace = new Map(problems.map((problem) => [problem.op, problem]));
  for (const [place, { op, file }] of uploads.entries()) {
    const problem = byPlace.get(place);
    const copy = resolution === 'both' && copies.get(op.path);
    if (!problem) settled.uploads.push({ op, file });
    else if (problem.code !== 'conflict') settled.skipped.push({ name: op.path, reason: messageOf(problem) });
    else if (resolution === 'skip')
      settled.skipped.push({ name: op.path, reason: 'You kept the newer version.', chosen: true });
    else if (copy) {
      settled.uploads.push({ op: { ...op, path: copy, previousHash: NO_CONTENT }, file });
      settled.copies.push(copy);
    } else
      settled.uploads.push({
        op: { ...op, previousHash: problem.currentHash ?? NO_CONTENT, replace: true },
        file,
      });
  }
  return settled;
}
