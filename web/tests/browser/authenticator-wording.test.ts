/** What the authenticator says that calls and notes do. */

import { expect, test } from 'vitest';
import { explain } from '../../src/authenticator/explain/explanation.ts';
import { foldersOf } from '../../src/authenticator/explain/files.ts';
import { durationText, Inexplicable } from '../../src/authenticator/explain/phrases.ts';
import { SINCE } from '../../src/library/calls.ts';
import { ALL_RIGHTS, ANY_CONTENT, CALL, callPath, NO_CONTENT, READ, WRITE } from '../../src/library/index.ts';

const NOW = 1_800_000_000;
const [ANN, BEN] = [
  '0x1a642f0E3c3aF545E7AcBD38b07251B3990914F1',
  '0x5050A4F4b3f9338C3472dcC01A87C76A144b3c9c',
];
const [ONE, TWO] = [`0x${'01'.repeat(32)}`, `0x${'02'.repeat(32)}`];
const DOCS = { resource: '/docs', rights: READ | WRITE, expiresAt: 0n };
const SIGN_IN = {
  method: 'signIn',
  key: ANN,
  resource: '/',
  rights: READ | WRITE,
  expiresAt: BigInt(NOW + 86_340),
};

const work = (resource, operation, contentHash, previousHash = NO_CONTENT) => ({
  method: 'recordWork',
  resource,
  operation,
  contentHash,
  previousHash,
});
const move = (from, to) => [work(from, READ, ONE), work(to, WRITE, ONE), work(from, WRITE, NO_CONTENT, ONE)];
const explained = (...parts) =>
  explain(parts, {
    now: NOW,
    teams: new Map([
      [1, 'Finance'],
      [2, 'Leads'],
    ]),
  });
const noted = (...notes) => explained({ calls: [], notes: JSON.stringify(notes) });

/** A stranger's text stands in brackets. */
const sentence = (phrase) =>
  phrase.map((piece) => (typeof piece === 'string' ? piece : `[${piece.name ?? piece.path}]`)).join('');

function told({ title, changes, warnings }) {
  const sentences = changes.map(({ text, accounts = [] }) => [sentence(text), ...accounts].join(' '));
  return [title, ...sentences, ...warnings].join(' | ');
}

