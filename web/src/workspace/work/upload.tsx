/** Uploads a drop: sorts out what cannot go, fingerprints the rest, and has it all approved at once. */

import { NO_CONTENT, WRITE } from '../../library/index.ts';
import { count, sizeText } from '../../ui/format.ts';
import { api, ApiError } from '../api.ts';
import type { Scope } from '../context.ts';
import type { Picked } from '../files/drop.ts';
import { screen, type Skipped } from '../files/screening.ts';
import type { SharedFile } from '../model.ts';
import { recall, remember } from '../remember.ts';
import { hashFiles, sizeOf } from '../tasks/bytes.ts';
import { submit, type Plan } from '../tasks/submit.ts';
import { Stopped, type Outcome, type Run } from '../tasks/task.ts';
import { settle, type Refusal, type Upload } from './conflicts.tsx';
import { PublicForGood } from './questions.tsx';
import { FileFacts, subject, theseFiles } from './wording.tsx';

interface Prepared {
  uploads: Upload[];
  skipped: Skipped[];
  unchanged: number;
}

async function warnBeforeFirst(run: Run, { group }: Scope, files: SharedFile[]): Promise<void> {
  const told = `told.${group.address.toLowerCase()}`;
  if (files.length > 0 || recall(told) || (await api.deleted(group.address)).length > 0) return;
  if (!(await run.ask<boolean>((answer) => <PublicForGood answer={answer} />))) throw new Stopped();
  remember(told, 'yes');
}

async function prepare(run: Run, scope: Scope, folder: string, picked: Picked[]): Promise<Prepared> {
  const { config, group, me } = scope;
  const files = await api.files(group.address);
  const current = new Map(files.map((file) => [file.path, file]));
  const { accepted, skipped } = screen(picked, {
    folder,
    existing: current.keys(),
    maxFileBytes: config.maxFileBytes,
    mayWrite: (path) => me.may(path, WRITE),
  });
  const prepared: Prepared = { uploads: [], skipped, unchanged: 0 };
  if (accepted.length === 0) return prepared;
  await warnBeforeFirst(run, scope, files);

  const blobs = accepted.map(({ file }) => file);
  const bytes = Math.max(sizeOf(blobs), 1);
  const hashes = await hashFiles(
    blobs,
    (read) => run.report({ at: 'hashing', progress: read / bytes }),
    run.signal,
  );
  run.report({ at: 'starting' });
  for (const [index, { path, file }] of accepted.entries()) {
    const [hash, there] = [hashes[index], current.get(path)];
    if (!hash) skipped.push({ name: path, reason: 'It could not be read. Was it moved or changed?' });
    else if (hash === there?.hash && there.size !== null) prepared.unchanged += 1;
    else {
      // The server refuses this if the uploader has not seen that version, on whichever device.
      const previousHash = there?.hash ?? NO_CONTENT;
      prepared.uploads.push({ file, op: { op: 'upload', path, hash, size: file.size, previousHash } });
    }
  }
  return prepared;
}

function planFor(uploads: Upload[]): Plan {
  const replacing = uploads.filter(({ op }) => op.previousHash !== NO_CONTENT).length;
  const what =
    uploads.length === 1
      ? `a new ${replacing ? 'version' : 'file'}`
      : replacing
        ? `${count(replacing, 'new version')} among them`
        : 'all new';
  const note = `${sizeText(sizeOf(uploads.map(({ file }) => file)))}, ${what}`;
  const facts = <FileFacts files={uploads.map(({ op }) => op)} note={note} />;
  return { items: uploads, facts, needs: `write ${theseFiles(uploads)}` };
}

async function upload(run: Run, scope: Scope, { uploads, skipped, unchanged }: Prepared): Promise<Outcome> {
  const paths = uploads.map(({ op }) => op.path);
  let [signer, copies]: [Refusal['signer'], string[]] = [undefined, []];
  /** The question that was answered with "Keep both" before anyone knew who may write where. */
  let guessed: Refusal | undefined;
  let approver: Outcome['signer'];
  while (uploads.length > 0) {
    const plan = { ...planFor(uploads), account: signer, endIfRefused: !!guessed };
    try {
      approver = (await submit(run, scope, plan)).signer;
      break;
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      const { code, problems = [] } = error.problem;
      signer = error.problem.signer ?? signer;
      const refusal =
        code === 'permission_denied' && guessed
          ? { ...guessed, signer }
          : { uploads: plan.items as Upload[], problems, signer };
      if (!refusal.problems.some(({ op }) => op >= 0)) throw error;
      const settled = await settle(run, scope, refusal);
      guessed = settled.copies.length > 0 && !signer && scope.me.isAnyone ? refusal : undefined;
      ({ uploads, copies } = settled);
      skipped = [...new Map([...skipped, ...settled.skipped].map((one) => [one.name, one])).values()];
    }
  }

  const { done } = run.tally;
  if (done + unchanged === 0 && skipped.every(({ chosen }) => chosen)) throw new Stopped();
  const troubles = skipped.filter(({ harmless }) => !harmless).length;
  const sentences = [
    done > 0 &&
      (paths.length === 1
        ? `${subject(copies.length > 0 ? copies : paths)} is stored.`
        : `${count(done, 'file')} stored.`),
    unchanged > 0 &&
      `${count(unchanged, 'file')} ${unchanged === 1 ? 'was' : 'were'} the same as the current version.`,
    troubles > 0 && `${count(troubles, 'file')} left out:`,
  ];
  const title =
    done > 0
      ? troubles > 0
        ? 'Uploaded in part'
        : 'Uploaded'
      : unchanged > 0 && troubles === 0
        ? 'Already up to date'
        : 'Nothing was uploaded';
  return { title, text: sentences.filter(Boolean).join(' '), signer: approver, skipped };
}

export function startUpload(scope: Scope, folder: string, picked: Picked[]): void {
  if (picked.length === 0) throw new Error('There was no file in that.');
  const tops = new Set(picked.map(({ name }) => name.split('/')[0]));
  void scope.start({
    title: `Upload ${tops.size === 1 ? [...tops].join() : count(tops.size, 'item')}`,
    noun: 'upload',
    run: async (run) => upload(run, scope, await prepare(run, scope, folder, picked)),
  });
}
