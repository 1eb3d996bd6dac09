/** A batch's notes: what the site will do off chain on the strength of the same signature. */

import { getAddress, isAddress, isHash, type Address } from 'viem';
import { isCanonicalPath } from '../../library/index.ts';
import { shortHex } from '../../ui/format.ts';
import { Inexplicable, untilText, type Change } from './phrases.ts';

type Note = Record<string, unknown>;

const MAX_NAME_LENGTH = 64;
const UNKNOWN = 'It asks the site for something that this authenticator does not know.';

function addressIn(value: unknown): Address {
  if (typeof value === 'string' && isAddress(value, { strict: false })) return getAddress(value);
  throw new Inexplicable(UNKNOWN);
}

function explainNote(note: Note): Change {
  const { op, until, name, path, hash } = note;
  // A further field could change the meaning of the rest.
  const is = (kind: string, ...fields: string[]): boolean =>
    op === kind && Object.keys(note).sort().join() === ['op', ...fields].sort().join();

  if (is('identify', 'until') && typeof until === 'number' && Number.isSafeInteger(until) && until > 0) {
    const text = [
      `Let the browser see people’s names and, if you are an admin, make links to ask to join, ${untilText(BigInt(until))}`,
    ];
    return { kind: 'detail', title: 'Show people’s names', text };
  }
  if (is('name', 'account', 'name') && typeof name === 'string' && name.length <= MAX_NAME_LENGTH) {
    const text = name === '' ? ['Forget the name of this person'] : ['Call this person ', { name }];
    return { kind: 'detail', title: 'Set a name', text, accounts: [addressIn(note.account)] };
  }
  const namesVersion =
    typeof path === 'string' && isCanonicalPath(path) && typeof hash === 'string' && isHash(hash);
  if (is('erase', 'path', 'hash') && namesVersion) {
    return {
      kind: 'admin',
      title: 'Erase a version for good',
      text: [`Erase the contents of version ${shortHex(hash)} of `, { path }],
      warning: 'Nobody can bring erased contents back.',
    };
  }
  if (is('replaceKey', 'old', 'new')) {
    return {
      kind: 'admin',
      title: 'Replace a key',
      text: [
        'Count these two keys as one person: the second takes over the name and the history of the first',
      ],
      accounts: [addressIn(note.old), addressIn(note.new)],
      warning: 'Make sure that the new key is really theirs: anyone with a link to join can give any name.',
    };
  }
  throw new Inexplicable(UNKNOWN);
}

export function explainNotes(json: string): Change[] {
  let notes: unknown;
  try {
    notes = JSON.parse(json);
  } catch {
    // Reported below.
  }
  if (!Array.isArray(notes)) throw new Inexplicable(UNKNOWN);
  return notes.map((note: object | null) => explainNote({ ...note }));
}