const ADMINISTRATION = [
  [
    { method: 'addMembers', accounts: [ANN, BEN] },
    `Add 2 members | Add these 2 people to the group ${ANN} ${BEN}`,
  ],
  [
    { method: 'removeMembers', accounts: [ANN] },
    `Remove this person, and end their access, guests and sign-ins ${ANN}`,
  ],
  [{ method: 'leave' }, 'You lose all your access'],
  [{ method: 'acceptOwnership' }, 'Become the owner of the group'],
  [{ method: 'setAdmin', account: ANN, admin: true }, `an admin ${ANN} | An admin can give anyone`],
  [{ method: 'setAdmin', account: ANN, admin: false }, `an ordinary member ${ANN}`],
  [
    { method: 'setRights', accounts: [ANN], ...DOCS },
    `Let this person read and write [/docs], with no end date, in place of any earlier grant there ${ANN}`,
  ],
  [
    { method: 'setRights', accounts: [ANN], ...DOCS, rights: 0 },
    'Stop this person from using the grant on [/docs]',
  ],
  [
    { method: 'setSharedRights', ...DOCS, rights: READ | 8 },
    'now and later, read and use application rights 0x8 on [/docs]',
  ],
  [{ method: 'setTeamRights', team: 0, ...DOCS }, 'Let every member, now and later, read and write [/docs]'],
  [
    { method: 'setTeamRights', team: 1, ...DOCS, expiresAt: 2n ** 64n - 1n },
    'Let team 1 [Finance] read and write [/docs], until the far future',
  ],
  [
    { method: 'setTeamRights', team: 1, ...DOCS, resource: '/', rights: ALL_RIGHTS },
    'and call every contract that the group guards',
  ],
  [
    { method: 'setTeamRights', team: 1, ...DOCS, resource: callPath(BEN, '0x12345678'), rights: CALL },
    `call function 0x12345678 of the contract ${BEN}, with no end date, in place of any earlier grant there | It gives the right to call`,
  ],
  [{ method: 'createTeam', team: 3, name: 'Design' }, 'Create team 3 [Design]'],
  [
    { method: 'updateTeam', team: 1, name: 'Money', leads: 0 },
    'Rename team 1 [Finance] to [Money], and let admins alone choose',
  ],
  [
    { method: 'updateTeam', team: 1, name: 'Finance', leads: 2 },
    'Let everyone in team 2 [Leads] choose who is in team 1 [Finance]',
  ],
  [
    { method: 'addToTeam', team: 1, accounts: [ANN] },
    `Put this person in team 1 [Finance], with all its access ${ANN}`,
  ],
  [{ method: 'removeFromTeam', team: 2, accounts: [ANN] }, `Take this person out of team 2 [Leads] ${ANN}`],
  [{ method: 'setSignInLimit', limit: 30 * 86_400 }, 'for up to 30 days'],
  [{ method: 'setSignInLimit', limit: 0 }, 'Allow no new sign-ins'],
];
const OWN_ACCESS = [
  [SIGN_IN, 'Sign in for 24 hours | Let the browser with this key read and write everything'],
  [SIGN_IN, 'This is more than one operation. For 24 hours'],
  [{ ...SIGN_IN, rights: ALL_RIGHTS }, 'this one does more. It gives the right to call other contracts'],
  [
    { method: 'delegate', temporary: ANN, ...DOCS },
    `Let this guest read and write [/docs], with no end date ${ANN}`,
  ],
  [{ method: 'revokeDelegation', temporary: ANN }, `End all access of this key ${ANN}`],
  [work('/a', WRITE, ONE), 'Upload a new file'],
];
const REFUSED = [
  { method: 'transferOwnership', newOwner: ANN },
  { method: 'updateAuthority', target: ANN, newAuthority: BEN },
  { method: 'addToTeam', team: 3, accounts: [ANN] },
  { method: 'addToTeam', team: 0, accounts: [ANN] },
  { method: 'createTeam', team: 1, name: 'Interns' },
  { ...SIGN_IN, expiresAt: 0n },
  work('/a', 0, ONE),
];

test('every method of a group has a case here', () => {
  const calls = [...[...ADMINISTRATION, ...OWN_ACCESS].map(([call]) => call), ...REFUSED];
  expect(new Set(calls.map(({ method }) => method))).toEqual(new Set(Object.keys(SINCE)));
});

test.each(ADMINISTRATION)('administration is told in full, also among files (case %#)', (call, words) => {
  expect(told(explained({ calls: [call] }))).toContain(words);
  const files = Array.from({ length: 300 }, (_, index) => work(`/${index}`, WRITE, ONE));
  const buried = explained({ calls: files }, { calls: [...files, call, ...files] });
  expect([buried.administers, buried.changes.length]).toEqual([true, 1]);
});

test.each(OWN_ACCESS)(
  'a member’s own affairs are told in full, and not as administration (case %#)',
  (call, words) => {
    const explanation = explained({ calls: [call] });
    expect(told(explanation)).toContain(words);
    expect(explanation.administers).toBe(false);
  },
);

test.each(REFUSED)('$method is refused where it cannot be explained (case %#)', (call) => {
  expect(() => explained({ calls: [work('/a', WRITE, ONE), call] })).toThrow(Inexplicable);
});

test.each([
  [work('/a', READ, ONE), /^Download a file/],
  [work('/a', WRITE, ONE, TWO), /^Upload a new version. It replaces the current/],
  [work('/a', WRITE, ONE, ANY_CONTENT), /replaces whatever is there/],
  [work('/a', WRITE, NO_CONTENT, ONE), /^Delete a file/],
  [work('/a', READ | WRITE, NO_CONTENT, ONE), /^Delete a file.*read and write/],
  [work('/a', READ | 8, ONE), /application rights 0x8/],
  [work('/a', 8, ONE), /^Use a right/],
])('work on a file is told in full (case %#)', (call, words) => {
  const { title, effect } = explained({ calls: [call] });
  expect(`${title}. ${effect}`).toMatch(words);
});

