/** The files that stood in the way of a batch, each with why. */

import type { VNode } from 'preact';
import { NO_CONTENT } from '../../library/index.ts';
import { dateText, messageOf } from '../../ui/format.ts';
import { Identity } from '../../ui/Identity.tsx';
import { ShortList } from '../parts.tsx';
import type { OpProblem } from '../protocol.ts';

function Why({ problem }: { problem: OpProblem }): VNode {
  const { code, by, currentHash } = problem;
  if (code !== 'conflict' || !by) return <>{messageOf(problem)}</>;
  const guest = by.signedIn === false && by.actor !== by.member;
  return (
    <>
      {currentHash === NO_CONTENT ? 'Deleted' : 'Changed'} by{' '}
      <Identity address={guest ? by.actor : by.member} />, {dateText(by.time)}
    </>
  );
}

export function ProblemList({ problems }: { problems: OpProblem[] }): VNode {
  return (
    <ShortList
      label="Files"
      rows={problems.map((problem) => [problem.path ?? '', <Why problem={problem} />])}
    />
  );
}
