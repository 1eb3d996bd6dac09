/** The vectors that the Rust tests read too, so that both sides agree. */

import { createClient, custom, numberToHex, encodeFunctionData, hashTypedData, type Hex } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import { describe, expect, test, vi } from 'vitest';
import {
  approvalLink,
  approvalTypedData,
  batchApprovalTypedData,
  batchId,
  batchLink,
  covers,
  decodeCall,
  encodeCall,
  joinLink,
  joinTypedData,
  notesNonce,
  parseAnyLink,
  invitationLink,
  isCanonicalPath,
  isWebOrigin,
  normalizePath,
  parseLink,
  sessionId,
  signApproval,
  userGroupAbi,
} from '../../src/library/index.ts';
import { Reader } from '../../src/library/network/reader.ts';
import { inContractsForm } from '../../src/library/signature.ts';
import { vectors } from '../support/chain.ts';

const failsWith = (code: string) => expect.objectContaining({ name: 'RosterError', code });

describe('paths', () => {
  const { normalized, refused } = vectors('paths');

  test('what people type becomes the canonical form', () => {
    expect(normalized.map(({ input }) => normalizePath(input))).toEqual(normalized.map(({ path }) => path));
    expect(normalized.filter(({ path }) => !isCanonicalPath(path))).toEqual([]);
  });

  test('what cannot be mended is refused', () => {
    for (const input of [...refused, '/half a pair \ud83d']) {
      expect(() => normalizePath(input), input).toThrow(failsWith('invalid-path'));
      expect(isCanonicalPath(input), input).toBe(false);
    }
  });

  test('a folder covers what is in it, and not a name that begins the same', () => {
    expect(['/docs', '/docs/a', '/docs-private', '/'].map((path) => covers('/docs', path))).toEqual([
      true,
      true,
      false,
      false,
    ]);
    expect(covers('/', '/docs')).toBe(true);
  });
});

describe('links', () => {
  const { authenticatorUrl, approvals, invitations, refused, webOrigins, labels } = vectors('links');

  test.each(approvals)(
    'an approval is written and read: $name',
    ({ link, chainId, sessionAuth, session }) => {
      const request = { chainId, sessionAuth, session };
      expect(approvalLink(authenticatorUrl, request)).toBe(link);
      expect(parseLink(link)).toEqual({ kind: 'approval', request });
    },
  );

  test.each(invitations)(
    'an invitation is written and read: $name',
    ({ link, chainId, group, privateKey, workspaceUrl }) => {
      const invitation = { chainId, group, privateKey, workspaceUrl };
      expect(invitationLink(authenticatorUrl, invitation)).toBe(link);
      expect(parseLink(link)).toEqual({ kind: 'invitation', invitation });
    },
  );

  test.each(refused)('a link is refused: $name', ({ link, error }) => {
    expect(() => parseLink(link)).toThrow(
      failsWith(error === 'version' ? 'unsupported-version' : 'invalid-link'),
    );
  });

  test('a link that is cut short anywhere is refused', () => {
    const { link } = approvals[0];
    for (let length = 0; length < link.length; length++) {
      expect(() => parseLink(link.slice(0, length))).toThrow(failsWith('invalid-link'));
    }
  });

  test('the fragment alone, with space around it, reads the same', () => {
    const { link } = approvals[0];
    expect(parseLink(` ${link.split('#')[1]}\r\n`)).toEqual(parseLink(link));
  });

  test('only an origin spelt as a browser spells it is answered', () => {
    expect([...webOrigins, ...labels].filter(isWebOrigin)).toEqual(webOrigins);
  });
});

describe('digests', () => {
  const { privateKey, signer, sessions } = vectors('digests');

  test.each(sessions)('id, digest and signature agree: $name', async (vector) => {
    expect(sessionId(vector)).toBe(vector.id);
    expect(hashTypedData(approvalTypedData(vector, signer))).toBe(vector.digest);
    expect(await signApproval(privateKeyToAccount(privateKey), vector)).toEqual({
      id: vector.id,
      signer,
      signature: vector.signature,
    });
  });
});

