/** Checks and administration, against the compiled contracts on a node. */

import { createPublicClient, createWalletClient, custom, http } from 'viem';
import { privateKeyToAddress } from 'viem/accounts';
import { arbitrum } from 'viem/chains';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { ALL_RIGHTS, GROUP_TYPES, READ, Roster, userGroupAbi, WRITE } from '../../src/library/index.ts';
import { newKey, startChain, type Chain, type Person } from '../support/chain.ts';
import { freePort } from '../support/processes.ts';

let chain: Chain;
let owner: Person;
let member: Person;

beforeAll(async () => {
  chain = await startChain();
  owner = await chain.funded();
  member = await chain.funded();
});
afterAll(() => chain?.stop());
afterEach(() => void vi.useRealTimers());

const HOUR = 3_600_000;

async function groupWithMember(grant = {}) {
  const group = await owner.roster.createGroup('Lab', 'user-defined');
  await group.addMembers([member.address]);
  await group.setRights([member.address], { path: 'docs/', rights: READ | WRITE, ...grant });
  return group;
}

describe('administration', () => {
  test.each(GROUP_TYPES)('a new %s group is listed, with its name and owner', async (type) => {
    const { address } = await owner.roster.createGroup('연구실 <b>"A"</b>', type);
    const group = await member.roster.group(address);
    expect([group.name, group.type, await group.owner()]).toEqual(['연구실 <b>"A"</b>', type, owner.address]);
    expect(await member.roster.groups({ offset: 0, limit: 100 })).toContain(address);
  });

  test('a grant covers its folder until the member is removed', async () => {
    const group = await groupWithMember();
    expect(await group.can(member.address, 'docs\\a.txt', READ | WRITE)).toBe(true);
    expect(await group.can(member.address, '/docs-private', READ)).toBe(false);
    expect(await group.members({ offset: 0, limit: 10 })).toEqual([owner.address, member.address]);
    await group.removeMembers([member.address]);
    expect([await group.rightsOf(member.address, '/docs'), await group.memberCount()]).toEqual([0, 1]);
  });

  test('shared rights reach those who join later, the top bit included', async () => {
    const group = await owner.roster.createGroup('Club', 'anonymous');
    await group.setSharedRights({ path: '/', rights: READ | (1 << 31) });
    await group.addMembers([member.address]);
    expect(await group.rightsOf(member.address, '/a')).toBe(0x80000001);
    expect(await group.rightsOf(owner.address, '/a')).toBe(ALL_RIGHTS);
  });

  test('an invitation holds a key that is a guest for seven days', async () => {
    const group = await member.roster.group((await groupWithMember()).address);
    const guest = privateKeyToAddress(
      (await group.invite({ path: '/docs/shared', rights: READ })).privateKey,
    );
    const { sponsor, expires } = await group.delegationOf(guest);
    expect([sponsor, Math.round((expires.getTime() - Date.now()) / HOUR)]).toEqual([member.address, 7 * 24]);
    expect([await group.isMember(guest), await group.isMemberOrGuest(guest)]).toEqual([false, true]);
    await group.revokeDelegation(guest);
    expect(await group.delegationOf(guest)).toBeUndefined();
  });

  test('ownership moves in two steps, and the former owner may leave', async () => {
    const group = await groupWithMember();
    await group.transferOwnership(member.address);
    expect([await group.owner(), await group.pendingOwner()]).toEqual([owner.address, member.address]);
    await (await member.roster.group(group.address)).acceptOwnership();
    await group.leave();
    expect([await group.owner(), await group.isMember(owner.address)]).toEqual([member.address, false]);
  });

  test('transactions sent at once all land', async () => {
    const group = await owner.roster.createGroup('Busy', 'public');
    await Promise.all([1, 2, 3, 4].map(() => group.addMembers([newKey().address])));
    expect(await group.memberCount()).toBe(5);
  });
});

