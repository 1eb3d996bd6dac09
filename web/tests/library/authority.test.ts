/** A group as the authority of other contracts. */

import { getAddress, pad, toFunctionSelector } from 'viem';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CALL, callPath, READ, WRITE } from '../../src/library/index.ts';
import { newKey, startChain, type Chain, type Person } from '../support/chain.ts';
import { deployCode, failure, inAnHour } from '../support/library.ts';

let chain: Chain;
let owner: Person;
const [alice, bob, contract] = [newKey().address, newKey().address, newKey().address];
const [MINT, PAUSE] = ['mint(address,uint256)', 'pause()'];

beforeAll(async () => {
  chain = await startChain();
  owner = await chain.funded();
});
afterAll(() => chain?.stop());

async function groupWithMinters() {
  const group = await owner.roster.createGroup('Token', 'owner-defined');
  await group.addMembers([alice, bob]);
  await group.createTeam('Minters');
  await group.addToTeam('Minters', [alice]);
  const may = (caller) => Promise.all([MINT, PAUSE].map((fn) => group.canCall(caller, contract, fn)));
  return { group, may };
}

test('a team may call what it is allowed, however the function was spelt', async () => {
  const { group, may } = await groupWithMinters();
  await group.grant('everyone', { path: '/', rights: READ | WRITE });
  await group.allow('team:Minters', { contract, functions: ['function mint (address to,\n uint amount)'] });
  expect([await may(alice), await may(bob)]).toEqual([
    [true, false],
    [false, false],
  ]);
  expect(await group.canCall(alice, newKey().address, MINT)).toBe(false);
  expect(await group.callersOf(contract)).toMatchObject([{ holder: 1, selector: toFunctionSelector(MINT) }]);
  await group.removeFromTeam('Minters', [alice]);
  expect(await may(alice)).toEqual([false, false]);
});

test('disallowing a contract clears every grant within it, and keeps other rights', async () => {
  const { group, may } = await groupWithMinters();
  await group.grant(bob, { path: callPath(contract), rights: 4 });
  await expect(group.allow(bob, { contract, expires: inAnHour() })).rejects.toEqual(
    failure('invalid-input', 'expiry'),
  );
  await group.allow(bob, { contract });
  await group.allow(bob, { contract, functions: [MINT, PAUSE] });
  expect(await may(bob)).toEqual([true, true]);
  await group.disallow(bob, { contract });
  expect([await may(bob), await group.rightsOf(bob, callPath(contract))]).toEqual([[false, false], 4]);
});

test('disallowing clears what it can, and never seems to succeed while the call stays open', async () => {
  const { group, may } = await groupWithMinters();
  const mint = { contract, functions: [MINT] };
  const stillAllowed = (holder, words) =>
    expect(group.disallow(holder, mint)).rejects.toEqual(failure('still-allowed', words));
  await group.allow(bob, { contract });
  for (const holder of [alice, 'team:Minters']) await group.allow(holder, mint);
  await stillAllowed(bob, `no such grant.* ${bob} has a grant on ${callPath(contract)}\\.`);
  await stillAllowed(owner.address, 'the owner');

  const { code, calls } = await group.calls.disallow(alice, mint).catch((error) => error);
  expect([code, calls]).toMatchObject(['still-allowed', [{ accounts: [alice], rights: 0 }]]);
  await stillAllowed('team:Minters', `are cleared.* ${alice} has a grant`);
  expect(await group.grantOf('team:Minters', callPath(contract, MINT))).toBeUndefined();
  await group.allow('everyone', mint);
  await stillAllowed(alice, 'are cleared.* everyone has a grant');
  await stillAllowed('everyone', `are cleared.* ${bob} has a grant`);
  expect(await may(alice)).toEqual([false, false]);

  expect([await group.disallow(alice, mint), await group.calls.disallow(1, mint)]).toEqual([undefined, []]);
  await expect(group.disallow(2, mint)).rejects.toMatchObject({ reason: 'UnknownTeam' });
});

test.each(['user-defined', 'public'] as const)(
  'in a %s group, disallowing sees calls that take no grant',
  async (type) => {
    const group = await owner.roster.createGroup('Token', type);
    await group.setSignInLimit(7200);
    await group.signIn(alice, { path: callPath(contract, MINT), rights: CALL, expires: inAnHour() });
    await group.addMembers([bob]);
    const outcome = (holder, functions?) =>
      group.disallow(holder, { contract, functions }).catch(({ code }) => code);
    expect([await outcome(alice), await outcome(alice, [PAUSE]), await outcome(bob)]).toEqual([
      'still-allowed',
      undefined,
      type === 'public' ? 'still-allowed' : undefined,
    ]);
  },
);

test.each([
  { functions: [] },
  { functions: ['mint'] },
  { functions: ['mint(adress)'] },
  { functions: ['receive()'] },
  { functions: ['mint(uint[01])'] },
  { functions: [undefined] },
  { functions: MINT },
  { functions: null },
  { function: MINT },
  { expiresAt: 1 },
])('%j is refused, and not taken for more', async (options) => {
  const group = await owner.roster.createGroup('Token', 'owner-defined');
  await expect(group.allow('everyone', { contract, ...options })).rejects.toEqual(failure('invalid-input'));
});

test('the owner hands a contract to another authority', async () => {
  const { group } = await groupWithMinters();
  // sstore(0, calldataload(4)): it keeps the argument of `setAuthority`.
  const managed = await deployCode(chain, owner, '6004355f55');
  await group.updateAuthority(managed, bob);
  expect(await chain.client.getStorageAt({ address: managed, slot: '0x0' })).toBe(pad(bob).toLowerCase());
  expect((await group.history()).at(-1)).toMatchObject({
    eventName: 'AuthorityUpdated',
    args: { target: getAddress(managed) },
  });
  await expect(group.updateAuthority(contract, bob)).rejects.toEqual(failure('reverted', 'no contract'));
});
