/** History by the trail: whole or an error, in few requests, whatever the provider does to logs. */

import { createPublicClient, parseEventLogs } from 'viem';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { READ, Roster, userGroupAbi, type Group, type GroupEvent } from '../../src/library/index.ts';
import { newKey, startChain, type Chain, type Person } from '../support/chain.ts';
import { failure, intercepting, through } from '../support/library.ts';
import { startProxy, type Proxy } from '../support/proxy.ts';

let chain: Chain;
let proxy: Proxy;
let owner: Person;
let group: Group;
let truth: GroupEvent[];

const mine = (blocks: number) => chain.client.request({ method: 'anvil_mine', params: [blocks] });
const viaProxy = async ({ address } = group) => (await through(proxy.url, chain, owner)).group(address);

beforeAll(async () => {
  chain = await startChain();
  proxy = await startProxy(chain.url);
  owner = await chain.funded();
  group = await owner.roster.createGroup('Old', 'owner-defined');
  for (let change = 1; change < 20; change++) {
    await group.addMembers([newKey().address, newKey().address]);
    await mine(change % 4 === 0 ? 1 : 6_000_000);
  }
  truth = await group.history();
});
beforeEach(() => proxy.set({}));
afterAll(async () => {
  await proxy?.stop();
  await chain?.stop();
});

test('it holds every event that the node has, with who made it', async () => {
  const logs = parseEventLogs({
    abi: userGroupAbi,
    logs: await chain.client.getLogs({ address: group.address, fromBlock: 0n }),
  });
  const events = logs.filter(({ eventName }) => eventName !== 'Changed');
  expect(events).toHaveLength(2 + 19 * 2);
  expect(truth).toMatchObject(
    events.map(({ eventName, args, transactionHash }) => ({
      eventName,
      args,
      transactionHash,
      by: owner.address,
    })),
  );
  expect(truth.at(-1).number).toBe(logs.length - 1);
});

test.each(['alchemy', 'quicknode', 'infura', 'drpc', 'ankr', 'chainstack', 'geth'])(
  '20 changes in 90 million blocks take few requests, with ranges of 5 refused as %s does',
  async (wording) => {
    await proxy.set({ maxRange: 5, wording });
    const remote = await viaProxy();
    await proxy.resetCounts();
    expect(await remote.history()).toEqual(truth);
    expect((await proxy.counts()).calls).toBeLessThan(30);
    await proxy.resetCounts();
    expect(await remote.history()).toEqual(truth);
    expect((await proxy.counts()).calls).toBe(3);
  },
);

test.each(['Too many blocks. Please try again with a smaller range.', 'invalid block range params'])(
  'a limit that sounds like a passing failure narrows the range: %s',
  async (message) => {
    const transport = intercepting(chain, ({ method, params }, pass) =>
      method === 'eth_getLogs' && params[0].toBlock - params[0].fromBlock >= 100
        ? Promise.reject({ code: -32000, message })
        : pass(),
    );
    const roster = await Roster.connect({ client: createPublicClient({ transport }), store: chain.store });
    expect(await (await roster.group(group.address)).history()).toEqual(truth);
  },
);

test('a limit on the number of logs narrows the range', async () => {
  await proxy.set({ maxLogs: 3, wording: 'infura' });
  expect(await (await viaProxy()).history()).toEqual(truth);
});

test.each(['repeatLog', 'removedLog'])('it is the same when every answer has a %s', async (fault) => {
  await proxy.set({ chances: { [fault]: 1 } });
  expect(await (await viaProxy()).history()).toEqual(truth);
});

