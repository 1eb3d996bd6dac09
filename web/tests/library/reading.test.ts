/** A check is answered for the present, or not at all, whichever node of a provider gets it. */

import { inspect } from 'node:util';
import { createPublicClient, createWalletClient, fallback, http } from 'viem';
import {
  afterAll,
  afterEach,
  beforeAll,
  beforeEach,
  describe,
  expect,
  onTestFinished,
  test,
  vi,
} from 'vitest';
import { READ, Roster, signApproval, userGroupAbi, WRITE } from '../../src/library/index.ts';
import { DEV_KEY, newKey, startChain, type Chain, type Person } from '../support/chain.ts';
import { failure, HOUR, inAnHour, intercepting, through } from '../support/library.ts';
import { listen } from '../support/processes.ts';
import { startProxy, type Proxy } from '../support/proxy.ts';

let chain: Chain;
let proxy: Proxy;
let owner: Person;
const member = newKey().address;

beforeAll(async () => {
  chain = await startChain();
  proxy = await startProxy(chain.url);
  owner = await chain.funded();
});
beforeEach(() => proxy.set({}));
afterEach(() => void vi.useRealTimers());
afterAll(async () => {
  await proxy?.stop();
  await chain?.stop();
});

/** A member's grant, and the group as it is seen through the proxy. */
async function granted(expires?: Date, options = {}) {
  const direct = await owner.roster.createGroup('Lab', 'owner-defined');
  await direct.addMembers([member]);
  await direct.grant(member, { path: '/', rights: READ, expires });
  const group = await (await through(proxy.url, chain, owner, options)).group(direct.address);
  return { direct, group, can: () => group.can(member, '/docs', READ) };
}

async function setClockAfterHead(seconds: number) {
  const { timestamp } = await chain.client.getBlock();
  vi.useFakeTimers({ toFake: ['Date'], now: (Number(timestamp) + seconds) * 1000 });
}

