/** What an upload may have to ask first. */

import { GitBranch, Globe } from 'lucide-preact';
import type { VNode } from 'preact';
import { NO_CONTENT } from '../../library/index.ts';
import { count } from '../../ui/format.ts';
import { Button } from '../../ui/forms.tsx';
import { State } from '../../ui/parts.tsx';
import { FocusedButton } from '../parts.tsx';
import type { OpProblem } from '../protocol.ts';
import { ProblemList } from '../tasks/problems.tsx';

export function PublicForGood({ answer }: { answer: (goOn: boolean) => void }): VNode {
  return (
    <State icon={Globe} tone="caution" title="File names and history are public for good">
      <p>
        The names of files and folders, and which account read or wrote each and when, go on a blockchain.
        Anyone can read them there, and nobody can ever remove them.
      </p>
      <p>
        What is in the files, and people’s names, stay in this workspace. So keep secrets out of file names.
      </p>
      <div class="row wrap">
        <FocusedButton onClick={() => answer(false)}>Cancel</FocusedButton>
        <Button look="primary" onClick={() => answer(true)}>
          I understand, upload
        </Button>
      </div>
    </State>
  );
}

export type Resolution = 'skip' | 'replace' | 'both';

interface ConflictProps {
  conflicts: OpProblem[];
  /** All were changed by this very person, somewhere else. */
  own: boolean;
  /** Other files wait behind these. */
  more: boolean;
  canKeepBoth: boolean;
  answer: (resolution: Resolution) => void;
}

export function Conflicts({ conflicts, own, more, canKeepBoth, answer }: ConflictProps): VNode {
  const one = conflicts.length === 1;
  const deleted = conflicts.every(({ currentHash }) => currentHash === NO_CONTENT);
  const deed = `${deleted ? 'deleted' : 'changed'} ${one ? 'this file' : count(conflicts.length, 'file')}`;
  return (
    <State icon={GitBranch} tone="caution" title={own ? `You ${deed} meanwhile` : `Someone else ${deed}`}>
      <ProblemList problems={conflicts} />
      <p>
        Yours {one ? 'has' : 'have'} not been uploaded, and nothing is lost. Whichever you choose, earlier
        versions stay in the history.
      </p>
      {!canKeepBoth && !deleted && (
        <p>
          You may not put a copy in that folder. If you upload yours, theirs stays as the version before it.
        </p>
      )}
      <div class="row wrap">
        <FocusedButton onClick={() => answer('skip')}>
          {more ? `Skip ${one ? 'this file' : 'these'}` : 'Cancel'}
        </FocusedButton>
        <Button onClick={() => answer('replace')}>
          {deleted ? 'Upload anyway' : own ? 'Replace' : 'Replace theirs'}
        </Button>
        {canKeepBoth && !deleted && (
          <Button look="primary" onClick={() => answer('both')}>
            Keep both
          </Button>
        )}
      </div>
    </State>
  );
}
