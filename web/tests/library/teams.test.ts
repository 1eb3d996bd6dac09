/** Admins, teams, sign-ins and multicalls, against the compiled contracts on a node. */

import { zeroAddress } from 'viem';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { READ, WRITE } from '../../src/library/index.ts';
import { newKey, startChain, type Chain, type Person } from '../support/chain.ts';
import { failure, HOUR, inAnHour } from '../support/library.ts';

let chain: Chain;
let owner: Person;
let alice: Person;
const bob = newKey();

beforeAll(async () => {
  chain = await startChain();
  [owner, alice] = [await chain.funded(), await chain.funded()];
});
afterAll(() => chain?.stop());

async function lab(type = 'owner-defined') {
  const group = await owner.roster.createGroup('Lab', type);
  await group.addMembers([alice.address, bob.address]);
  return { group, asAlice: await alice.roster.group(group.address) };
}

test('an admin administers until the owner says otherwise, and cannot remove another', async () => {
  const { group, asAlice } = await lab();
  await group.setAdmin(alice.address, true);
  await group.setAdmin(bob.address, true);
  expect([group.version, await group.isAdmin(alice.address)]).toEqual([2, true]);
  await asAlice.createTeam('Ops');
  await expect(asAlice.removeMembers([bob.address])).rejects.toEqual(
    failure('not-allowed', 'only the owner'),
  );
  await group.setAdmin(alice.address, false);
  await expect(asAlice.createTeam('Sales')).rejects.toMatchObject({
    code: 'not-allowed',
    reason: 'NotOwner',
  });
});

describe('teams', () => {
  test("a team's grant reaches its members, and ends for one who is taken off it", async () => {
    const { group } = await lab();
    await group.createTeam('Ops');
    await group.addToTeam('Ops', [alice.address]);
    const expires = new Date(Math.floor(inAnHour().getTime() / 1000) * 1000);
    await group.grant('team:Ops', { path: 'ops/', rights: WRITE, expires });
    await group.grant('everyone', { path: '/', rights: READ });
    expect(await group.grantOf('team:ops', '/ops')).toEqual({ path: '/ops', rights: WRITE, expires });
    expect(await group.grantOf(alice.address, '/ops')).toBeUndefined();
    expect([
      await group.rightsOf(alice.address, '/ops/a'),
      await group.rightsOf(bob.address, '/ops/a'),
    ]).toEqual([3, 1]);
    expect(await group.teamsOf(alice.address)).toEqual([1]);
    await group.removeFromTeam(1, [alice.address]);
    expect([await group.rightsOf(alice.address, '/ops/a'), await group.teamsOf(alice.address)]).toEqual([
      READ,
      [],
    ]);
  });

  test('a lead manages its team and no other, and a new name keeps the leads', async () => {
    const { group, asAlice } = await lab();
    await group.createTeam('Leads');
    await group.createTeam('Ops');
    await group.addToTeam('Leads', [alice.address]);
    await group.setLeads('Ops', 'Leads');
    await group.renameTeam('Ops', 'Operations');
    expect(await group.teams()).toEqual([
      { number: 1, name: 'Leads', leads: 0 },
      { number: 2, name: 'Operations', leads: 1 },
    ]);
    const both = [await group.calls.renameTeam(2, 'Ops'), await group.calls.setLeads(2, 0)];
    await expect(group.send(both)).rejects.toEqual(failure('invalid-input'));
    await asAlice.addToTeam('Operations', [bob.address]);
    expect(await group.teamsOf(bob.address)).toEqual([2]);
    await expect(asAlice.addToTeam('Leads', [bob.address])).rejects.toEqual(failure('not-allowed'));
  });

  test('a name that is unknown, taken or shared is refused rather than guessed', async () => {
    const { group } = await lab();
    await group.createTeam('Ops');
    const grant = { path: '/', rights: READ };
    await expect(group.createTeam('ops')).rejects.toEqual(failure('invalid-input', 'already has'));
    await expect(group.grant('team:Op', grant)).rejects.toEqual(
      failure('invalid-input', 'Its teams are: Ops'),
    );
    await group.send([{ method: 'createTeam', team: 2, name: 'Ops' }]);
    await expect(group.grant('team:Ops', grant)).rejects.toEqual(failure('invalid-input', '#1 or #2'));
    for (const holder of [
      'Ops',
      'team:',
      'team:#0',
      'team:#2:Sales',
      zeroAddress,
      undefined,
      null,
      '',
      -1,
      64,
      1.5,
    ]) {
      await expect(group.grant(holder, grant), String(holder)).rejects.toEqual(failure('invalid-input'));
    }
    await group.grant('team:#2', grant);
    expect((await group.snapshot()).grants).toMatchObject([{ holder: 2 }]);
  });

  test('a new name must be one by which the team is found again', async () => {
    const { group } = await lab();
    await group.createTeam('Ops');
    await group.createTeam('2024');
    for (const name of ['Everyone', '#1', 'team:A', ' A', '0', '1', 'ops\u200b', '\u2060OPS']) {
      await expect(group.createTeam(name), name).rejects.toEqual(failure('invalid-input'));
      await expect(group.renameTeam(2, name), name).rejects.toEqual(failure('invalid-input'));
    }
    await group.renameTeam('team: ops', 'OPS');
    expect(await group.team(' Team:#1')).toMatchObject({ name: 'OPS' });
  });

  test('setRights takes members, teams and everyone at once', async () => {
    const { group } = await lab();
    await group.createTeam('Ops');
    await group.setRights([alice.address, 'team:Ops', 'everyone'], { path: '/a', rights: READ });
    expect((await group.snapshot()).grants.map(({ holder }) => holder)).toEqual([0, 1, alice.address]);
  });

  test('in an anonymous group, everyone means the shared rights', async () => {
    const { group } = await lab('anonymous');
    await group.grant('everyone', { path: '/inbox', rights: WRITE });
    expect(await group.can(bob.address, '/inbox', WRITE)).toBe(true);
    expect(await group.grantOf('everyone', '/inbox')).toMatchObject({ rights: WRITE });
    await expect(group.createTeam('Ops')).rejects.toMatchObject({ reason: 'WrongGroupType' });
  });
});