describe('on a chain whose last block is old', () => {
  test('a grant that has expired since gives no right, though a plain view says that it does', async () => {
    const { group, can } = await granted(inAnHour());
    await setClockAfterHead(7200);
    const args = [member, '/docs', READ] as const;
    expect(
      await chain.client.readContract({
        address: group.address,
        abi: userGroupAbi,
        functionName: 'verifyPermission',
        args,
      }),
    ).toBe(true);
    expect([await can(), await group.rightsOf(member, '/docs')]).toEqual([false, 0]);
  });

  test.each(['ignoreOverrides', 'refuseOverrides'])('each answer proves its own time: %s', async (fault) => {
    const { group, can } = await granted(inAnHour());
    await setClockAfterHead(60);
    expect(await can()).toBe(true);
    await setClockAfterHead(7200);
    await proxy.next(fault, 'eth_call', 2);
    expect(await can()).toBe(false);
    await proxy.set({ chances: { [fault]: 1 } });
    const session = await group.request({ path: '/', operation: READ, origin: 'Kiosk' });
    const checks = [
      can(),
      group.rightsOf(member, '/'),
      group.isMemberOrGuest(member),
      group.delegationOf(member),
      group.canCall(member, member, 'f()'),
      session.admits(member),
    ];
    await Promise.all(checks.map((check) => expect(check).rejects.toEqual(failure('stale-chain'))));
  });

  test('a rehearsal at the old time is not passed off as a refusal', async () => {
    const { group } = await granted();
    await setClockAfterHead(7200);
    const session = await group.request({ path: '/', operation: READ, origin: 'Kiosk' });
    await proxy.next('ignoreOverrides', 'eth_call', 2);
    expect(await session.judge(member)).toEqual({ ok: true });
    await proxy.set({ chances: { ignoreOverrides: 1 } });
    await expect(session.judge(member)).rejects.toEqual(failure('stale-chain'));
  });

  test('a rehearsal at the old time is not passed off as a yes', async () => {
    const { group } = await granted(new Date(Date.now() + 600_000));
    const asking = { path: '/', operation: READ, origin: 'Kiosk' };
    const short = await group.request({ ...asking, lifetimeSeconds: 60 });
    const long = await group.request({ ...asking, lifetimeSeconds: 1800 });
    await setClockAfterHead(900);
    await proxy.next('ignoreOverrides', 'eth_call', 2);
    expect(await long.judge(member)).toEqual({ ok: false, error: failure('not-allowed') });
    await proxy.set({ chances: { ignoreOverrides: 1 } });
    expect(await short.judge(owner.address)).toEqual({ ok: false, error: failure('expired') });
    await expect(long.judge(member)).rejects.toEqual(failure('stale-chain'));
  });

  test('a lag that the caller tolerates is answered', async () => {
    const { can } = await granted(undefined, { toleratedLagSeconds: 3600 });
    await proxy.set({ chances: { ignoreOverrides: 1 } });
    await setClockAfterHead(3600);
    expect(await can()).toBe(true);
  });

  test('a lag that is tolerated revives nothing: each check is as if the node kept to the present', async () => {
    const direct = await owner.roster.createGroup('Lab', 'user-defined');
    const [sponsor, guest, key, token] = [await chain.funded(), ...[1, 2, 3].map(() => newKey().address)];
    const [soon, late] = [inAnHour(), new Date(Date.now() + 3 * HOUR)];
    const { calls } = direct;
    await direct.createTeam('Ops');
    await direct.send([
      await calls.addMembers([sponsor.address]),
      await calls.addToTeam('Ops', [sponsor.address]),
      await calls.grant(sponsor.address, { path: '/', rights: READ | WRITE | 4, expires: soon }),
      await calls.grant('team:Ops', { path: '/docs', rights: WRITE | 8, expires: late }),
      await calls.grant('everyone', { path: '/docs/a', rights: 16, expires: soon }),
      await calls.allow('team:Ops', { contract: token, expires: soon }),
      await calls.allow('everyone', { contract: token, functions: ['f()'] }),
      await calls.delegate(key, { path: '/', rights: READ, expires: soon }),
    ]);
    await (
      await sponsor.roster.group(direct.address)
    ).delegate(guest, { path: '/docs', rights: READ | WRITE });
    const lenient = await through(proxy.url, chain, owner, { toleratedLagSeconds: Infinity });
    const lagging = await lenient.group(direct.address);
    await proxy.set({ chances: { ignoreOverrides: 1 } });
    const answers = (group) =>
      Promise.all(
        [sponsor.address, guest, key, owner.address, member].flatMap((account) => [
          group.rightsOf(account, '/docs/a'),
          group.can(account, '/docs', READ),
          group.isMemberOrGuest(account),
          group.delegationOf(account),
          ...['f()', 'g()'].map((fn) => group.canCall(account, token, fn)),
        ]),
      );
    for (const [seconds, rights] of [
      [60, 31],
      [7200, WRITE | 8],
      [14_400, 0],
    ]) {
      await setClockAfterHead(seconds);
      const worked = await answers(lagging);
      expect([worked[0], worked]).toEqual([rights, await answers(direct)]);
    }
    const session = await lagging.request({ path: '/', operation: READ, origin: 'Kiosk' });
    expect(await session.admits(sponsor.address)).toBe(false);
    await expect(session.judge(owner.address)).rejects.toEqual(failure('stale-chain', 'too far ahead'));
  });

  test('without overrides, a block from after the question will do, and a recent one will not', async () => {
    const { address } = (await granted()).group;
    let isBusy = false;
    const transport = intercepting(chain, async ({ method, params }, pass) => {
      if (method !== 'eth_call') return pass();
      if (isBusy && params.length > 2)
        await chain.client.request({ method: 'evm_mine', params: [Date.now() / 1000] });
      return pass({ method, params: params.slice(0, 2) });
    });
    const group = await (
      await Roster.connect({ client: createPublicClient({ transport }), store: chain.store })
    ).group(address);
    await setClockAfterHead(2);
    await expect(group.can(member, '/', READ)).rejects.toEqual(failure('stale-chain'));
    isBusy = true;
    expect(await group.can(member, '/', READ)).toBe(true);
  });
});

describe('on a chain that never rests', () => {
  const posing = (more = {}) => proxy.set({ chainId: 42161, ...more });

  test.each(['ignoreOverrides', 'refuseOverrides'])(
    'a block that is seconds old is the present: %s',
    async (fault) => {
      await posing({ chances: { [fault]: 1 } });
      const { can } = await granted();
      await setClockAfterHead(5);
      expect(await can()).toBe(true);
      await setClockAfterHead(6);
      await expect(can()).rejects.toEqual(failure('stale-chain'));
    },
  );

  test('the dev key is refused', async () => {
    await posing();
    const roster = await through(proxy.url, chain, { key: DEV_KEY });
    await expect(roster.createGroup('Lab', 'public')).rejects.toEqual(failure('invalid-input', 'public'));
    const { request } = await (
      await granted()
    ).group.request({ path: '/', operation: READ, origin: 'Kiosk' });
    await expect(signApproval(chain.walletOf(DEV_KEY), request)).rejects.toEqual(
      failure('invalid-input', 'public'),
    );
  });

  test('a stalled provider gives an error for every read, unless the bound is lifted', async () => {
    await posing();
    const { direct, group, can } = await granted();
    const lenient = await (
      await through(proxy.url, chain, owner, { maxHeadAgeSeconds: 2 * 3600 })
    ).group(group.address);
    const { blockNumber } = await direct.removeMembers([member]);
    await posing({ stalledAt: Number(blockNumber) - 1 });
    await setClockAfterHead(3600);
    const reads = [
      can(),
      group.isMember(member),
      group.isAdmin(member),
      group.snapshot(),
      through(proxy.url, chain, owner),
    ];
    await Promise.all(reads.map((read) => expect(read).rejects.toEqual(failure('stale-chain', 'stalled'))));
    expect(await lenient.isMember(member)).toBe(true);
  });
});

