/** Sessions, against the compiled contracts on a node: both flows, and the relay between signer and site. */

import { sha256 } from 'viem';
import { afterAll, describe, expect, test, vi } from 'vitest';
import {
  parseLink,
  READ,
  sendApproval,
  sendDecline,
  sessionAuthAbi,
  sessionId,
  signApproval,
  WRITE,
} from '../../src/library/index.ts';
import { newKey, vectors } from '../support/chain.ts';
import { listen } from '../support/processes.ts';
import { startDapp, withoutEstimates } from './dapp.ts';

const { chain, relay, site, dapp, group, member, stop } = await startDapp();
const stranger = newKey();
afterAll(stop);

const ask = (options = {}) =>
  group.request({ path: '/docs/a', operation: READ, origin: site.url, ...options });

test.each(vectors('digests').sessions)(
  'the deployed contract gives the id that viem does: $name',
  async ({ session }) => {
    const { chainId, sessionAuth } = dapp.roster;
    const onChain = await chain.client.readContract({
      address: sessionAuth,
      abi: sessionAuthAbi,
      functionName: 'sessionId',
      args: [session],
    });
    expect(onChain).toBe(sessionId({ chainId, sessionAuth, session }));
  },
);

describe('on chain', () => {
  test('the requester submits an approval by a key without ether, and only once', async () => {
    const contentHash = sha256('0x01');
    const session = await ask({ operation: WRITE, contentHash });
    const approval = await signApproval(member, parseLink(session.link('https://sign.example/')).request);
    await session.submit(approval);
    expect(await session.state()).toEqual({ status: 'approved', signer: member.address });
    expect(await group.contentOf('/docs/a')).toBe(contentHash);
    await expect(session.submit(approval)).rejects.toMatchObject({ reason: 'WrongSessionStatus' });
  });

  test('anyone submits the approval of an opened session, and the requester sees it', async () => {
    const session = await ask({ origin: 'Kiosk 3' });
    await session.open();
    expect(await session.state()).toMatchObject({ status: 'pending', opened: true });
    const waiting = session.approvedOnChain();
    const elsewhere = await (await chain.funded()).roster.review(session.request);
    await elsewhere.submit(await signApproval(chain.walletOf(member.key), session.request));
    expect(await waiting).toBe(member.address);
  });

  test('a cancelled session ends the wait', async () => {
    const session = await ask();
    await session.cancel();
    await expect(session.approvedOnChain()).rejects.toMatchObject({ code: 'cancelled' });
  });

  test('a session admits only the account that it names, and only with the right', async () => {
    const [open, named] = [await ask(), await ask({ account: dapp.address })];
    const answers = [
      open.admits(member.address),
      open.admits(stranger.address),
      named.admits(member.address),
    ];
    expect(await Promise.all(answers)).toEqual([true, false, false]);
  });

  test('a write over a version that has changed is refused', async () => {
    await group.recordWork({ path: '/docs/b', operation: WRITE, contentHash: sha256('0x02') });
    const session = await ask({
      path: '/docs/b',
      operation: WRITE,
      contentHash: sha256('0x03'),
      previousHash: sha256('0x01'),
    });
    await expect(session.submit(await signApproval(member, session.request))).rejects.toMatchObject({
      reason: 'ContentChanged',
    });
  });

  test('an approval goes through when the node estimates gas at an old block, where it would revert', async () => {
    const roster = await withoutEstimates(chain, dapp);
    const session = await roster.review((await ask()).request);
    expect((await session.submit(await signApproval(member, session.request))).status).toBe('success');
  });

  test('a request for another chain, SessionAuth or group is not accepted', async () => {
    const { request } = await ask();
    const review = (change) => dapp.roster.review({ ...request, ...change });
    await expect(review({ chainId: 1 })).rejects.toMatchObject({ code: 'wrong-chain' });
    await expect(review({ sessionAuth: stranger.address })).rejects.toMatchObject({
      code: 'foreign-session',
    });
    await expect(review({ session: { ...request.session, group: stranger.address } })).rejects.toMatchObject({
      code: 'unknown-group',
    });
  });

  test.each([
    ['a write without a hash, which would delete', { operation: WRITE }],
    ['no operation', { operation: 0 }],
    ['more than an hour', { lifetimeSeconds: 3601 }],
    ['an origin that no signer would answer', { origin: 'https://app.example/' }],
    ['a short hash', { contentHash: '0x12' }],
  ])('a request is refused for %s', async (_, options) => {
    await expect(ask(options)).rejects.toMatchObject({ code: 'invalid-input' });
  });
});

describe('through a relay', () => {
  test('declines, strangers and forgeries spoil nothing and cost nothing', async () => {
    const session = await ask();
    const { request } = session;
    const onDecline = vi.fn();
    const waiting = relay.waitFor(session, { onDecline });
    const sentBefore = await chain.client.getTransactionCount(dapp);

    await sendDecline(request);
    expect(onDecline).toHaveBeenCalledOnce();
    const strangers = await signApproval(stranger, request);
    await expect(sendApproval(request, strangers)).rejects.toMatchObject({
      code: 'site-refused',
      reason: 'permission_denied',
    });
    await expect(sendApproval(request, { ...strangers, signer: member.address })).rejects.toMatchObject({
      reason: 'invalid_signature',
    });

    const approval = await signApproval(member, request);
    const twice = await Promise.allSettled([
      sendApproval(request, approval),
      sendApproval(request, approval),
    ]);
    expect(twice.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
    expect((await waiting).signer).toBe(member.address);
    expect(await chain.client.getTransactionCount(dapp)).toBe(sentBefore + 1);
  });

  test('a session that was approved past the relay is not reported as unapproved', async () => {
    const session = await ask();
    const ending = relay.waitFor(session).catch((error) => error.code);
    const approval = await signApproval(member, session.request);
    await session.submit(approval);
    await expect(sendApproval(session.request, approval)).rejects.toMatchObject({ reason: 'wrong_state' });
    expect(await ending).toBe('already-approved');
  });

  test('the wait ends when the session expires or is given up', async () => {
    await expect(relay.waitFor(await ask({ lifetimeSeconds: 1 }))).rejects.toMatchObject({ code: 'expired' });
    const session = await ask();
    await expect(relay.waitFor(session, { signal: AbortSignal.abort() })).rejects.toMatchObject({
      code: 'cancelled',
    });
    await expect(sendDecline(session.request)).rejects.toMatchObject({ reason: 'unknown_session' });
  });

  test.each(['', 'null', '{"id":1}', `{"id":"0x00","padding":"${'x'.repeat(20_000)}"}`])(
    'malformed body %# is a bad request',
    async (body) => {
      const response = await relay.fetch(
        new Request(`${site.url}/roster/v1/approvals`, { method: 'POST', body }),
      );
      expect([response.status, (await response.json()).error.code]).toEqual([400, 'bad_request']);
    },
  );

  test('a signature does not follow a redirect', async () => {
    const reached = vi.fn((_, response) => response.end('{}'));
    const target = await listen(reached);
    const redirecting = await listen((_, response) =>
      response.writeHead(307, { location: target.url }).end(),
    );
    const { request } = await ask({ origin: redirecting.url });
    await expect(sendApproval(request, await signApproval(member, request))).rejects.toMatchObject({
      code: 'unreachable',
    });
    expect(reached).not.toHaveBeenCalled();
    await Promise.all([target.close(), redirecting.close()]);
  });
});