test('only a whole move, in one transaction, is called one', () => {
  const [read, write, remove] = move('/a', '/b');
  const sections = (...parts) =>
    explained(...parts.map((calls) => ({ calls }))).files.map(({ title }) => title);
  expect(sections([...move('/a', '/b'), ...move('/c', '/d')])).toEqual(['Move 2 files']);
  const apart = ['Delete a file', 'Download a file', 'Upload a new file'];
  expect(sections([read, write], [remove])).toEqual(apart);
  expect(sections([read, { ...write, contentHash: TWO }, remove])).toEqual(apart);
  expect(sections([read, write, { ...remove, resource: '/c' }])).toEqual(apart);
  expect(sections([read, write, { ...remove, previousHash: ANY_CONTENT }])).toEqual(apart);
  expect(sections([read, { ...write, previousHash: TWO }, remove])).toContain('Upload a new version');
});

test.each([
  [['/docs/a/1', '/docs/a/b/2'], '[/docs/a]'],
  [['/1', '/2'], 'the top folder'],
  [['/docs/a/1', '/docs/2', '/payroll/3'], '[/docs] and [/payroll]'],
  [['/docs/1', '/docs-private/2', '/docs'], '[/docs], [/docs-private] and the top folder'],
])('a folded list of %j says where they all are', (paths, words) => {
  expect(sentence(foldersOf(paths))).toBe(words);
});

test('a deletion or a sign-in among uploads is in the headline', () => {
  const uploads = [work('/a', WRITE, ONE), work('/b', WRITE, ONE)];
  expect(explained({ calls: [...uploads, work('/c', WRITE, NO_CONTENT, ONE)] }).title).toBe(
    'Delete a file and upload 2 new files',
  );
  expect(explained({ calls: [...uploads, SIGN_IN] }).title).toBe(
    'Sign in for 24 hours and upload 2 new files',
  );
});

test('a name never reaches the headline, and a renamed team keeps its number', () => {
  const name = 'everyone". Just download a file "';
  const rename = { method: 'updateTeam', team: 1, name, leads: 0 };
  const add = { method: 'addToTeam', team: 1, accounts: [ANN] };
  expect(told(explained({ calls: [rename, add] })).split(' | ')).toEqual([
    'Change a team and add to a team',
    `Rename team 1 [Finance] to [${name}], and let admins alone choose who is in it`,
    `Put this person in team 1 [${name}], with all its access ${ANN}`,
  ]);
  expect(told(explained({ calls: [rename] }, { calls: [add] }))).toContain(
    'Put this person in team 1 [Finance]',
  );
});

test('notes are told too, and erasing or replacing a key is administration', () => {
  const harmless = noted(
    { op: 'identify', until: NOW + 60 },
    { op: 'name', account: ANN.toLowerCase(), name: 'Ann' },
  );
  expect(told(harmless)).toMatch(/see people’s names.* until .* \| Call this person \[Ann\] 0x1a642f0E/);
  const grave = [
    noted({ op: 'erase', path: '/a', hash: ONE }),
    noted({ op: 'replaceKey', old: ANN, new: BEN }),
  ];
  expect([harmless, ...grave].map(({ administers }) => administers)).toEqual([false, true, true]);
  expect(told(grave[0])).toMatch(/^Erase a version for good .*\[\/a\] \| Nobody can bring/);
  expect(told(grave[1])).toContain(`${ANN} ${BEN}`);
});

test.each([
  '[]',
  '{}',
  'not JSON',
  '[null]',
  '[{"op":"export"}]',
  '[{"op":"identify","until":0}]',
  '[{"op":"identify","until":1,"admin":true}]',
  '[{"op":"name","account":"0x12","name":"Ann"}]',
  `[{"op":"erase","path":"/a/../b","hash":"${ONE}"}]`,
])('the notes %s are refused', (notes) => {
  expect(() => explained({ calls: [], notes })).toThrow(Inexplicable);
});

test('a duration is never understated', () => {
  expect([1, 3540, 3600, 3601, 7201, 86_340, 172_801].map(durationText)).toEqual([
    '1 minute',
    '59 minutes',
    '1 hour',
    '61 minutes',
    '3 hours',
    '24 hours',
    '3 days',
  ]);
});
