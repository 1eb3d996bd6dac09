/** A piece of work that the page is doing, from its approval to its end. It belongs to no view or dialog. */

import type { VNode } from 'preact';
import type { Address } from 'viem';
import type { AnyRequest } from '../../library/index.ts';
import { caughtUp } from '../../ui/catching-up.ts';
import type { Skipped } from '../files/screening.ts';
import type { Problem } from '../protocol.ts';

export interface Outcome {
  title: string;
  text?: string;
  /** Who scanned, or signed with a wallet. */
  signer?: Address | null;
  skipped?: Skipped[];
  undo?: () => void;
}

export interface ApprovalStep {
  at: 'approval';
  link: string;
  /** What a wallet signs: the batch, and any further parts of the same work. */
  requests: AnyRequest[];
  /** In this device's `Date.now()`. */
  deadline: number;
  revision: number;
  notice: Problem | null;
  /** Asks the server again, since an approval may be on its way to this page. */
  isPending: () => Promise<boolean>;
  facts?: VNode;
  warning?: VNode;
  /** The right that a refused signer lacks, as in "may not write this file". */
  needs?: string;
  askWallet?: boolean;
}

export type Step =
  | { at: 'starting' }
  | { at: 'hashing' | 'sending'; progress: number; notice?: Problem }
  | ApprovalStep
  | { at: 'question'; view: VNode }
  | { at: 'recording'; notice: Problem | null }
  | { at: 'reconnecting'; notice: Problem }
  | { at: 'downloading' }
  | { at: 'done'; outcome: Outcome }
  | { at: 'stopped' }
  | { at: 'failed'; error: unknown };

/** How far work has come that takes several transactions. */
export interface Tally {
  done: number;
  total: number;
}

export interface Run {
  signal: AbortSignal;
  report: (step: Step) => void;
  tally: Tally;
  /** Shows `view` and waits for its answer. */
  ask: <T>(view: (answer: (value: T) => void) => VNode) => Promise<T>;
}

export interface Job {
  title: string;
  /** As in "The upload did not finish". */
  noun: string;
  afterFailure?: string;
  /** Whoever starts it shows its progress. */
  quiet?: boolean;
  /** Runs again for "Try again". With no outcome, the task goes without a word. */
  run: (run: Run) => Promise<Outcome | undefined>;
}

/** The person stopped the work. Where they may think that it goes on, they are told that it came to nothing. */
export class Stopped extends Error {
  constructor(readonly tell = false) {
    super('It was stopped.');
  }
}

interface Listener {
  changed: () => void;
  /** An attempt is over, and may have changed the group. */
  ended: () => void;
  succeeded: () => void;
  removed: () => void;
}

export class Task {
  step: Step = { at: 'starting' };
  tally: Tally = { done: 0, total: 0 };
  /** In a dialog. Otherwise it is in the tray. */
  attended = false;
  #stopper = new AbortController();

  constructor(
    readonly id: number,
    readonly job: Job,
    private readonly listener: Listener,
  ) {}

  get isOver(): boolean {
    return ['done', 'stopped', 'failed'].includes(this.step.at);
  }

  #show(step: Step): void {
    const sameCode = step.at === 'approval' && this.step.at === 'approval' && step.link === this.step.link;
    if (['approval', 'question', 'failed'].includes(step.at) && !sameCode) this.attended = true;
    this.step = step;
    this.listener.changed();
  }

  #ask<T>(view: (answer: (value: T) => void) => VNode): Promise<T> {
    const { signal } = this.#stopper;
    signal.throwIfAborted();
    const wasAttended = this.attended;
    return new Promise((resolve, reject) => {
      signal.addEventListener('abort', () => reject(new Stopped(this.tally.total > 1)));
      const answer = (value: T): void => {
        this.attended = wasAttended;
        this.#show({ at: 'starting' });
        resolve(value);
      };
      this.#show({ at: 'question', view: view(answer) });
    });
  }

  /** Whoever reads the outcome acts on the rows beside it, so those are brought up to date first. */
  async #run(): Promise<Outcome | undefined> {
    try {
      return await this.job.run({
        signal: this.#stopper.signal,
        tally: this.tally,
        report: (step) => this.#show(step),
        ask: (view) => this.#ask(view),
      });
    } finally {
      this.listener.ended();
      if (this.tally.done > 0 && !this.job.quiet) await caughtUp();
    }
  }

  async attempt(): Promise<void> {
    this.#stopper = new AbortController();
    this.tally = { done: 0, total: 0 };
    this.#show({ at: 'starting' });
    try {
      const outcome = await this.#run();
      this.listener.succeeded();
      if (outcome) this.#show({ at: 'done', outcome });
      else this.listener.removed();
    } catch (error) {
      if (!(error instanceof Stopped)) this.#show({ at: 'failed', error });
      else if (error.tell || this.tally.done > 0) this.#show({ at: 'stopped' });
      else this.listener.removed();
    }
  }

  stop(): void {
    this.#stopper.abort(new Stopped());
  }

  /** Esc, and every Close and Cancel. It withdraws what is only asked for. What is approved goes on in the tray. */
  async close(): Promise<void> {
    const { step } = this;
    if (this.isOver) return this.listener.removed();
    this.attended = false;
    this.listener.changed();
    if (step.at === 'question' || (step.at === 'approval' && (await step.isPending()))) this.stop();
  }
}
