/** The parts of the pages that need no browser. */

import { describe, expect, test } from 'vitest';
import { visible } from '../../src/ui/format.ts';
import { DAY, timeline } from '../../src/workspace/activity/timeline.ts';
import { entriesIn, entriesMatching, freePath, sorted, Tree } from '../../src/workspace/files/listing.ts';
import { planMoves } from '../../src/workspace/files/moves.ts';
import { screen } from '../../src/workspace/files/screening.ts';
import { signInSeconds } from '../../src/workspace/me/signing-in.tsx';
import { nearestPath } from '../../src/workspace/people/near-paths.ts';
import { parseAddresses, parsePerson } from '../../src/workspace/people/persons.tsx';
import { decodeText, previewKind } from '../../src/workspace/preview/kinds.ts';

const ADDRESS = '0x4a62316623ad457F02cDC5D997deD67a383EC569';

describe('the workspace', () => {
  const files = ['/a10.txt', '/a2.txt', '/docs-old/x', '/docs/한글.md', '/docs/q3/plan', '/docs/q3/sums'].map(
    (path) => ({ path, size: 1, time: 0 }),
  );

  test('a folder lists its folders first, then its files in natural order', () => {
    const names = (folder) =>
      sorted(entriesIn(folder, files), 'name').map(({ name, size }) => `${name}:${size}`);
    expect(names('/')).toEqual(['docs:3', 'docs-old:1', 'a2.txt:1', 'a10.txt:1']);
    expect(names('/docs')).toEqual(['q3:2', '한글.md:1']);
  });

  test('a search ignores case, word order and Unicode composition', () => {
    const found = (query) => entriesMatching(query, files).map(({ path }) => path);
    expect([found('PLAN docs'), found('한글'.normalize('NFD'))]).toEqual([
      ['/docs/q3/plan'],
      ['/docs/한글.md'],
    ]);
  });

  test('a copy gets the first free name, with its extension kept', () => {
    const taken = new Tree(['/v1.0/a (2).txt']);
    expect(['/v1.0/a.txt', '/v1.0/.env', '/v1.0/b'].map((path) => freePath(path, taken))).toEqual([
      '/v1.0/a (3).txt',
      '/v1.0/.env (2)',
      '/v1.0/b (2)',
    ]);
  });

  const screened = (names: string[]) =>
    screen(
      names.map((name) => ({ name, file: new File([name.includes('big') ? 'x'.repeat(9) : ''], 'x') })),
      {
        folder: '/docs',
        existing: files.map(({ path }) => path),
        maxFileBytes: 8,
        mayWrite: (path) => !path.includes('locked'),
      },
    );

  test.each([
    '.DS_Store',
    'a/Icon\r',
    'a/._photo.jpg',
    '__MACOSX/a/b',
    'THUMBS.DB',
    'a/desktop.ini',
    '~$report.docx',
    '.~lock.a.odt#',
  ])('%j is left out as a system file', (name) =>
    expect(screened([name]).skipped).toMatchObject([{ name, harmless: true }]),
  );

  test('files that only look like system files go up', () => {
    expect(
      screened(['.gitignore', 'Icon', 'Icon.png', 'my.DS_Store', '~draft', 'thumbs.db.txt']).skipped,
    ).toEqual([]);
  });

  test.each([
    ['tab\there', /control character/],
    ['a\\b', /backslash/],
    ['x'.repeat(1100), /longer than/],
    [`${'a/'.repeat(40)}b`, /levels deep/],
    ['big', /takes up to 8 B/],
    ['locked/a', /may not write/],
    ['q3', /is a folder/],
    ['q3/plan/inner', /\/docs\/q3\/plan is a file/],
    ['good/inner', /\/docs\/good is a file/],
    ['é'.normalize('NFD'), /same name/],
  ])('a bad name is named, and stops no other (case %#)', (name, reason) => {
    const { accepted, skipped } = screened(['good', 'é', name, 'q3/plan']);
    expect(accepted.map(({ path }) => path)).toEqual(['/docs/good', '/docs/é', '/docs/q3/plan']);
    expect(skipped).toEqual([{ name, reason: expect.stringMatching(reason) }]);
  });

  test('a folder moves file by file, and never onto something or into itself', () => {
    const docs = entriesIn('/', files).filter(({ name }) => name === 'docs');
    const to = (place) => planMoves(docs, () => place, files).map((move) => move.to);
    expect(to('/new')).toEqual(['/new/한글.md', '/new/q3/plan', '/new/q3/sums']);
    expect(to('/docs')).toEqual([]);
    expect(() => to('/docs/q3/docs')).toThrow(/into itself/);
    expect(() => to('/docs-old')).toThrow(/already a folder/);
    expect(() => to('/a2.txt/docs')).toThrow(/is a file/);
    expect(() => to(`/${'a/'.repeat(30)}b`)).toThrow(/levels deep/);
  });

  test('a mistyped path finds the one that was meant, and a new one finds none', () => {
    const paths = ['/', '/docs', '/designs', '/docs/q3'];
    const found = ['/dcos', '/Docs/Q3', '/design', '/payroll'].map((typed) => nearestPath(typed, paths));
    expect(found).toEqual(['/docs', '/docs/q3', '/designs', undefined]);
  });

  test('a person is found by name, but never by a name that is shared or looks like an address', () => {
    const [one, two, three] = ['1', '2', '3'].map((digit) => `0x${digit.repeat(40)}`);
    const names = { [ADDRESS.toLowerCase()]: 'Ann', [one]: 'Ben', [two]: 'ben', [three]: one };
    expect([' ann', 'Ben (0x1111…1111)', one].map((text) => parsePerson(text, names))).toEqual([
      ADDRESS,
      one,
      one,
    ]);
    expect(() => parsePerson('Ben', names)).toThrow(/Several people/);
    expect(() => parsePerson('Cy', names)).toThrow(/Nobody/);
  });

  test('markup is previewed as text, and what is huge or no text is not previewed', () => {
    const kinds = ['/a.HTML', '/a.xhtml', '/a.svg', '/README', '/a.exe'].map((path) => previewKind(path, 1));
    expect(kinds).toEqual(['text', 'text', 'drawing', 'text', undefined]);
    expect([previewKind('/a.txt', 2 ** 30), previewKind('/a.txt', null)]).toEqual([undefined, undefined]);
    expect([Buffer.from('\ufeff한', 'utf16le'), Buffer.from([80, 0])].map(decodeText)).toEqual([
      '한',
      undefined,
    ]);
    const [excel, flawed] = [Buffer.from('café;£5', 'latin1'), Buffer.from([...Buffer.from('한'), 0xe9])];
    expect([excel, flawed].map(decodeText)).toEqual(['café;£5', '한\ufffd']);
  });

  test('a sign-in asks for a day at most, and for less than the limit', () => {
    expect([10, 3600, 30 * DAY].map(signInSeconds)).toEqual([5, 3540, DAY]);
  });

  test.each([1, 45, 46, 400, 4000])('a timeline of %i days fits the chart and loses no write', (span) => {
    const today = 20_000 * DAY;
    const days = Array.from({ length: span }, (_, age) => ({
      day: today - age * DAY,
      member: ADDRESS,
      writes: 2,
    }));
    const { columns } = timeline(days, today + 5, 1, () => 0);
    expect(columns.length).toBeLessThanOrEqual(45);
    expect(columns.reduce((total, { writes }) => total + writes[0], 0)).toBe(2 * span);
  });

  test('addresses are read as people paste them, but not with a wrong checksum', () => {
    const capitals = `0x${ADDRESS.slice(2).toUpperCase()}`;
    expect(parseAddresses(`\ufeff"${ADDRESS}",\r\n\u00a0${ADDRESS.toLowerCase()};\t${capitals}\n`)).toEqual([
      ADDRESS,
    ]);
    expect(() => parseAddresses(ADDRESS.replace('4a', '4A'))).toThrow(/checksum/);
  });

  test('hidden characters are spelt out, and real scripts are left alone', () => {
    expect(visible('a\u202etxt.exe\u200b\u3164')).toBe('a\\u{202e}txt.exe\\u{200b}\\u{3164}');
    for (const unseen of ['\u200c', '\u200d', '\ufe0f', '\u00a0', '\u3000', '\u2800'])
      expect(visible(`/docs${unseen}`)).toBe(`/docs\\u{${unseen.codePointAt(0).toString(16)}}`);
    expect(visible('at 9.41\u202fAM')).toBe('at 9.41\u202fAM');
    expect(visible('/a b  c ')).toBe('/a b\\u{20} c\\u{20}');
    expect(visible('보고서 می\u200cخواهم 👩\u200d🔬 ❤\ufe0f')).toBe(
      '보고서 می\u200cخواهم 👩\u200d🔬 ❤\ufe0f',
    );
  });
});
