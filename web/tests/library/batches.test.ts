/** Signed batches, from the site's link through the signer's checks to the chain. */

import { sha256 } from 'viem';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import {
  batchId,
  batchToJson,
  decodeCall,
  fetchBatch,
  notesNonce,
  parseAnyLink,
  READ,
  sendApproval,
  sessionAuthAbi,
  signApproval,
  WRITE,
} from '../../src/library/index.ts';
import { newKey, vectors } from '../support/chain.ts';
import { failure } from '../support/library.ts';
import { listen } from '../support/processes.ts';
import { startDapp, withoutEstimates } from './dapp.ts';

const { chain, relay, site, dapp, group, member, stop } = await startDapp();
const stranger = newKey();
afterAll(stop);

const contentHash = sha256('0x01');
async function writing(paths: string[], options = {}) {
  const calls = paths.map((path) => group.calls.recordWork({ path, operation: WRITE, contentHash }));
  return group.requestBatch(await Promise.all(calls), { origin: site.url, ...options });
}

test.each(vectors('batches').batches)(
  'the contract gives the id that viem does: $name',
  async ({ batch }) => {
    const { chainId, sessionAuth } = dapp.roster;
    const view = {
      address: sessionAuth,
      abi: sessionAuthAbi,
      functionName: 'batchId',
      args: [batch],
    } as const;
    expect(await chain.client.readContract(view)).toBe(batchId({ chainId, sessionAuth, batch }));
  },
);

test('a member with no ether fetches a batch, reads it and approves it, through the relay', async () => {
  const made = await writing(['docs/a', 'docs/b']);
  const waiting = relay.waitFor(made);
  const { pointer } = parseAnyLink(made.link('https://sign.example/'));
  const { request } = await dapp.roster.reviewBatch(await fetchBatch(pointer));
  expect(request.batch.calls.map(decodeCall)).toMatchObject([
    { resource: '/docs/a' },
    { resource: '/docs/b' },
  ]);

  await expect(sendApproval(request, await signApproval(stranger, request))).rejects.toMatchObject({
    status: 403,
    reason: 'permission_denied',
  });
  await sendApproval(request, await signApproval(member, request));
  expect((await waiting).signer).toBe(member.address);
  expect([await group.contentOf('/docs/b'), await made.state()]).toEqual([
    contentHash,
    { status: 'approved', signer: member.address },
  ]);
  expect((await group.history()).at(-1)).toMatchObject({ by: member.address, args: { sessionId: made.id } });
  await expect(fetchBatch(pointer)).rejects.toMatchObject({ code: 'site-refused', status: 404 });
});

test("a batch's own calls do not count against the gas cap", async () => {
  const made = await writing(Array.from({ length: 230 }, (_, index) => `/docs/many/${index}`));
  const { gasUsed } = await made.submit(await signApproval(member, made.request));
  expect(gasUsed).toBeGreaterThan(5_000_000n);
});

test('a large batch gets enough gas from a node that cannot estimate it', async () => {
  const blind = await withoutEstimates(chain, dapp);
  const { request } = await writing(Array.from({ length: 170 }, (_, index) => `/docs/blind/${index}`));
  const { gasUsed } = await (await blind.reviewBatch(request)).submit(await signApproval(member, request));
  expect(gasUsed).toBeGreaterThan(4_000_000n);
});

