/** Everything that an approval would do, in plain words. What cannot be put into words is not signed. */

import { LogIn, ShieldAlert, UserCog, type LucideIcon } from 'lucide-preact';
import type { GroupCall } from '../../library/index.ts';
import { count } from '../../ui/format.ts';
import type { Tone } from '../../ui/parts.tsx';
import { explainChange, type Context } from './changes.ts';
import { explainFiles, type FileSection } from './files.ts';
import { explainNotes } from './notes.ts';
import { Inexplicable, listOf, type Change } from './phrases.ts';

/** What one signature covers. */
export interface Part {
  calls: GroupCall[];
  notes?: string;
}

export interface Headline {
  /** Made of the authenticator's own words and of counts, so that no name can change what it says. */
  title: string;
  effect: string;
  icon: LucideIcon;
  tone: Tone;
}

export interface Explanation extends Headline {
  administers: boolean;
  changes: Change[];
  files: FileSection[];
  warnings: string[];
}

const MAX_TITLES = 2;

/** The first kind that a request holds gives it its look. */
const LOOKS: [Change['kind'], Omit<Headline, 'title'>][] = [
  ['admin', { effect: 'This changes the group itself.', icon: ShieldAlert, tone: 'caution' }],
  ['sign-in', { effect: 'You can end it early from this phone.', icon: LogIn, tone: 'caution' }],
  ['access', { effect: 'This changes who can work in your name.', icon: UserCog, tone: 'caution' }],
];
const DETAILS_ONLY = {
  effect: 'The site keeps this; it is not on chain.',
  icon: UserCog,
  tone: 'neutral',
} as const;

function titleOf(changes: Change[], files: FileSection[]): string {
  const weighty = changes.filter(({ kind }) => kind !== 'detail');
  const titles = (weighty.length + files.length > 0 ? [...weighty, ...files] : changes).map(
    ({ title }) => title,
  );
  if (titles.length <= MAX_TITLES && new Set(titles).size === titles.length)
    return listOf(titles.map((title, index) => (index === 0 ? title : title.toLowerCase())));
  const entries = files.reduce((sum, section) => sum + section.entries.length, 0);
  if (weighty.length === 0 && entries > 0) return `Work on ${count(entries, 'file')}`;
  return `Make ${count(changes.length + entries, 'change')}`;
}

/** Throws `Inexplicable`. */
export function explain(parts: Part[], { now, teams }: Context): Explanation {
  // The site could send any part without those before it, so each is read against the chain's own teams.
  const changes = parts.flatMap(({ calls, notes }) => {
    const context = { now, teams: new Map(teams) };
    return [
      ...calls.flatMap((call) => (call.method === 'recordWork' ? [] : [explainChange(call, context)])),
      ...(notes === undefined ? [] : explainNotes(notes)),
    ];
  });
  const files = explainFiles(parts.map(({ calls }) => calls.filter((call) => call.method === 'recordWork')));
  if (changes.length + files.length === 0)
    throw new Inexplicable('It asks for a signature without saying what for.');

  const [kind, look] = LOOKS.find(([kind]) => changes.some((change) => change.kind === kind)) ?? [];
  const { effect, icon, tone } = look ?? files[0] ?? DETAILS_ONLY;
  return {
    title: titleOf(changes, files),
    effect: look || files.length <= 1 ? effect : 'Each kind of work is listed below.',
    icon,
    tone,
    administers: kind === 'admin',
    changes,
    files,
    warnings: [...new Set(changes.flatMap(({ warning }) => warning?.trim() ?? []))],
  };
}