describe('after our own transaction', () => {
  test.each(['eth_getBlockByNumber', 'eth_call'])(
    'a node that is behind for %s is not believed',
    async (method) => {
      const { group, can } = await granted();
      await group.removeMembers([member]);
      await proxy.next('lag', method, 2);
      expect(await can()).toBe(false);
    },
  );

  test('a read does not wait for transactions that are made after it began', async () => {
    const { direct } = await granted();
    let meanwhile;
    const transport = intercepting(chain, async (_, pass) => {
      const [answer, task] = [await pass(), meanwhile];
      meanwhile = undefined;
      await task?.();
      return answer;
    });
    const wallet = createWalletClient({ account: owner.wallet.account, transport });
    const roster = await Roster.connect({ client: wallet, wallet, store: chain.store });
    const group = await roster.group(direct.address);
    const busy = () => group.addMembers([newKey().address]).then(() => (meanwhile = busy));
    meanwhile = busy;
    await expect(roster.now()).resolves.toBeInstanceOf(Date);
  });

  test('a node that stays behind gives an error', async () => {
    const { group, can } = await granted();
    const { blockNumber } = await group.removeMembers([member]);
    await proxy.set({ stalledAt: Number(blockNumber) - 1 });
    await expect(can()).rejects.toEqual(failure('stale-chain', 'has been seen'));
  });
});

test.each(['badGateway', 'rateLimit', 'passingError', 'cutAnswer'])(
  'a read is tried again after %s',
  async (fault) => {
    const { can } = await granted();
    await proxy.next(fault, 'eth_getBlockByNumber', 2);
    await proxy.next(fault, 'eth_call', 2);
    expect(await can()).toBe(true);
  },
);

test.each([
  ['eth_chainId', () => null],
  ['eth_call', () => Promise.reject({ code: -32602, message: 'block number is out of range' })],
])('%s is asked again after a node that could not answer it', async (faulty, fault) => {
  let faults = 1;
  const transport = intercepting(chain, ({ method }, pass) =>
    method === faulty && faults-- > 0 ? fault() : pass(),
  );
  const roster = await Roster.connect({ client: createPublicClient({ transport }), store: chain.store });
  expect([roster.chainId, roster.version]).toEqual([412346, 2]);
});

test("a provider's key is in no error, however the provider fails", async () => {
  const KEY = 'k3yOfTheProvider';
  const rpcError = (message) => JSON.stringify({ jsonrpc: '2.0', id: 1, error: { code: -32600, message } });
  const answers = [
    (request, response) => response.writeHead(401).end(`no access to ${request.url}`),
    (_, response) =>
      response.writeHead(200, { 'content-type': 'application/json' }).end(rpcError(`unknown key ${KEY}`)),
    (request, response) =>
      response
        .writeHead(400, { 'content-type': 'application/json' })
        .end(rpcError(`see http://${request.headers.host}${request.url}`)),
    (request) => request.socket.destroy(),
  ];
  const { address } = (await granted()).group;
  const attempts = answers.map(async (answer) => {
    const provider = await listen(answer);
    onTestFinished(provider.close);
    const transports = [
      http(`${provider.url}/v2/${KEY}`),
      fallback([http(`${provider.url}/?apikey=${KEY}`)]),
      http(provider.url.replace('//', `//me:${KEY}@`)),
    ];
    const errors = transports.flatMap((transport) => {
      const wallet = createWalletClient({ account: owner.address, transport });
      const sending = Roster.connect({ client: chain.client, wallet, store: chain.store }).then(
        async (roster) => (await roster.group(address)).leave(),
      );
      return [Roster.connect({ client: wallet, store: chain.store }), sending].map((attempt) =>
        attempt.catch((error) => error),
      );
    });
    for (const error of await Promise.all(errors)) {
      expect(error.code).toMatch(/unreachable|node-error/);
      expect(inspect(error, { depth: null, showHidden: true })).not.toContain(KEY);
    }
  });
  await Promise.all(attempts);
});

test('an answer that is no answer is an error, never a yes or a no', async () => {
  const { address } = (await granted()).group;
  const attempts = [null, '0x', '0x01', {}].map(async (nonsense) => {
    let broken = false;
    const transport = intercepting(chain, ({ method }, pass) =>
      broken && method === 'eth_call' ? nonsense : pass(),
    );
    const group = await (
      await Roster.connect({ client: createPublicClient({ transport }), store: chain.store })
    ).group(address);
    broken = true;
    await expect(group.isMember(member)).rejects.toEqual(failure('node-error'));
  });
  await Promise.all(attempts);
});

test('a device whose clock is behind the chain does not revive an expired grant', async () => {
  const { can } = await granted(new Date(Date.now() + HOUR));
  await chain.client.request({ method: 'evm_increaseTime', params: [7200] });
  await chain.client.request({ method: 'evm_mine', params: [] });
  expect(await can()).toBe(false);
});
