/** The groups, links and programs of the first release. */

import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createPublicClient, http, sha256 } from 'viem';
import { privateKeyToAddress } from 'viem/accounts';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { parseLink, READ, Roster, signApproval, WRITE } from '../../src/library/index.ts';
import { newKey, startChain, versionOneFixture, type Chain, type Person } from '../support/chain.ts';
import { failure, inAnHour } from '../support/library.ts';
import { roster, startRoster, temporaryFolder, WEB } from '../support/processes.ts';

let chain: Chain;
let owner: Person;

beforeAll(async () => {
  chain = await startChain({ version: 1 });
  owner = await chain.funded();
});
afterAll(() => chain?.stop());

test('the stored groups answer as they did, and their links still open', async () => {
  const home = temporaryFolder();
  cpSync(join(WEB, '../fixtures/v1/data'), home, { recursive: true });
  const node = await startRoster(['node', '--port', '0', '--data-dir', join(home, 'chain')], {
    ROSTER_HOME: home,
  });
  onTestFinished(async () => {
    await node.kill();
    rmSync(home, { recursive: true, force: true });
  });
  await roster(['keepalive'], { ROSTER_HOME: home, ROSTER_RPC_URL: node.url });

  const { store, accounts } = versionOneFixture('contents');
  const old = await Roster.connect({ client: createPublicClient({ transport: http(node.url) }), store });
  const groups = await Promise.all(
    (await old.groups({ offset: 0, limit: 10 })).map((address) => old.group(address)),
  );
  expect(groups.map(({ name, version }) => `${name} ${version}`)).toEqual([
    'Commons 1',
    'Suggestions 1',
    'Payroll 1',
    'Lab 1',
  ]);
  const lab = groups[3];
  const rights = ['alice', 'bob', 'carol', 'dave'].map((name) =>
    lab.rightsOf(accounts[name].address, '/docs/plan.md'),
  );
  expect(await Promise.all(rights)).toEqual([3, 3, 0, 0]);

  const links = JSON.stringify(versionOneFixture('links'))
    .match(/#[ai]1\.[\w-]+/g)
    .map(parseLink);
  expect(new Set(links.map(({ kind }) => kind))).toEqual(new Set(['approval', 'invitation']));
  for (const { request, invitation } of links) {
    if (request) expect(await (await old.review(request)).state()).toMatchObject({ status: 'approved' });
    else expect(await lab.can(privateKeyToAddress(invitation.privateKey), '/docs', READ)).toBe(true);
  }
});

test('a new group of a version 1 store does all that it could', async () => {
  const member = await chain.funded();
  const group = await owner.roster.createGroup('Lab', 'user-defined');
  const asMember = await member.roster.group(group.address);
  await group.addMembers([member.address]);
  await group.setRights([member.address], { path: '/docs', rights: READ | WRITE });
  const guest = privateKeyToAddress((await asMember.invite({ path: '/docs', rights: READ })).privateKey);
  expect(await group.can(guest, '/docs/a', READ)).toBe(true);
  await asMember.revokeDelegation(guest);

  const contentHash = sha256('0x01');
  const session = await group.request({ path: '/docs/a', operation: WRITE, contentHash, origin: 'Kiosk' });
  expect([await session.judge(member.address), (await session.judge(guest)).ok]).toEqual([
    { ok: true },
    false,
  ]);
  await session.open();
  await session.submit(await signApproval(member.wallet, session.request));
  await asMember.recordWork({ path: '/docs/a', operation: READ });
  await group.transferOwnership(member.address);
  await asMember.acceptOwnership();
  await group.leave();
  expect([await group.contentOf('/docs/a'), await group.members({ offset: 0, limit: 9 })]).toEqual([
    contentHash,
    [member.address],
  ]);

  const club = await owner.roster.createGroup('Club', 'anonymous');
  await club.setSharedRights({ path: '/', rights: READ });
  await club.addMembers([guest]);
  await club.removeMembers([guest]);
  expect([await club.grantOf('everyone', '/'), await club.isMember(guest)]).toMatchObject([
    { rights: READ },
    false,
  ]);
});

test('asking it for something new says why not and how to move, and sends nothing', async () => {
  const group = await owner.roster.createGroup('Lab', 'user-defined');
  const { address } = newKey();
  const grant = { path: '/', rights: READ, expires: inAnHour() };
  const adding = await group.calls.addMembers([address]);
  const sent = await chain.client.getTransactionCount(owner);
  const attempts = {
    isAdmin: [address],
    setAdmin: [address, true],
    teams: [],
    team: [1],
    teamsOf: [address],
    createTeam: ['Ops'],
    renameTeam: [1, 'Ops'],
    setLeads: [1, 1],
    addToTeam: ['Ops', [address]],
    removeFromTeam: [1, [address]],
    grant: ['everyone', grant],
    grantOf: ['team:Ops', '/'],
    signInLimit: [],
    setSignInLimit: [60],
    signIn: [address, grant],
    signInsOf: [address],
    canCall: [address, address, 'pause()'],
    allow: [address, { contract: address }],
    disallow: [address, { contract: address }],
    callersOf: [address],
    updateAuthority: [address, address],
    send: [[adding, adding]],
    requestBatch: [[adding], { origin: 'Kiosk' }],
    lastChange: [],
    history: [],
    snapshot: [],
    watch: [{ onChange() {} }],
  };
  for (const [method, args] of Object.entries(attempts)) {
    await expect(async () => group[method](...args), method).rejects.toEqual(
      failure('unsupported-version', /version 1.*roster export/),
    );
  }
  expect(await chain.client.getTransactionCount(owner)).toBe(sent);
});
