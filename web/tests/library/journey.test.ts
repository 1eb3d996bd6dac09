/** One group's life through a provider that lags, limits, drops, repeats and fails, on a chain with an L1 fee. */

import { sha256 } from 'viem';
import { privateKeyToAddress } from 'viem/accounts';
import { beforeAll, expect, test } from 'vitest';
import { READ, Relay, signApproval, WRITE } from '../../src/library/index.ts';
import { newKey, startChain, type Chain } from '../support/chain.ts';
import { inAnHour, through } from '../support/library.ts';
import { seeds, startProxy } from '../support/proxy.ts';

const [alice, key, token] = [newKey(), newKey(), newKey().address];
const contentHash = sha256('0x01');
const l1Price = 50_000_000_000n;
let perfect: Awaited<ReturnType<typeof journey>>;

/** Everything that was answered on the way, and what the node itself holds at the end. */
async function journey(chain: Chain, url: string) {
  const owner = await chain.funded();
  // Empty blocks, so that even a node that is behind has the owner's ether.
  await chain.client.request({ method: 'anvil_mine', params: [5] });
  const group = await (await through(url, chain, owner)).createGroup('Lab', 'user-defined');
  const { calls } = group;
  const relay = new Relay();
  async function approved(made, signer) {
    const session = await made;
    const verdict = await session.judge(signer.address);
    const outcome = relay.waitFor(session);
    const body = JSON.stringify(await signApproval(signer, session.request));
    const { status } = await relay.fetch(
      new Request('http://localhost/roster/v1/approvals', { method: 'POST', body }),
    );
    expect(status).toBe(200);
    return [verdict, (await outcome).signer, await session.state()];
  }

  const answers = [];
  await group.send([
    await calls.addMembers([alice.address]),
    await calls.createTeam('Ops'),
    await calls.setSignInLimit(7200),
  ]);
  await group.addToTeam('Ops', [alice.address]);
  await group.grant('team:Ops', { path: '/docs', rights: READ | WRITE });
  await group.allow('team:Ops', { contract: token, functions: ['pause()'] });
  answers.push(
    await group.can(alice.address, '/docs/a', WRITE),
    await group.canCall(alice.address, token, 'pause()'),
  );
  const guest = privateKeyToAddress((await group.invite({ path: '/docs', rights: READ })).privateKey);
  answers.push(await group.rightsOf(guest, '/docs'));

  const signIn = await calls.signIn(key.address, { path: '/', rights: READ | WRITE, expires: inAnHour() });
  answers.push(await approved(group.requestBatch([signIn], { origin: 'Kiosk' }), alice));
  const writes = ['/docs/a', '/docs/b'].map((path) =>
    group.request({ path, operation: WRITE, contentHash, origin: 'Kiosk' }),
  );
  answers.push(
    await Promise.all(writes.map((write) => approved(write, key))),
    await group.contentOf('/docs/b'),
  );
  await group.recordWork({ path: '/docs/a', operation: READ });
  await group.recordWork({ path: '/docs/a', operation: READ });
  await group.removeFromTeam('Ops', [alice.address]);
  answers.push(
    await group.can(key.address, '/docs/a', READ),
    await group.canCall(alice.address, token, 'pause()'),
  );
  answers.push(await group.addToTeam('Ops', [guest]).catch(({ reason }) => reason));

  const history = await group.history();
  const dated = history.map(async (event) => ({ ...event, time: await group.timeOf(event) }));
  expect(await Promise.all(dated)).toEqual(await (await owner.roster.group(group.address)).history());
  const transactions = await chain.client.getTransactionCount(owner);
  return { answers, events: history.map(({ eventName, role }) => [eventName, role]), transactions };
}

beforeAll(async () => {
  const chain = await startChain({ l1Price });
  perfect = await journey(chain, chain.url).finally(chain.stop);
});

test('on a perfect node, rights begin and end as they should', () => {
  expect([perfect.answers.slice(0, 3), perfect.answers.slice(-4), perfect.transactions]).toEqual([
    [true, true, READ],
    [contentHash, false, false, 'NotMember'],
    12,
  ]);
});

// Each seed has a chain of its own, since a lagging node is behind by blocks.
test.concurrent.for(seeds(4))(
  'seed %i ends the same, with no transaction more',
  { timeout: 300_000 },
  async (seed, { expect, onTestFinished }) => {
    const own = await startChain({ l1Price });
    onTestFinished(own.stop);
    const proxy = await startProxy(own.url, seed);
    onTestFinished(proxy.stop);
    expect(await journey(own, proxy.url)).toEqual(perfect);
    expect(Object.keys((await proxy.counts()).faults).length).toBeGreaterThan(4);
  },
);