describe('a provider that loses logs', () => {
  async function losing(isLost) {
    const transport = intercepting(chain, async ({ method }, pass) =>
      method === 'eth_getLogs' ? (await pass()).filter((log) => !isLost(log)) : pass(),
    );
    return (await Roster.connect({ client: createPublicClient({ transport }), store: chain.store })).group(
      group.address,
    );
  }
  const allLogs = () =>
    chain.client.request({ method: 'eth_getLogs', params: [{ address: group.address, fromBlock: '0x0' }] });
  const isSame = (one, other) => one.blockHash === other.blockHash && one.logIndex === other.logIndex;

  test('once, whichever it is, is asked again', async () => {
    const logs = await allLogs();
    const attempts = [...logs.slice(0, 6), ...logs.slice(-15)].map(async (victim) => {
      let losses = 0;
      const history = await (await losing((log) => isSame(log, victim) && losses++ === 0)).history();
      expect([history, losses > 1]).toEqual([truth, true]);
    });
    await Promise.all(attempts);
  });

  test('for good gives an error, and never a part', async () => {
    const logs = await allLogs();
    const losses = [0, 2, 30, -3, -1].map((index) => (log) => isSame(log, logs.at(index)));
    const attempts = [...losses, () => true].map(async (isLost) =>
      expect((await losing(isLost)).history()).rejects.toEqual(failure('incomplete-history')),
    );
    await Promise.all(attempts);
  });
});

test('what was kept is dropped when its block leaves the chain', async () => {
  const { address } = await owner.roster.createGroup('Forked', 'public');
  const reading = await viaProxy({ address });
  for (const { address: member } of [newKey(), newKey()]) {
    const before = await chain.client.request({ method: 'evm_snapshot' });
    await (await viaProxy({ address })).addMembers([member]);
    expect((await reading.snapshot()).members).toEqual([owner.address, member]);
    await chain.client.request({ method: 'evm_revert', params: [before] });
  }
});

describe('watching', () => {
  async function watched() {
    const own = await owner.roster.createGroup('Live', 'owner-defined');
    const [seen, onError] = [[], vi.fn()];
    const options = { after: await own.lastChange(), pollingIntervalMs: 10, onError };
    const stop = (await viaProxy(own)).watch({ ...options, onChange: (events) => seen.push(...events) });
    onTestFinished(stop);
    return { own, seen, onError, stop, after: options.after };
  }

  test('reports each event once and in order, also those of an outage', async () => {
    const { own, seen, onError, after } = await watched();
    await own.addMembers([newKey().address]);
    await expect.poll(() => seen.length).toBe(1);
    await proxy.set({ chances: { dropLog: 1 } });
    await own.grant('everyone', { path: '/', rights: READ });
    await expect.poll(() => onError.mock.calls[0]).toEqual([failure('incomplete-history')]);
    await proxy.hosted(1);
    await proxy.change({ undatedLogs: false });
    for (const name of ['A', 'B', 'C']) await own.createTeam(name);
    await expect.poll(() => seen).toEqual(await own.history({ after }));
    expect(seen).toHaveLength(5);
  });

  test('costs one request a poll while nothing happens, and none once stopped', async () => {
    const { address } = await owner.roster.createGroup('Idle', 'public');
    const asked = [];
    const transport = intercepting(chain, ({ method }, pass) => (asked.push(method), pass()));
    const idle = await (
      await Roster.connect({ client: createPublicClient({ transport }), store: chain.store })
    ).group(address);
    const after = await idle.lastChange();
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => void vi.useRealTimers());
    const scheduled = vi.spyOn(globalThis, 'setTimeout');
    const polls = () => scheduled.mock.calls.filter(([, delay]) => delay === 1234).length;
    const untilPolls = async (count) => {
      while (polls() < count) await new Promise(setImmediate);
    };

    asked.length = 0;
    const stop = idle.watch({ after, pollingIntervalMs: 1234, onChange: expect.unreachable });
    for (const count of [1, 2, 3]) {
      await untilPolls(count);
      if (count === 3) stop();
      await vi.advanceTimersByTimeAsync(1234);
    }
    scheduled.mockRestore();
    expect(asked).toEqual(['eth_call', 'eth_call', 'eth_call']);
  });
});