describe('failures', () => {
  test('a refusal names its rule, and sends nothing', async () => {
    const group = await member.roster.group((await groupWithMember()).address);
    const before = await chain.client.getTransactionCount(member);
    await expect(group.addMembers([newKey().address])).rejects.toMatchObject({
      code: 'not-allowed',
      reason: 'NotOwner',
      message: expect.stringContaining(owner.address),
    });
    expect(await chain.client.getTransactionCount(member)).toBe(before);
  });

  test('bad input is an error, never a "no"', async () => {
    const group = await groupWithMember();
    const mistyped = '0x4A62316623ad457F02cDC5D997deD67a383EC569';
    await expect(group.can(mistyped, '/', READ)).rejects.toThrow(/checksum/);
    await expect(group.can(member.address, '/docs/../x', READ)).rejects.toMatchObject({
      code: 'invalid-path',
    });
    // Cut to 32 bits, this would ask for READ alone.
    await expect(group.can(member.address, '/docs', 2 ** 32 + 1)).rejects.toMatchObject({
      code: 'invalid-input',
    });
    await expect(
      group.setRights([member.address], { path: '/', rights: READ, expires: new Date(0) }),
    ).rejects.toMatchObject({ code: 'invalid-input' });
    await expect(owner.roster.createGroup('가'.repeat(22), 'public')).rejects.toThrow(/64 bytes/);
  });

  test('each way of being set up wrongly has its own code', async () => {
    const { client, store } = chain;
    const codeOf = (attempt) =>
      attempt.then(
        () => 'none',
        ({ code }) => code,
      );
    const creating = async (wallet) =>
      (await Roster.connect({ client, store, wallet })).createGroup('A', 'public');
    const nowhere = createPublicClient({
      transport: http(`http://127.0.0.1:${await freePort()}`, { retryCount: 0 }),
    });
    const elsewhere = createWalletClient({
      account: owner.address,
      transport: custom({ request: async () => '0x1' }),
    });

    expect(await codeOf(Roster.connect({ client: nowhere, store }))).toBe('unreachable');
    expect(
      await codeOf(
        Roster.connect({
          client: createPublicClient({ chain: arbitrum, transport: http(chain.url) }),
          store,
        }),
      ),
    ).toBe('wrong-chain');
    for (const other of [owner.address, (await groupWithMember()).address]) {
      expect(await codeOf(Roster.connect({ client, store: other }))).toBe('unknown-store');
    }
    expect(await codeOf(owner.roster.group(owner.roster.sessionAuth))).toBe('unknown-group');
    expect(await codeOf(creating(undefined))).toBe('no-wallet');
    expect(await codeOf(creating(elsewhere))).toBe('wrong-chain');
    expect(await codeOf(creating(chain.walletOf(newKey().key)))).toBe('no-funds');
  });
});

describe('on a chain whose last block is old', () => {
  async function expiredSinceLastBlock() {
    const group = await groupWithMember({ expires: new Date(Date.now() + HOUR) });
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 2 * HOUR });
    return group;
  }

  async function throughNodeThatDropsOverrides(address, options = {}) {
    const request = ({ method, params }) =>
      chain.client.request({ method, params: method === 'eth_call' ? params.slice(0, 2) : params });
    const client = createPublicClient({ transport: custom({ request }) });
    return (await Roster.connect({ client, store: chain.store, ...options })).group(address);
  }

  test('a grant that has expired since gives no right, though a plain view says that it does', async () => {
    const group = await expiredSinceLastBlock();
    const view = {
      address: group.address,
      abi: userGroupAbi,
      functionName: 'verifyPermission',
      args: [member.address, '/docs', READ],
    } as const;
    expect(await chain.client.readContract(view)).toBe(true);
    expect(await group.can(member.address, '/docs', READ)).toBe(false);
    expect(await group.rightsOf(member.address, '/docs')).toBe(0);
  });

  test('a node that drops the time override gives an error, unless that lag is tolerated', async () => {
    const { address } = await expiredSinceLastBlock();
    const strict = await throughNodeThatDropsOverrides(address);
    await expect(strict.can(member.address, '/docs', READ)).rejects.toMatchObject({ code: 'stale-chain' });
    const lenient = await throughNodeThatDropsOverrides(address, { toleratedLagSeconds: 3 * 3600 });
    expect(await lenient.can(owner.address, '/docs', READ)).toBe(true);
  });

  test('a device whose clock is behind the chain does not revive an expired grant', async () => {
    const group = await groupWithMember({ expires: new Date(Date.now() + HOUR) });
    await chain.client.request({ method: 'evm_increaseTime', params: [7200] });
    await chain.client.request({ method: 'evm_mine', params: [] });
    expect(await group.can(member.address, '/docs', READ)).toBe(false);
  });
});
