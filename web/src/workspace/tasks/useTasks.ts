/** The tasks of this page, which it does not leave unasked while one of them needs it. */

import { useCallback, useEffect, useRef, useState } from 'preact/hooks';
import type { Workspace } from '../context.ts';
import { Task, type Job, type Outcome } from './task.ts';

/** With the page gone, these would come to nothing though they are approved. */
function needsThePage({ step, tally, isOver }: Task): boolean {
  const inParts = tally.total > 1 && step.at !== 'approval' && step.at !== 'downloading';
  return !isOver && (inParts || ['hashing', 'sending', 'reconnecting'].includes(step.at));
}

export function useTasks(refresh: () => void): [Task[], (job: Job) => Promise<boolean>] {
  const [tasks, setTasks] = useState<Task[]>([]);
  const serial = useRef(0);
  const start = useCallback(
    (job: Job) =>
      new Promise<boolean>((resolve) => {
        const task: Task = new Task(++serial.current, job, {
          changed: () => setTasks((all) => [...all]),
          ended: refresh,
          succeeded: () => resolve(true),
          removed() {
            setTasks((all) => all.filter((other) => other !== task));
            resolve(false);
          },
        });
        // Plain successes make way, so that the tray does not pile up.
        setTasks((all) => [...all.filter((other) => !isPlainSuccess(other)), task]);
        void task.attempt();
      }),
    [refresh],
  );

  const busy = tasks.some(needsThePage);
  useEffect(() => {
    if (!busy) return undefined;
    const warn = (event: Event): void => event.preventDefault();
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, [busy]);
  return [tasks, start];
}

export function isPlainSuccess({ step }: Task): boolean {
  return step.at === 'done' && !step.outcome.skipped?.some(({ harmless }) => !harmless);
}

/** Says something in the tray. */
export function announce({ start }: Pick<Workspace, 'start'>, outcome: Outcome): Promise<boolean> {
  return start({ title: outcome.title, noun: 'announcement', run: () => Promise.resolve(outcome) });
}
