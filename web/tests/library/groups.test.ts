/** Checks and administration, against the compiled contracts on a node. */

import { createPublicClient, createWalletClient, custom, http } from 'viem';
import { privateKeyToAddress } from 'viem/accounts';
import { arbitrum } from 'viem/chains';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  ALL_RIGHTS,
  checkedAddress,
  GROUP_TYPES,
  NO_CONTENT,
  READ,
  Roster,
  WRITE,
} from '../../src/library/index.ts';
import { newKey, startChain, type Chain, type Person } from '../support/chain.ts';
import { failure, HOUR } from '../support/library.ts';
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

async function groupWithMember() {
  const group = await owner.roster.createGroup('Lab', 'user-defined');
  await group.addMembers([member.address]);
  await group.setRights([member.address], { path: 'docs/', rights: READ | WRITE });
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

  test.each([
    -1,
    -2,
    ~WRITE,
    ~(1 << 30),
    -1_000_000,
    -(2 ** 32),
    1.5,
    NaN,
    Infinity,
    '3',
    3n,
    null,
    undefined,
    true,
  ])('%s is not taken for rights', async (rights) => {
    const group = await owner.roster.createGroup('Lab', 'owner-defined');
    const attempts = [
      group.setRights([owner.address], { path: '/', rights }),
      group.invite({ path: '/', rights }),
      group.can(owner.address, '/', rights),
      group.request({ path: '/', operation: rights, origin: 'Kiosk', contentHash: NO_CONTENT }),
    ];
    await Promise.all(attempts.map((attempt) => expect(attempt).rejects.toEqual(failure('invalid-input'))));
  });

  test('no other number or date is guessed at', async () => {
    const group = await groupWithMember();
    const { client, store } = chain;
    const granting = (fields) => group.grant(member.address, { path: '/', rights: READ, ...fields });
    const attempts = [
      ...[null, 0, 1_900_000_000, '2030-01-01', new Date(NaN)].map((expires) => granting({ expires })),
      granting({ expiresAt: 1_900_000_000 }),
      ...[-1, 0.5, NaN, '1'].map((offset) => group.members({ offset, limit: 1 })),
      owner.roster.groups({ offset: 0, limit: -1 }),
      ...[-1, 31 * 86_400, NaN].map((limit) => group.setSignInLimit(limit)),
      group.setAdmin(member.address, 'false'),
      group.send([{ method: 'setSharedRights', resource: '/', rights: -1, expiresAt: 0n }]),
      group.send([{ method: 'setSharedRights', resource: '/', rights: 1, expiresAt: null }]),
      ...['toleratedLagSeconds', 'maxHeadAgeSeconds', 'receiptTimeoutSeconds', 'approvalGasCap'].flatMap(
        (option) => [NaN, -1, '5'].map((value) => Roster.connect({ client, store, [option]: value })),
      ),
    ];
    await Promise.all(
      attempts.map((attempt, index) => expect(attempt, `${index}`).rejects.toEqual(failure('invalid-input'))),
    );
  });

  test("an address with a prefix is read only on that prefix's chain", async () => {
    const group = await groupWithMember();
    const { address } = member;
    expect(await group.isMember(`eip155:412346:${address}`)).toBe(true);
    await expect(group.addMembers([`arb1:${address}`])).rejects.toEqual(
      failure('invalid-input', /"arb1".*chain 412346/),
    );
    for (const typed of [
      `arb1:${address}`,
      `ARB1:${address}`,
      `ethereum:${address}@42161`,
      `ethereum:${address}@0xa4b1`,
      `ethereum:${address}`,
      ` ${address}\r\n`,
      address.toUpperCase(),
    ]) {
      expect(checkedAddress(typed, 42161)).toBe(address);
    }
    for (const typed of [
      `eth:${address}`,
      `arb-nova:${address}`,
      `arb1:${address}@1`,
      `ethereum:${address}@1`,
      'arb1:0x12',
    ]) {
      expect(() => checkedAddress(typed, 42161), typed).toThrow(failure('invalid-input'));
    }
  });

  test('a key that is pasted for an address is not repeated, even with a slip in it', () => {
    const { key } = member;
    for (const typed of [
      key,
      key.slice(2),
      `${key}\n`,
      key.slice(0, -1),
      `arb1:${key}`,
      `${key.slice(0, 30)} ${key.slice(30)}`,
    ]) {
      expect(() => checkedAddress(typed, 42161)).toThrow(
        failure('invalid-input', /^(?!.*[\da-f]{8}).*private key/),
      );
    }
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
