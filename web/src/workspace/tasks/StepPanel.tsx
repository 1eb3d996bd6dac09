/** Every step of a task but the approval: progress, the result, and what to do after a failure. */

import { CircleAlert, CircleCheck, CircleX, Clock, Download, TriangleAlert } from 'lucide-preact';
import type { VNode } from 'preact';
import { count, messageOf } from '../../ui/format.ts';
import { Button } from '../../ui/forms.tsx';
import { Identity } from '../../ui/Identity.tsx';
import { State, Waiting } from '../../ui/parts.tsx';
import { ApiError, problemCode } from '../api.ts';
import { FocusedButton, ShortList } from '../parts.tsx';
import type { Problem } from '../protocol.ts';
import { ProblemList } from './problems.tsx';
import type { Outcome, Task } from './task.ts';

interface ProgressProps {
  task: Task;
  title: string;
  fraction: number;
  notice?: Problem;
}

function Progress({ task, title, fraction, notice }: ProgressProps): VNode {
  return (
    <div class="state progress" aria-live="off">
      <h3>{title}</h3>
      <progress value={fraction} aria-label={title} />
      <p>
        {notice ? (
          `${messageOf(notice)} Still trying…`
        ) : (
          <>
            {Math.floor(fraction * 100)}%{task.attended && '. It goes on if you close this.'}
          </>
        )}
      </p>
      <Button onClick={() => task.stop()}>Stop</Button>
    </div>
  );
}

function DoneButton({ task }: { task: Task }): VNode | null {
  return task.attended ? <FocusedButton onClick={() => void task.close()}>Done</FocusedButton> : null;
}

function Result({ task, outcome }: { task: Task; outcome: Outcome }): VNode {
  const { title, text, signer, skipped = [], undo } = outcome;
  const troubles = skipped.filter(({ harmless }) => !harmless);
  const harmless = skipped.filter(({ harmless }) => harmless);
  const takeBack = (): void => {
    void task.close();
    undo?.();
  };
  return (
    <State
      {...(troubles.length > 0
        ? { icon: TriangleAlert, tone: 'caution' }
        : { icon: CircleCheck, tone: 'good' })}
      title={title}
    >
      {text && <p>{text}</p>}
      {signer && (
        <p>
          Recorded on chain, approved by <Identity address={signer} />
        </p>
      )}
      <ShortList label="Left out" rows={troubles.map(({ name, reason }) => [name, reason])} />
      {harmless.length > 0 && (
        <p
          title={harmless
            .slice(0, 20)
            .map(({ name }) => name)
            .join('\n')}
        >
          {count(harmless.length, 'system file')} left out.
        </p>
      )}
      <div class="row wrap">
        {undo && <Button onClick={takeBack}>Undo</Button>}
        <DoneButton task={task} />
      </div>
    </State>
  );
}

function partDone({ tally: { done, total } }: Task): string | undefined {
  return done > 0 && done < total
    ? `${done.toLocaleString('en')} of ${total.toLocaleString('en')} were done, and stay so.`
    : undefined;
}

function Failure({ task, error }: { task: Task; error: unknown }): VNode {
  const expired = problemCode(error) === 'expired';
  const problems = (error instanceof ApiError && error.problem.problems?.filter(({ path }) => path)) || [];
  const look = expired
    ? ({ icon: Clock, tone: 'caution', title: 'The code expired' } as const)
    : ({ icon: CircleAlert, tone: 'bad', title: `The ${task.job.noun} did not finish` } as const);
  return (
    <State {...look}>
      {problems.length > 0 ? (
        <ProblemList problems={problems} />
      ) : (
        <p>{expired ? 'The time ran out before this was approved and finished.' : messageOf(error)}</p>
      )}
      <p>{partDone(task) ?? task.job.afterFailure ?? (problems.length > 0 && 'Nothing was changed.')}</p>
      <div class="row wrap">
        <FocusedButton onClick={() => void task.close()}>Cancel</FocusedButton>
        {problems.length === 0 && (
          <Button look="primary" onClick={() => void task.attempt()}>
            {expired ? 'Get a new code' : 'Try again'}
          </Button>
        )}
      </div>
    </State>
  );
}

export function StepPanel({ task }: { task: Task }): VNode {
  const { step } = task;
  switch (step.at) {
    case 'starting':
      return <Waiting>Preparing…</Waiting>;
    case 'approval':
    case 'question':
      return step.at === 'question' && task.attended ? step.view : <Waiting>Closing…</Waiting>;
    case 'hashing':
      return <Progress task={task} title="Taking fingerprints" fraction={step.progress} />;
    case 'sending':
      return (
        <Progress
          task={task}
          title={task.attended ? 'Approved. Uploading' : 'Uploading'}
          fraction={step.progress}
          notice={step.notice}
        />
      );
    case 'recording':
      return (
        <Waiting>
          {step.notice ? `${messageOf(step.notice)} Still trying…` : 'Recording it on chain…'}
        </Waiting>
      );
    case 'reconnecting':
      return <Waiting>{messageOf(step.notice)} Still trying, to find out what became of this…</Waiting>;
    case 'downloading':
      return (
        <State icon={Download} tone="good" title="Downloading">
          <p>Your browser is saving it, and goes on if you leave.</p>
        </State>
      );
    case 'done':
      return <Result task={task} outcome={step.outcome} />;
    case 'stopped':
      return (
        <State icon={CircleX} tone="caution" title={`The ${task.job.noun} was stopped`}>
          <p>{partDone(task) ?? 'Nothing was changed.'}</p>
          <div class="row wrap">
            <Button onClick={() => void task.attempt()}>Start it again</Button>
            <DoneButton task={task} />
          </div>
        </State>
      );
    case 'failed':
      return <Failure task={task} error={step.error} />;
  }
}