describe('batches and joins', () => {
  const { authenticatorUrl, privateKey, signer, batches, joins, refused } = vectors('batches');

  test.each(batches)('id, digest, signature and link agree: $name', async (vector) => {
    const { chainId, sessionAuth, batch, id, link, notes, salt } = vector;
    expect([batchId(vector), hashTypedData(batchApprovalTypedData(vector, signer))]).toEqual([
      id,
      vector.digest,
    ]);
    expect((await signApproval(privateKeyToAccount(privateKey), vector)).signature).toBe(vector.signature);
    expect(batchLink(authenticatorUrl, vector)).toBe(link);
    expect(parseAnyLink(link)).toEqual({
      kind: 'batch',
      pointer: { chainId, sessionAuth, id, origin: batch.origin },
    });
    expect(() => parseLink(link)).toThrow(failsWith('unsupported-version'));
    expect(batch.calls.map(decodeCall).map(encodeCall)).toEqual(batch.calls);
    if (notes) expect(notesNonce(salt, notes)).toBe(batch.nonce);
  });

  test.each(joins)('a join is written, read and signed: $name', (vector) => {
    const { chainId, group, ticket, role, origin, link } = vector;
    expect(joinLink(authenticatorUrl, vector)).toBe(link);
    expect(parseAnyLink(link)).toEqual({ kind: 'join', offer: { chainId, group, ticket, role, origin } });
    const join = { group, account: signer, name: vector.personName, ticket };
    expect(hashTypedData(joinTypedData(vector, join))).toBe(vector.digest);
  });

  test.each(refused)('a link is refused: $name', ({ link, error }) => {
    expect(() => parseAnyLink(link)).toThrow(
      failsWith(error === 'version' ? 'unsupported-version' : 'invalid-link'),
    );
  });
});

describe('calls', () => {
  const { signer } = vectors('batches');
  const samples = {
    address: signer,
    'address[]': [signer],
    string: '/a',
    bool: true,
    uint64: 5n,
    bytes32: `0x${'1'.repeat(64)}`,
    'bytes[]': [],
  };
  const calldataOf = ({ name, inputs }): Hex =>
    encodeFunctionData({
      abi: userGroupAbi,
      functionName: name,
      args: inputs.map(({ type }) => samples[type] ?? (type === 'bytes4' ? '0x01020304' : 1)),
    });
  const decodes = (data: Hex) => {
    try {
      return encodeCall(decodeCall(data)) === data;
    } catch (error) {
      expect(error).toEqual(failsWith('invalid-input'));
      return false;
    }
  };

  test('every changing method that a person can call is read, and no other', () => {
    const methods = userGroupAbi.filter(({ type }) => type === 'function');
    const special = ['initialize', 'multicall', 'actFor', 'recordSessionWork'];
    const expected = methods.filter(
      ({ name, stateMutability }) => stateMutability === 'nonpayable' && !special.includes(name),
    );
    expect(methods.filter((method) => decodes(calldataOf(method)))).toEqual(expected);
  });

  test('any encoding but the one is refused', () => {
    const data = encodeCall({ method: 'signIn', key: signer, resource: '/a', rights: 3, expiresAt: 5n });
    const changed = (at: number, hex: string) =>
      (data.slice(0, at) + hex + data.slice(at + hex.length)) as Hex;
    const path = data.length - 64;
    const variants = [
      `${data}00`,
      data.slice(0, -2),
      changed(10, 'ff'),
      changed(138, 'ff'),
      changed(path, '2e2e'),
      changed(path, '2fff'),
      changed(path + 4, '01'),
      '0x',
    ];
    expect([decodes(data), variants.filter(decodes)]).toEqual([true, []]);
  });
});

describe('signatures', () => {
  const { signer, digest, cases } = vectors('signatures');

  test.each(cases)('$name', async ({ given, deployed, expected }) => {
    const outcome = inContractsForm(given, digest, signer, async () => deployed);
    if (expected) expect(await outcome).toBe(expected);
    else await expect(outcome).rejects.toEqual(failsWith('bad-signature'));
  });
});

test.each(vectors('present').heads)('the present: $name', async (head) => {
  const block = { number: '0x1', timestamp: numberToHex(head.blockTime) };
  // A node that refuses overrides can answer only for its block's time.
  const request = async ({ method, params }) =>
    method === 'eth_getBlockByNumber' ? block : params.length > 2 ? Promise.reject({ code: -32602 }) : '0x01';
  const maxHeadAgeSeconds = head.maxHeadAge === null ? Infinity : head.maxHeadAge;
  const reader = new Reader(createClient({ transport: custom({ request }) }), head.chainId, {
    maxHeadAgeSeconds,
  });

  // The clock stands still, while pauses between tries take no time.
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  const clock = vi.spyOn(Date, 'now').mockReturnValue(head.clock * 1000);
  const outcomes = Promise.all(
    [reader.present().then(({ time }) => Number(time)), reader.viewNow(`0x${'11'.repeat(20)}`, '0x')].map(
      (read) => read.catch(({ code }) => code),
    ),
  );
  await vi.runAllTimersAsync();
  vi.useRealTimers();
  clock.mockRestore();
  expect(await outcomes).toEqual([head.time ?? 'stale-chain', head.blockIsPresent ? '0x01' : 'stale-chain']);
});
