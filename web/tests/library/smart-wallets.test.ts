/** A wallet's transaction can succeed without making the call, so only what its receipt shows is believed. */

import { concat, createWalletClient, sha256, toEventSelector, type Hex } from 'viem';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { NO_CONTENT, READ, Relay, Roster, signApproval, WRITE } from '../../src/library/index.ts';
import { newKey, startChain, type Chain, type Person } from '../support/chain.ts';
import { deployCode, failure, inAnHour, intercepting } from '../support/library.ts';

/** Calls the address in its first 20 bytes with the rest, and succeeds either way. After a failure it runs on. */
const FORWARD = '601436038060145f375f5f825f5f5f3560601c5af115601a57005b';
const push = (event: string) => `7f${toEventSelector(event).slice(2)}`;
const REPORTS = {
  silent: '',
  // log1(0, 0, topic)
  safe: `${push('ExecutionFailure(bytes32,uint256)')}5f5fa1`,
  // log4(four words of zeros, topic, 0, address, 0)
  entryPoint: `5f305f${push('UserOperationEvent(bytes32,address,address,uint256,bool,uint256,uint256)')}6080612000a4`,
};

const [alice, bob, key] = [newKey(), newKey().address, newKey().address];
const chains: Record<number, Chain> = {};
const executors: Record<number, Person> = {};

beforeAll(async () => {
  for (const version of [1, 2]) {
    chains[version] = await startChain({ version });
    executors[version] = await chains[version].funded();
  }
});
afterAll(() => Promise.all(Object.values(chains).map((chain) => chain.stop())));

const sendAs = (person: Person, to: Hex, data?: Hex) =>
  person.wallet.sendTransaction({ to, data, gas: 3_000_000n, chain: null });

/** A wallet that answers each request with what `wallet.send` gives, and a group that it owns. */
async function connect(chain: Chain, account: Hex, send, options = {}) {
  const wallet = { send, sendTruly: send };
  const transport = intercepting(chain, ({ method, params }, pass) =>
    method === 'eth_sendTransaction' ? wallet.send(params[0]) : pass(),
  );
  const client = createWalletClient({ account, transport });
  const roster = await Roster.connect({ client, wallet: client, store: chain.store, ...options });
  const group = await roster.createGroup('Lab', 'user-defined');
  await group.addMembers([alice.address]);
  return { account, wallet, roster, group };
}

async function smartWallet({ version = 2, reports = REPORTS.silent, ...options } = {}) {
  const [chain, executor] = [chains[version], executors[version]];
  const account = await deployCode(chain, executor, FORWARD + reports);
  const send = ({ to, data }) => sendAs(executor, account, concat([to, data]));
  const connected = await connect(chain, account, send, options);
  // The contracts refuse a method that they do not know.
  const sendBroken = ({ to }) => send({ to, data: '0x00' });
  return { ...connected, sendBroken };
}

test('every change counts when its inner call succeeds, and none when it fails', async () => {
  const { account, wallet, sendBroken, roster, group } = await smartWallet();
  const grant = { path: '/döcs', rights: READ | WRITE, expires: inAnHour() };
  const managed = await deployCode(chains[2], executors[2], '00');
  const anonymous = await roster.createGroup('All', 'anonymous');
  const offered = await executors[2].roster.createGroup('Offered', 'public');
  await offered.transferOwnership(account);
  const [taken, work] = [await roster.group(offered.address), { path: '/döcs', operation: READ }];
  const other = await executors[2].roster.createGroup('Other', 'public');
  await other.addMembers([account]);
  const joined = await roster.group(other.address);
  const session = () => group.request({ ...work, origin: 'Kiosk' });
  const batch = async () => group.requestBatch([await group.calls.recordWork(work)], { origin: 'Kiosk' });
  const approve = async (made) => made.submit(await signApproval(alice, made.request));

  const changes = [
    () => roster.createGroup('\ufeffNext', 'public'),
    () => group.addMembers([alice.address, bob]),
    () => group.setAdmin(bob, true),
    () => group.createTeam('Ops'),
    () => group.setLeads('Ops', 'Ops'),
    () => group.addToTeam('Ops', [bob]),
    () => group.setRights([alice.address, bob], grant),
    () => group.grant('team:Ops', grant),
    () => anonymous.setSharedRights(grant),
    () => group.removeFromTeam('Ops', [bob]),
    () => group.removeMembers([bob]),
    () => group.delegate(key, grant),
    () => group.revokeDelegation(key),
    () => group.setSignInLimit(7200),
    () => group.signIn(key, grant),
    () =>
      group.recordWork({
        path: '/a',
        operation: WRITE,
        contentHash: sha256('0x01'),
        previousHash: NO_CONTENT,
      }),
    () => group.updateAuthority(managed, bob),
    () => group.transferOwnership(bob),
    () => taken.acceptOwnership(),
    async () => (await session()).open(),
    async () => (await session()).cancel(),
    async () => (await batch()).cancel(),
    async () => approve(await session()),
    async () => approve(await batch()),
    () => joined.leave(),
  ];
  for (const change of changes) {
    wallet.send = sendBroken;
    await expect(change(), `${change}`).rejects.toEqual(failure('unconfirmed', 'does not show the change'));
    wallet.send = wallet.sendTruly;
    await change();
  }
});

