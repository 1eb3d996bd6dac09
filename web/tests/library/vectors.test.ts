/** The vectors that the Rust tests read too, so that both sides agree. */

import { hashTypedData } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import { describe, expect, test } from 'vitest';
import {
  approvalLink,
  approvalTypedData,
  covers,
  invitationLink,
  isCanonicalPath,
  isWebOrigin,
  normalizePath,
  parseLink,
  sessionId,
  signApproval,
} from '../../src/library/index.ts';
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