test('a signed-in key works as its member, within the limit, until it is ended', async () => {
  const { group, asAlice } = await lab();
  const key = await chain.funded();
  const grant = { path: '/', rights: READ | WRITE, expires: inAnHour() };
  await group.grant(alice.address, { path: '/docs', rights: READ });
  await expect(asAlice.signIn(key.address, grant)).rejects.toMatchObject({ reason: 'SignInDisabled' });
  await group.setSignInLimit(7200);
  expect(await group.signInLimit()).toBe(7200);
  const tooLong = { ...grant, expires: new Date(Date.now() + 3 * HOUR) };
  await expect(asAlice.signIn(key.address, tooLong)).rejects.toMatchObject({ reason: 'SignInTooLong' });

  await asAlice.signIn(key.address, grant);
  expect(await group.rightsOf(key.address, '/docs')).toBe(READ);
  expect(await group.signInsOf(alice.address)).toMatchObject([{ key: key.address, path: '/', rights: 3 }]);
  const after = await group.lastChange();
  await (await key.roster.group(group.address)).recordWork({ path: '/docs/a', operation: READ });
  expect(await group.history({ after })).toMatchObject([
    { role: 'signed-in', args: { member: alice.address } },
  ]);
  await asAlice.revokeDelegation(key.address);
  expect([await group.signInsOf(alice.address), await group.rightsOf(key.address, '/docs')]).toEqual([[], 0]);
});

describe('several calls', () => {
  test('happen whole or not at all, and the verdict names the one that is refused', async () => {
    const { group } = await lab();
    const [carol, stranger] = [newKey().address, newKey().address];
    const { calls } = group;
    const good = [
      await calls.addMembers([carol]),
      await calls.createTeam('Ops'),
      await calls.addToTeam(1, [carol]),
    ];
    const bad = [...good, await calls.addToTeam(1, [stranger]), await calls.setSignInLimit(60)];
    expect(await group.judge(owner.address, bad)).toMatchObject({
      ok: false,
      callIndex: 3,
      error: { reason: 'NotMember' },
    });
    expect(await group.judge(alice.address, good)).toMatchObject({ ok: false, callIndex: 0 });
    await expect(group.send(bad)).rejects.toMatchObject({ reason: 'NotMember' });
    expect(await group.judge(owner.address, good)).toEqual({ ok: true });
    expect(await group.isMember(carol)).toBe(false);
    await group.send(good);
    expect(await group.teamsOf(carol)).toEqual([1]);
  });

  test('can be handed to another sender', async () => {
    const { chainId, ...creation } = alice.roster.createGroupTransaction('Unsent', 'public');
    await owner.wallet.sendTransaction({ ...creation, chain: null });
    const group = await alice.roster.group((await alice.roster.groups({ offset: 0, limit: 100 })).at(-1));
    const { to, data } = group.transaction([
      await group.calls.addMembers([bob.address]),
      await group.calls.setAdmin(bob.address, true),
    ]);
    expect([chainId, group.name, await group.isAdmin(bob.address)]).toEqual([412346, 'Unsent', false]);
    await owner.wallet.sendTransaction({ to, data, chain: null });
    expect(await group.isAdmin(bob.address)).toBe(true);
  });

  test('are refused at once when there are none, or too many for a transaction', async () => {
    const { group } = await lab();
    const crowd = [await group.calls.addMembers(Array(3000).fill(bob.address))];
    await expect(group.send([])).rejects.toEqual(failure('invalid-input'));
    await expect(group.send(crowd)).rejects.toEqual(failure('invalid-input', '90000'));
    await expect(group.requestBatch(crowd, { origin: 'Kiosk' })).rejects.toEqual(
      failure('invalid-input', '90000'),
    );
  });
});
