/** The parts of the pages that need no browser. */

import * as Keystore from 'ox/Keystore';
import { describe, expect, test } from 'vitest';
import { parseConfig } from '../../src/authenticator/config.ts';
import {
  decryptKey,
  parseKeystore,
  parsePrivateKey,
  WrongPassphrase,
} from '../../src/authenticator/keystore.ts';
import { describe as describeSession } from '../../src/authenticator/wording.ts';
import { ANY_CONTENT, NO_CONTENT, READ, WRITE } from '../../src/library/index.ts';
import { visible } from '../../src/ui/format.ts';
import { DAY, timeline } from '../../src/workspace/activity/timeline.ts';
import { entriesIn, entriesMatching, freePath, sorted } from '../../src/workspace/files/listing.ts';
import { parseAddresses } from '../../src/workspace/people/inputs.tsx';

const KEY = `0x${'07'.repeat(32)}`;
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
    const taken = [{ path: '/v1.0/a (2).txt' }];
    expect(['/v1.0/a.txt', '/v1.0/.env', '/v1.0/b'].map((path) => freePath(path, taken))).toEqual([
      '/v1.0/a (3).txt',
      '/v1.0/.env (2)',
      '/v1.0/b (2)',
    ]);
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
    expect(visible('/a b  c ')).toBe('/a b\\u{20} c\\u{20}');
    expect(visible('보고서 می\u200cخواهم 👩\u200d🔬 ❤\ufe0f')).toBe(
      '보고서 می\u200cخواهم 👩\u200d🔬 ❤\ufe0f',
    );
  });
});

describe('the authenticator', () => {
  test.each([
    [READ, KEY, NO_CONTENT, /^Download a file/],
    [WRITE, KEY, NO_CONTENT, /^Upload a new file/],
    [WRITE, KEY, ANY_CONTENT, /replaces whatever is there/],
    [WRITE, NO_CONTENT, KEY, /^Delete a file/],
    [READ | WRITE, NO_CONTENT, KEY, /^Delete a file.*read and write/],
    [READ | 8, KEY, NO_CONTENT, /application rights 0x8/],
  ])('operation %i is told in full (case %#)', (operation, contentHash, previousHash, words) => {
    const { title, effect } = describeSession({ operation, contentHash, previousHash });
    expect(`${title}. ${effect}`).toMatch(words);
  });

  test('a scrypt keystore opens, also with a byte order mark and the old "Crypto" key', async () => {
    const { crypto, ...rest } = Keystore.encrypt(
      KEY,
      ...Keystore.scrypt({ password: 'pass', n: 1024, r: 8, p: 1 }),
    );
    const keystore = parseKeystore(`\ufeff${JSON.stringify({ ...rest, Crypto: crypto })}\r\n`);
    expect(await decryptKey(keystore, 'pass')).toBe(KEY);
    await expect(decryptKey(keystore, 'Pass')).rejects.toThrow(WrongPassphrase);
    const ruinous = { ...rest, crypto: { ...crypto, kdfparams: { ...crypto.kdfparams, n: 2 ** 30 } } };
    expect(() => parseKeystore(JSON.stringify(ruinous))).toThrow(/too slow/);
  });

  test.each(['', 'null', '[]', '{"version":3}', 'PK\x03\x04'])('%j is no keystore', (text) => {
    expect(() => parseKeystore(text)).toThrow(/not a key backup/);
  });

  test('a pasted key needs no 0x, but must be whole', () => {
    expect(parsePrivateKey(` ${KEY.slice(2)}\n`)).toBe(KEY);
    for (const text of [KEY.slice(0, -2), '0'.repeat(64), ADDRESS])
      expect(() => parsePrivateKey(text)).toThrow(/not a private key/);
  });

  test('a sample key counts on the dev chain only, and a newer configuration is refused', () => {
    const chains = [412346, 42161].map((chainId) => ({
      chainId,
      rpcUrl: '/rpc',
      stores: [ADDRESS],
      sampleKey: KEY,
    }));
    const parsed = parseConfig({ version: 1, chains }, 'https://sign.example/a/config.json');
    expect(parsed.map(({ sampleKey, rpcUrl }) => [sampleKey, rpcUrl])).toEqual([
      [KEY, 'https://sign.example/rpc'],
      [undefined, 'https://sign.example/rpc'],
    ]);
    expect(() => parseConfig({ version: 2, chains }, 'https://sign.example/')).toThrow(/version 2/);
  });
});