describe.each([1, 2])('in a group of version %i', (version) => {
  test('a call with nothing to do succeeds, though it logs nothing', async () => {
    const { group } = await smartWallet({ version });
    const receipts = [
      await group.addMembers([alice.address]),
      await group.removeMembers([bob]),
      await group.revokeDelegation(key),
    ];
    expect(receipts.map(({ logs }) => logs)).toEqual([[], [], []]);
  });

  test("another call's logs are no proof", async () => {
    const { wallet, group } = await smartWallet({ version });
    await group.addMembers([bob]);
    const part = group.transaction([await group.calls.removeMembers([bob])]);
    wallet.send = () => wallet.sendTruly(part);
    await expect(group.removeMembers([bob, alice.address])).rejects.toEqual(failure('unconfirmed'));
    expect(await group.isMember(alice.address)).toBe(true);

    const grant = { path: '/', rights: READ };
    const wider = group.transaction([
      await group.calls.grant(alice.address, { ...grant, rights: READ | WRITE }),
    ]);
    wallet.send = () => wallet.sendTruly(wider);
    await expect(group.grant(alice.address, grant)).rejects.toEqual(failure('unconfirmed'));
  });
});

test('a batch may undo a call of its own that had nothing to do', async () => {
  const { group } = await smartWallet();
  const { calls } = group;
  await group.createTeam('Ops');
  await group.addToTeam('Ops', [alice.address]);
  await group.send([
    await calls.removeMembers([bob]),
    await calls.addMembers([bob]),
    await calls.removeFromTeam('Ops', [bob]),
    await calls.addToTeam('Ops', [alice.address]),
    await calls.removeMembers([alice.address]),
  ]);
  expect([await group.isMember(bob), await group.isMember(alice.address)]).toEqual([true, false]);
});

test('a log for one call of a batch does not stand for another', async () => {
  const { wallet, group } = await smartWallet();
  const { calls } = group;
  for (const name of ['Ops', 'Sales']) await group.createTeam(name);
  await group.addToTeam('Ops', [alice.address]);
  const move = [
    await calls.removeFromTeam('Ops', [alice.address]),
    await calls.addToTeam('Sales', [alice.address]),
  ];
  wallet.send = () => wallet.sendTruly(group.transaction(move.slice(1)));
  await expect(group.send(move)).rejects.toEqual(failure('unconfirmed'));
});

test.each(['safe', 'entryPoint'])('a failure that the %s reports is called one', async (reporter) => {
  const { wallet, sendBroken, group } = await smartWallet({ reports: REPORTS[reporter] });
  wallet.send = sendBroken;
  await expect(group.removeMembers([alice.address])).rejects.toEqual(failure('reverted', 'failed inside'));
});

test('a call that may only be queued keeps its invitation', async () => {
  const { wallet, group } = await smartWallet();
  wallet.send = () => sendAs(executors[2], bob);
  const error = await group.invite({ path: '/', rights: READ }).catch((error) => error);
  expect(error).toMatchObject({ code: 'unconfirmed', invitation: { group: group.address } });
});

test("a key's wallet that cancels, replaces or answers with something else is not believed", async () => {
  const owner = await chains[2].funded();
  const send = ({ to, data }) => sendAs(owner, to, data);
  const { wallet, group } = await connect(chains[2], owner.address, send, { receiptTimeoutSeconds: 0 });
  const { transactionHash: earlier } = await group.removeMembers([alice.address]);
  await group.addMembers([alice.address]);
  const other = group.transaction([await group.calls.removeMembers([bob])]);
  const answers = [
    [() => sendAs(owner, owner.address), 'reverted'],
    [() => send(other), 'reverted'],
    [() => sendAs(owner, owner.address).then(() => sha256('0x01')), 'unconfirmed'],
    [() => earlier, 'unconfirmed'],
    [() => ({ id: 'calls-1' }), 'unconfirmed'],
  ] as const;
  for (const [answer, code] of answers) {
    wallet.send = answer;
    await expect(group.removeMembers([alice.address]), `${answer}`).rejects.toEqual(failure(code));
  }
});

test('a relay does not take a bundle whose call failed for the approval', async () => {
  const { wallet, sendBroken, group } = await smartWallet({ receiptTimeoutSeconds: 0 });
  await group.grant(alice.address, { path: '/', rights: READ });
  const session = await group.request({ path: '/', operation: READ, origin: 'Kiosk' });
  const relay = new Relay();
  const outcome = relay.waitFor(session);
  const body = JSON.stringify(await signApproval(alice, session.request));
  const approve = async () =>
    (await relay.fetch(new Request('http://localhost/roster/v1/approvals', { method: 'POST', body }))).status;

  let hash: Hex;
  wallet.send = async (request) => (hash = await sendBroken(request));
  expect(await approve()).toBe(504);
  await expect(session.receiptOf(hash)).rejects.toEqual(failure('reverted', 'did not make the approval'));
  wallet.send = async (request) => (hash = await wallet.sendTruly(request));
  expect(await approve()).toBe(200);
  expect((await outcome).receipt.transactionHash).toBe(hash);
});
