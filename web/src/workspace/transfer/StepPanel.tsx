/** Every step of a job but the approval: progress, the result, and what to do after a failure. */

import { CircleAlert, CircleCheck, Clock, Download, GitBranch } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Address, Hex } from 'viem';
import { NO_CONTENT } from '../../library/index.ts';
import { messageOf } from '../../ui/format.ts';
import { Button } from '../../ui/forms.tsx';
import { useAction } from '../../ui/hooks.ts';
import { Identity } from '../../ui/Identity.tsx';
import { ErrorNotice, State, Waiting } from '../../ui/parts.tsx';
import { api } from '../api.ts';
import { freePath } from '../files/listing.ts';
import { uploadJob, type Job, type Step, type ApprovalStep } from './job.ts';

/** The way out of a job: on to the next one, or closing the dialog. */
export interface Leave {
  last: boolean;
  act: () => void;
}

interface Props {
  job: Job;
  leave: Leave;
  restart: (job: Job) => void;
}

const RESULTS = { upload: 'Uploaded', download: 'Downloaded', delete: 'Deleted' };

function takeFocus(element: HTMLElement | null): void {
  element?.focus();
}

/** Takes the focus, since the control that had it went with the previous step. */
export function LeaveButton({ leave, label = 'Cancel' }: { leave: Leave; label?: string }): VNode {
  return (
    <button ref={takeFocus} type="button" class="button" onClick={leave.act}>
      {leave.last ? label : 'Skip this file'}
    </button>
  );
}

function Progress({ title, fraction }: { title: string; fraction: number }): VNode {
  return (
    <div class="state">
      <h3>{title}</h3>
      <progress value={fraction} aria-label={title} />
      <p>{Math.floor(fraction * 100)}%</p>
    </div>
  );
}

function ApprovedBy({ signer }: { signer: Address | null }): VNode {
  return (
    <p>
      Recorded on chain
      {signer && (
        <>
          , approved by <Identity address={signer} />
        </>
      )}
      .
    </p>
  );
}

function Conflict({ job, currentHash, leave, restart }: Props & { currentHash: Hex }): VNode {
  const action = useAction();
  const deleted = currentHash === NO_CONTENT;
  const keepBoth = async (file: File): Promise<void> =>
    restart(uploadJob(job.group, freePath(job.path, await api.files(job.group)), file, undefined));
  return (
    <State
      icon={GitBranch}
      tone="caution"
      title={`Someone else ${deleted ? 'deleted' : 'changed'} this file`}
    >
      <p>
        {job.kind === 'upload'
          ? 'Yours has not been uploaded, and nothing is lost. Whichever you choose, earlier versions stay in the file’s history.'
          : 'Nothing was changed. Look at its versions before you try again.'}
      </p>
      <div class="row wrap">
        <LeaveButton leave={leave} />
        {job.kind === 'upload' && (
          <Button onClick={() => restart({ ...job, previousHash: currentHash, storedHash: undefined })}>
            {deleted ? 'Upload it anyway' : 'Replace theirs'}
          </Button>
        )}
        {job.kind === 'upload' && !deleted && (
          <Button look="primary" busy={action.busy} onClick={() => action.run(() => keepBoth(job.file))}>
            Keep both
          </Button>
        )}
      </div>
      <ErrorNotice error={action.error} />
    </State>
  );
}

export function StepPanel({ step, ...props }: Props & { step: Exclude<Step, ApprovalStep> }): VNode {
  const { job, leave, restart } = props;
  const again = (label: string): VNode => (
    <div class="row wrap">
      <LeaveButton leave={leave} />
      <Button look="primary" onClick={() => restart(job)}>
        {label}
      </Button>
    </div>
  );
  switch (step.at) {
    case 'starting':
      return <Waiting>Preparing…</Waiting>;
    case 'hashing':
      return <Progress title="Taking the file’s fingerprint" fraction={step.progress} />;
    case 'sending':
      return <Progress title="Approved. Uploading" fraction={step.progress} />;
    case 'recording':
      return (
        <Waiting>
          {step.notice ? `${messageOf(step.notice)} Still trying…` : 'Approved. Recording it on chain…'}
        </Waiting>
      );
    case 'reconnecting':
      return <Waiting>{messageOf(step.notice)} Still trying, to find out what became of this…</Waiting>;
    case 'downloading':
      return (
        <State icon={Download} tone="good" title="Downloading">
          <p>Your browser is saving the file. It goes on if you close this.</p>
        </State>
      );
    case 'done':
    case 'unchanged':
      return (
        <State
          icon={CircleCheck}
          tone="good"
          title={step.at === 'done' ? RESULTS[job.kind] : 'Already up to date'}
        >
          {'signer' in step ? (
            <ApprovedBy signer={step.signer} />
          ) : (
            <p>This file is the same as the current version.</p>
          )}
          <LeaveButton leave={leave} label="Done" />
        </State>
      );
    case 'expired':
      return (
        <State icon={Clock} tone="caution" title="The code expired">
          <p>The time ran out before this was approved and finished.</p>
          {again('Get a new code')}
        </State>
      );
    case 'conflict':
      return <Conflict {...props} currentHash={step.currentHash} />;
    case 'failed':
      return (
        <State
          icon={CircleAlert}
          tone="bad"
          title={`The ${job.kind === 'delete' ? 'deletion' : job.kind} did not finish`}
        >
          <p>{step.message}</p>
          {again('Try again')}
        </State>
      );
  }
}
