/** After any changes, the lists that are replayed from events agree with what the contract answers. */

import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { ALL_RIGHTS, covers, type Group, type Snapshot } from '../../src/library/index.ts';
import { newKey, startChain, type Chain, type Person } from '../support/chain.ts';
import { dice, HOUR, inAnHour } from '../support/library.ts';
import { seeds } from '../support/proxy.ts';

const PATHS = ['/', '/a', '/a/b'];
let chain: Chain;
const people: Person[] = [];
const keys = [newKey().address, newKey().address];

beforeAll(async () => {
  chain = await startChain();
  while (people.length < 4) people.push(await chain.funded());
});
afterAll(() => chain?.stop());
afterEach(() => void vi.useRealTimers());

function rightsBy(snapshot: Snapshot, account: string, path: string): number {
  const lent = [...snapshot.guests, ...snapshot.signIns].find(({ key }) => key === account);
  if (lent) return covers(lent.path, path) ? lent.rights & rightsBy(snapshot, lent.member, path) : 0;
  if (account === snapshot.owner) return ALL_RIGHTS;
  if (!snapshot.members.includes(account)) return 0;
  const holders = [
    account,
    0,
    ...snapshot.teams.filter(({ members }) => members.includes(account)).map(({ number }) => number),
  ];
  const held = snapshot.grants.filter((grant) => holders.includes(grant.holder) && covers(grant.path, path));
  return held.reduce((sum, { rights }) => sum | rights, 0);
}

async function expectAgreement(group: Group) {
  const snapshot = await group.snapshot();
  expect(snapshot.owner).toBe(await group.owner());
  expect(snapshot.members.toSorted()).toEqual((await group.members({ offset: 0, limit: 10 })).toSorted());
  for (const account of [...people.map(({ address }) => address), ...keys]) {
    const lent = [...snapshot.guests, ...snapshot.signIns].find(({ key }) => key === account);
    expect({
      admin: [snapshot.owner, ...snapshot.admins].includes(account),
      teams: snapshot.teams.filter(({ members }) => members.includes(account)).map(({ number }) => number),
      sponsor: lent?.member,
      rights: rightsBy(snapshot, account, '/a/b'),
    }).toEqual({
      admin: await group.isAdmin(account),
      teams: await group.teamsOf(account),
      sponsor: (await group.delegationOf(account))?.sponsor,
      rights: await group.rightsOf(account, '/a/b'),
    });
  }
}

test.each(seeds(2))('seed %i', async (seed) => {
  const roll = dice(seed);
  const pick = (choices) => choices[roll(choices.length)];
  const group = await people[0].roster.createGroup('Random', 'user-defined');
  const addresses = people.map(({ address }) => address);
  await group.addMembers(addresses);
  await group.send([1, 2].map((team) => ({ method: 'createTeam', team, name: `Team ${team}` })));
  await group.setSignInLimit(86_400);
  const as = await Promise.all(people.map(({ roster }) => roster.group(group.address)));
  const grant = () => ({ path: pick(PATHS), rights: roll(8), expires: pick([undefined, inAnHour()]) });
  const temporary = () => pick([...keys, pick(addresses)]);

  let applied = 0;
  for (let step = 1; step <= 80; step++) {
    const owner = as[addresses.indexOf(await group.owner())];
    const handOver = async (index) => (
      await owner.transferOwnership(addresses[index]),
      as[index].acceptOwnership()
    );
    const change = pick([
      () => owner.addMembers([pick(addresses), pick(addresses)]),
      () => owner.removeMembers([pick(addresses)]),
      () => owner.setAdmin(pick(addresses), roll(3) > 0),
      () => owner.addToTeam(1 + roll(2), [pick(addresses)]),
      () => owner.removeFromTeam(1 + roll(2), [pick(addresses)]),
      () => owner.grant(pick(addresses), grant()),
      () => owner.grant(roll(3), grant()),
      () => pick(as).delegate(temporary(), grant()),
      () => pick(as).signIn(temporary(), { ...grant(), expires: inAnHour() }),
      () => pick(as).revokeDelegation(temporary()),
      () => handOver(roll(4)),
    ]);
    await change().then(
      () => applied++,
      (error) => expect(error.reason, error.message).toBeDefined(),
    );
    if (step % 10 === 0) await expectAgreement(group);
  }
  expect(applied).toBeGreaterThan(35);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 2 * HOUR });
  await expectAgreement(group);
});
