/** What approving a session would do, in plain words. */

import { Download, FilePen, FilePlus, KeyRound, Trash2, type LucideIcon } from 'lucide-preact';
import { ANY_CONTENT, NO_CONTENT, READ, WRITE, type Session } from '../library/index.ts';
import { rightsText } from '../ui/format.ts';
import type { Tone } from '../ui/parts.tsx';

export interface Wording {
  title: string;
  effect: string;
  icon: LucideIcon;
  tone: Tone;
}

function mainEffect({ operation, contentHash, previousHash }: Session): Wording {
  if ((operation & WRITE) === 0) {
    return (operation & READ) === 0
      ? { title: 'Use a right', effect: 'The site decides what this means.', icon: KeyRound, tone: 'caution' }
      : {
          title: 'Download a file',
          effect: 'Whoever shows this code gets to read it.',
          icon: Download,
          tone: 'good',
        };
  }
  if (contentHash === NO_CONTENT) {
    return {
      title: 'Delete a file',
      effect: 'It is removed for the whole group.',
      icon: Trash2,
      tone: 'bad',
    };
  }
  if (previousHash === NO_CONTENT) {
    return {
      title: 'Upload a new file',
      effect: 'It is recorded as your work.',
      icon: FilePlus,
      tone: 'good',
    };
  }
  const effect =
    previousHash === ANY_CONTENT ? 'It replaces whatever is there.' : 'It replaces the current version.';
  return { title: 'Upload a new version', effect, icon: FilePen, tone: 'good' };
}

export function describe(session: Session): Wording {
  const wording = mainEffect(session);
  // The title names one effect, so an operation with more bits than that must spell them all out.
  const plain = session.operation === READ || session.operation === WRITE;
  return plain
    ? wording
    : { ...wording, effect: `${wording.effect} It uses your ${rightsText(session.operation)}.` };
}
