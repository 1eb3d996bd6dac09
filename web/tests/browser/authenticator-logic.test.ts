/** The authenticator's keystores, key derivation and configuration, which need no browser. */

import { hkdfSync } from 'node:crypto';
import * as Keystore from 'ox/Keystore';
import { describe, expect, test } from 'vitest';
import { parseConfig } from '../../src/authenticator/config.ts';
import { deriveKey, sealKey, unsealKey } from '../../src/authenticator/keys/secrets.ts';
import {
  decryptKey,
  fileText,
  parseKeystore,
  parsePrivateKey,
  WrongPassphrase,
} from '../../src/authenticator/keystore.ts';

const KEY = `0x${'07'.repeat(32)}`;
const ADDRESS = '0x4a62316623ad457F02cDC5D997deD67a383EC569';

/** `KEY` as ethers 6.17 wrote it. It normalised the password to "five 1". */
const PASSWORD = 'ﬁve ①';
const ETHERS = {
  address: '4a62316623ad457f02cdc5d997ded67a383ec569',
  id: 'ff7fa9f1-8951-49a5-a3df-168370a40b8a',
  version: 3,
  Crypto: {
    cipher: 'aes-128-ctr',
    cipherparams: { iv: '40dab24ea68f95a41211f85c68dd113b' },
    ciphertext: '3446c4733e57b01a7f2bf1c96be7b0a9dbb3b4ffb4d40da344e5a952f193c69d',
    kdf: 'scrypt',
    kdfparams: {
      salt: '7564a3ccd8db385d7cacb3ef2116bc898289edb9ed0191005c3582680af5fad7',
      n: 1024,
      dklen: 32,
      p: 1,
      r: 8,
    },
    mac: '616cd7f70bdb61c344f5dfbf593684d5588aacbf80598a34a8b66d3a793262b2',
  },
};

const open = async (file: object, password = PASSWORD) =>
  decryptKey(parseKeystore(JSON.stringify(file)), password);
const withCrypto = (fields: object) => ({ ...ETHERS, Crypto: { ...ETHERS.Crypto, ...fields } });

describe('a keystore', () => {
  const edited = `${JSON.stringify(ETHERS, null, 2).replaceAll('\n', '\r\n')}\r\n`;

  test.each([
    ['UTF-8', Buffer.from(edited)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${edited}`)],
    ['UTF-16', Buffer.from(`\ufeff${edited}`, 'utf16le')],
    ['UTF-16 with no mark', Buffer.from(edited, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${edited}`, 'utf16le').swap16()],
  ])('from ethers opens when saved as %s', async (_, bytes) => {
    expect(await decryptKey(parseKeystore(fileText(bytes)), PASSWORD)).toBe(KEY);
  });

  test('opens with a password that its tool did not normalise, and with no other', async () => {
    const file = Keystore.encrypt(KEY, ...Keystore.pbkdf2({ password: PASSWORD, iterations: 10 }));
    expect(await open({ ...file, address: ADDRESS })).toBe(KEY);
    await expect(open(file, 'five 1')).rejects.toThrow(WrongPassphrase);
  });

  test.each([
    [withCrypto({ cipher: 'aes-128-cbc' }), /cipher is "aes-128-cbc"/],
    [withCrypto({ cipher: 'aes-256-ctr' }), /cipher is "aes-256-ctr"/],
    [withCrypto({ cipherparams: { iv: '00'.repeat(16) } }), /names 0x4a62.*but opens as/],
    [{ ...ETHERS, address: '11'.repeat(20) }, /names 0x1111.*but opens as 0x4a62/],
    [{ ...ETHERS, address: 'mine' }, /"address" is missing or malformed/],
    [withCrypto({ ciphertext: '00'.repeat(64) }), /"ciphertext" is missing or malformed/],
    [withCrypto({ kdfparams: { ...ETHERS.Crypto.kdfparams, n: 2 ** 30 } }), /too slow/],
    [withCrypto({ kdfparams: { ...ETHERS.Crypto.kdfparams, n: 2 ** 30, p: -1 } }), /too slow/],
    [withCrypto({ kdf: 'pbkdf2', kdfparams: { salt: '00', c: 1, prf: 'hmac-sha512' } }), /unknown/],
  ])('is refused with the cause (case %#)', async (file, cause) => {
    await expect(open(file)).rejects.toThrow(cause);
  });

  test.each(['', 'null', '[]', '{"version":3}', 'PK\x03\x04'])('%j is none', (text) => {
    expect(() => parseKeystore(text)).toThrow(/not a key backup/);
  });
});

test('a pasted key needs no 0x, but must be whole', () => {
  expect(parsePrivateKey(` ${KEY.slice(2)}\n`)).toBe(KEY);
  for (const text of [KEY.slice(0, -2), '0'.repeat(64), ADDRESS])
    expect(() => parsePrivateKey(text)).toThrow(/not a private key/);
});

describe('a passkey’s secret', () => {
  const secret = new Uint8Array(32).fill(1);

  test('gives the key that the manual says, since any change would lose every user’s', async () => {
    const documented = Buffer.from(hkdfSync('sha256', secret, '', 'Roster signing key', 32));
    expect(await deriveKey(secret)).toBe(`0x${documented.toString('hex')}`);
  });

  test('opens a key that was stored under it, for that address alone', async () => {
    const stored =
      '0x0512f8ce7d4b6e3cb11b822e1b4dcfd3af307725ca8682b02fcbf372b921994e51bdfe2cf31b23adc9a1e5133706425997b2453dbe6339db6efdad6f';
    expect(await unsealKey(stored, ADDRESS, secret)).toBe(KEY);
    expect(await unsealKey(stored, `0x${'11'.repeat(20)}`, secret)).toBeUndefined();
    expect(await unsealKey(stored, ADDRESS, new Uint8Array(32))).toBeUndefined();
    expect(await sealKey(KEY, secret)).not.toBe(await sealKey(KEY, secret));
  });
});

test('a sample key counts on the dev chain only, and a configuration that is newer or wrong is refused', () => {
  const chains = [412346, 42161].map((chainId) => ({
    chainId,
    rpcUrl: '/rpc',
    stores: [ADDRESS],
    sampleKey: KEY,
  }));
  const base = 'https://sign.example/a/config.json';
  expect(
    parseConfig({ version: 1, chains }, base).map(({ sampleKey, rpcUrl }) => [sampleKey, rpcUrl]),
  ).toEqual([
    [KEY, 'https://sign.example/rpc'],
    [undefined, 'https://sign.example/rpc'],
  ]);
  expect(() => parseConfig({ version: 2, chains }, base)).toThrow(/version 2/);
  const mistyped = [{ ...chains[0], workspaces: ['files.example.org'] }];
  expect(() => parseConfig({ version: 1, chains: mistyped }, base)).toThrow(/list of origins/);
});
