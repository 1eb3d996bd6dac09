/** Work on files, sorted by what it does to them. */

import { Download, FilePen, FilePlus, FolderInput, KeyRound, Trash2, type LucideIcon } from 'lucide-preact';
import type { Hex } from 'viem';
import { ANY_CONTENT, covers, NO_CONTENT, READ, WRITE, type Session } from '../../library/index.ts';
import { rightsText } from '../../ui/format.ts';
import type { Tone } from '../../ui/parts.tsx';
import { Inexplicable, type Phrase } from './phrases.ts';

export type Work = Pick<Session, 'resource' | 'operation' | 'contentHash' | 'previousHash'>;

export interface FileEntry {
  path: string;
  hash: Hex;
  movedTo?: string;
}

export interface FileSection {
  title: string;
  effect: string;
  icon: LucideIcon;
  tone: Tone;
  entries: FileEntry[];
}

/** Its title for one file and for several, its effect, its icon and its tone. The gravest come first. */
const KINDS = {
  delete: ['Delete a file', 'Delete # files', 'Removed for the whole group.', Trash2, 'bad'],
  overwrite: [
    'Upload a new version',
    'Overwrite # files',
    'It replaces whatever is there.',
    FilePen,
    'caution',
  ],
  use: ['Use a right', 'Use a right on # paths', 'The site decides what this means.', KeyRound, 'caution'],
  move: [
    'Move a file',
    'Move # files',
    'Those who can read the new place get to read it.',
    FolderInput,
    'good',
  ],
  replace: [
    'Upload a new version',
    'Upload # new versions',
    'It replaces the current version.',
    FilePen,
    'good',
  ],
  read: ['Download a file', 'Download # files', 'Whoever shows this code gets to read it.', Download, 'good'],
  create: [
    'Upload a new file',
    'Upload # new files',
    'New or restored, it counts as your work.',
    FilePlus,
    'good',
  ],
} as const;

type Kind = keyof typeof KINDS;

interface Step extends FileEntry {
  kind: Kind;
  /** Set if it has more bits than the kind's title tells of. */
  operation?: number;
}

function kindOf({ operation, contentHash, previousHash }: Work): Kind {
  if (operation === 0) throw new Inexplicable('It names no operation.');
  if ((operation & WRITE) === 0) return (operation & READ) === 0 ? 'use' : 'read';
  if (contentHash === NO_CONTENT) return 'delete';
  if (previousHash === NO_CONTENT) return 'create';
  return previousHash === ANY_CONTENT ? 'overwrite' : 'replace';
}

/** Only this exact run is a move: the chain then holds that the same content arrives, and replaces nothing. */
function asMove([read, write, remove]: Work[]): Step | undefined {
  if (!read || !write || !remove) return undefined;
  const { resource: path, contentHash: hash } = read;
  const moves =
    read.operation === READ &&
    hash !== ANY_CONTENT &&
    write.operation === WRITE &&
    kindOf(write) === 'create' &&
    write.contentHash === hash &&
    write.resource !== path &&
    remove.operation === WRITE &&
    kindOf(remove) === 'delete' &&
    remove.previousHash === hash &&
    remove.resource === path;
  return moves ? { kind: 'move', path, hash, movedTo: write.resource } : undefined;
}

function stepsOf(works: Work[]): Step[] {
  const steps: Step[] = [];
  for (let next = 0, work = works[0]; work; work = works[next]) {
    const move = asMove(works.slice(next, next + 3));
    const { resource: path, contentHash: hash, operation } = work;
    const plain = operation === READ || operation === WRITE;
    steps.push(move ?? { kind: kindOf(work), path, hash, operation: plain ? undefined : operation });
    next += move ? 3 : 1;
  }
  return steps;
}

/** Where they all are, so that one in a folded list cannot be somewhere else unseen. */
export function foldersOf(paths: string[]): Phrase {
  const parent = (path: string): string => path.slice(0, path.lastIndexOf('/')) || '/';
  let common = parent(paths[0] ?? '/');
  for (const path of paths) while (!covers(common, parent(path))) common = parent(common);
  if (common !== '/') return [{ path: common }];
  // The top folder holds everything, so naming it would tell nothing.
  const tops = [...new Set(paths.map((path) => parent(path).split('/')[1]))];
  return tops.flatMap((top, index) => [
    index === 0 ? '' : index < tops.length - 1 ? ', ' : ' and ',
    top ? { path: `/${top}` } : 'the top folder',
  ]);
}

/** Takes the work of each transaction apart, since one may go through without the next. */
export function explainFiles(transactions: Work[][]): FileSection[] {
  const steps = transactions.flatMap(stepsOf);
  return Object.entries(KINDS).flatMap(([kind, [one, several, effect, icon, tone]]) => {
    const alike = steps.filter((step) => step.kind === kind);
    return [...new Set(alike.map((step) => step.operation))].map((operation) => {
      const entries = alike.filter((step) => step.operation === operation);
      return {
        title: entries.length === 1 ? one : several.replace('#', entries.length.toLocaleString('en')),
        effect: operation === undefined ? effect : `${effect} It uses your ${rightsText(operation)}.`,
        icon,
        tone,
        entries,
      };
    });
  });
}
