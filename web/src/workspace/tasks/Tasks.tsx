/** Shows the task that needs the person in a dialog, and the others in a tray that leaves the page usable. */

import { X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { IconButton } from '../../ui/forms.tsx';
import { Foreign } from '../../ui/parts.tsx';
import { Dialog } from '../Dialog.tsx';
import { ApprovalPanel } from './ApprovalPanel.tsx';
import { StepPanel } from './StepPanel.tsx';
import type { Task } from './task.ts';
import { isPlainSuccess } from './useTasks.ts';

const LINGER_MS = 15_000;

function Title({ task: { job, tally, isOver } }: { task: Task }): VNode {
  return (
    <>
      <Foreign text={job.title} />
      {tally.done > 0 && tally.done < tally.total && !isOver && (
        <span class="muted">
          {' '}
          · {tally.done.toLocaleString('en')} of {tally.total.toLocaleString('en')} done
        </span>
      )}
    </>
  );
}

function TaskDialog({ task }: { task: Task }): VNode {
  const { step } = task;
  const close = (): void => void task.close();
  return (
    <Dialog title={<Title task={task} />} look="wide task" onClose={close}>
      <div class="transfer">
        {step.at === 'approval' ? (
          <ApprovalPanel key={step.link} step={step} close={close} />
        ) : (
          <StepPanel key={step.at} task={task} />
        )}
      </div>
    </Dialog>
  );
}

function TaskCard({ task }: { task: Task }): VNode {
  const [held, setHeld] = useState(false);
  const fading = isPlainSuccess(task) && !held;
  useEffect(() => {
    const timer = fading ? setTimeout(() => void task.close(), LINGER_MS) : undefined;
    return () => clearTimeout(timer);
  }, [fading, task]);
  return (
    <li class="card" onPointerDown={() => setHeld(true)} onFocusIn={() => setHeld(true)}>
      {!task.isOver && (
        <strong class="small">
          <Title task={task} />
        </strong>
      )}
      <StepPanel task={task} />
      {task.step.at === 'downloading' && <IconButton icon={X} label="Hide" onClick={() => task.stop()} />}
      {task.isOver && <IconButton icon={X} label="Dismiss" onClick={() => void task.close()} />}
    </li>
  );
}

export function Tasks({ tasks }: { tasks: Task[] }): VNode {
  const attended = tasks.find((task) => task.attended);
  const inTray = tasks.filter((task) => !task.attended && (task.isOver || !task.job.quiet));
  return (
    <>
      <section class="tray" aria-label="Progress" aria-live="polite">
        <ul class="stack tight">
          {inTray.map((task) => (
            <TaskCard key={task.id} task={task} />
          ))}
        </ul>
      </section>
      {attended && <TaskDialog key={attended.id} task={attended} />}
    </>
  );
}