describe('the verdict is what the chain then does', () => {
  const session = (options = {}) =>
    group.request({ path: '/docs/a', operation: READ, origin: 'Kiosk', ...options });
  const cancelled = async (made) => (await (await made).cancel(), made);
  const ending = async (made, seconds) => {
    const { request } = await made;
    const expiresAt = BigInt(Math.floor(Date.now() / 1000) + seconds);
    return request.batch
      ? dapp.roster.reviewBatch({ ...request, batch: { ...request.batch, expiresAt } })
      : dapp.roster.review({ ...request, session: { ...request.session, expiresAt } });
  };
  const administering = async (calls) => group.requestBatch([await calls], { origin: 'Kiosk' });

  test.each([
    ['a batch within the right', () => writing(['/docs/c']), undefined],
    ['a session within the right', () => session(), undefined],
    [
      'a call beyond the right',
      () => writing(['/docs/c', '/docs/d', '/e', '/docs/f']),
      'PermissionDenied',
      2,
    ],
    ['a session beyond the right', () => session({ path: '/e' }), 'PermissionDenied'],
    [
      'a version that has changed',
      () => session({ operation: WRITE, contentHash, previousHash: sha256('0x09') }),
      'ContentChanged',
    ],
    [
      'administration by a member',
      () => administering(group.calls.addMembers([stranger.address])),
      'NotOwner',
      0,
    ],
    [
      'handing the group over',
      () => administering(group.calls.transferOwnership(stranger.address)),
      'NotBatchable',
      0,
    ],
    ["another's batch", () => writing(['/docs/c'], { account: stranger.address }), 'WrongSigner'],
    ["another's session", () => session({ account: stranger.address }), 'WrongSigner'],
    ['a cancelled batch', () => cancelled(writing(['/docs/c'])), 'WrongSessionStatus'],
    ['a cancelled session', () => cancelled(session()), 'WrongSessionStatus'],
    ['an expired batch', () => ending(writing(['/docs/c']), -1), 'SessionExpired'],
    ['an expired session', () => ending(session(), -1), 'SessionExpired'],
    ['a batch that lasts a day', () => ending(writing(['/docs/c']), 86_400), 'SessionTooLong'],
  ])('%s', async (_, make, reason, callIndex = undefined) => {
    const made = await make();
    const verdict = await made.judge(member.address);
    expect([verdict.ok, verdict.error?.reason, verdict.callIndex]).toEqual([!reason, reason, callIndex]);
    const outcome = await made.submit(await signApproval(member, made.request)).catch((error) => error);
    expect(outcome).toMatchObject(reason ? { reason } : { status: 'success' });
  });
});

describe("a site's answer", () => {
  /** Fetches from a site that answers what `answer` makes of a true batch. */
  async function fetched(answer, change = {}) {
    const other = await listen((_, response) =>
      response.end(typeof body === 'string' ? body : JSON.stringify(body)),
    );
    onTestFinished(other.close);
    const { request } = await writing(['/docs/a'], { origin: other.url, ...change });
    const body = answer(batchToJson(request.batch));
    return fetchBatch({ ...request, id: batchId(request), origin: other.url });
  }
  const [salt, notes] = [sha256('0x05'), '[{"op":"identify"}]'];
  const another = (batch, index = 0) => ({ batch: { ...batch, expiresAt: batch.expiresAt + 1 + index } });

  test('may add signed notes, labels and further parts', async () => {
    const names = { [member.address.toLowerCase()]: 'Ann', nobody: 'Eve' };
    const answer = await fetched((batch) => ({ batch, notes, salt, names, more: [another(batch)] }), {
      nonce: notesNonce(salt, notes),
    });
    expect([answer.notes, Object.values(answer.names), answer.more.length]).toEqual([notes, ['Ann'], 1]);
  });

  test.each([
    ['another batch', another],
    ['one call more', (batch) => ({ batch: { ...batch, calls: [...batch.calls, ...batch.calls] } })],
    ['a field of another type', (batch) => ({ batch: { ...batch, expiresAt: `${batch.expiresAt}` } })],
    ['notes that are not signed', (batch) => ({ batch, notes, salt })],
    ['the same part again', (batch) => ({ batch, more: [{ batch }] })],
    [
      "another group's part",
      (batch) => ({ batch, more: [{ batch: { ...batch, group: stranger.address } }] }),
    ],
    [
      'too many parts',
      (batch) => ({ batch, more: Array.from({ length: 21 }, (_, index) => another(batch, index)) }),
    ],
    ['too many bytes', (batch) => ({ batch, padding: 'x'.repeat(6 << 20) })],
    ['a page', () => '<html>'],
  ])('is refused if it holds %s', async (_, answer) => {
    await expect(fetched(answer)).rejects.toEqual(failure('foreign-session'));
  });

  test("is refused if it is another site's batch", async () => {
    await expect(fetched((batch) => ({ batch }), { origin: site.url })).rejects.toEqual(
      failure('foreign-session', 'another site'),
    );
  });
});
