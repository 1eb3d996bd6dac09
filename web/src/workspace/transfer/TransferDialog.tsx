/** Runs a queue of jobs, one session each, and moves on by itself. */

import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { baseName } from '../../ui/format.ts';
import { Foreign } from '../../ui/parts.tsx';
import { useWorkspace } from '../context.ts';
import { Dialog } from '../parts.tsx';
import { ApprovalPanel } from './ApprovalPanel.tsx';
import type { Job, Step } from './job.ts';
import { runJob } from './run.ts';
import { StepPanel } from './StepPanel.tsx';

const VERBS = { upload: 'Upload', download: 'Download', delete: 'Delete' };

function useJob(job: Job): Step {
  const { config, refresh } = useWorkspace();
  const [latest, setLatest] = useState<{ job: Job; step: Step }>();
  useEffect(() => {
    const stopper = new AbortController();
    const { signal } = stopper;
    const stop = (): void => stopper.abort();
    const report = (step: Step): void => {
      if (!signal.aborted) setLatest({ job, step });
    };
    void runJob({ job, maxFileBytes: config.maxFileBytes, report, signal }).then(report).then(refresh);
    addEventListener('pagehide', stop);
    return () => {
      removeEventListener('pagehide', stop);
      stop();
    };
  }, [job, config, refresh]);
  return latest?.job === job ? latest.step : { at: 'starting' };
}

export function TransferDialog({ jobs }: { jobs: [Job, ...Job[]] }): VNode {
  const { show } = useWorkspace();
  const [{ job, index }, setCurrent] = useState({ job: jobs[0], index: 0 });
  const step = useJob(job);
  const next = jobs[index + 1];

  useEffect(() => {
    if (next && (step.at === 'done' || step.at === 'unchanged')) setCurrent({ job: next, index: index + 1 });
  }, [step.at, next, index]);

  useEffect(() => {
    if (step.at !== 'sending') return undefined;
    const warn = (event: Event): void => event.preventDefault();
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, [step.at]);

  const leave = { last: !next, act: () => (next ? setCurrent({ job: next, index: index + 1 }) : show()) };
  const title = (
    <>
      {VERBS[job.kind]} <Foreign text={baseName(job.path) || '/'} />
      {jobs.length > 1 && (
        <span class="muted">
          {' '}
          · {index + 1} of {jobs.length}
        </span>
      )}
    </>
  );
  return (
    <Dialog title={title} wide>
      <div class="transfer">
        {step.at === 'approval' ? (
          <ApprovalPanel key={step.link} job={job} step={step} leave={leave} />
        ) : (
          <StepPanel
            key={step.at}
            job={job}
            step={step}
            leave={leave}
            restart={(again) => setCurrent({ job: { ...again }, index })}
          />
        )}
      </div>
    </Dialog>
  );
}
