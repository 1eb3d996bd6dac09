/** A transaction takes effect once, or its error says truly that it did not, or may have. */

import { inspect } from 'node:util';
import { createWalletClient, fallback, keccak256, sha256 } from 'viem';
import { privateKeyToAddress } from 'viem/accounts';
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { READ, Relay, Roster, signApproval } from '../../src/library/index.ts';
import { newKey, startChain, type Chain, type Person } from '../support/chain.ts';
import { deployCode, failure, intercepting, through } from '../support/library.ts';
import { startProxy, type Proxy } from '../support/proxy.ts';

const SEND = 'eth_sendRawTransaction';
let chain: Chain;
let proxy: Proxy;
let owner: Person;

beforeAll(async () => {
  chain = await startChain();
  proxy = await startProxy(chain.url);
  owner = await chain.funded();
});
beforeEach(() => proxy.set({}));
afterAll(async () => {
  await proxy?.stop();
  await chain?.stop();
});

const groupCount = async () => (await owner.roster.groups({ offset: 0, limit: 1000 })).length;

function connecting(answer, { account = owner.wallet.account, ...options } = {}) {
  const wallet = createWalletClient({ account, transport: intercepting(chain, answer) });
  return Roster.connect({ client: wallet, wallet, store: chain.store, ...options });
}

test.each([
  ['mined, then called timed out', ['sendThenTimeOut', SEND]],
  ['mined, with the answer cut', ['cutAnswer', SEND]],
  ['dropped with a 502', ['dropTransaction', SEND, 2]],
  ['accepted and lost', ['swallowTransaction', SEND]],
  ['turned away for its pace', ['rateLimit', SEND, 2]],
  ['being indexed', ['indexing', 'eth_getTransactionReceipt', 4]],
  ['given a nonce that is behind', ['staleNonce', 'eth_getTransactionCount', 1]],
  [
    'called timed out, and then unknown to the node',
    ['sendThenTimeOut', SEND],
    ['lag', 'eth_getTransactionReceipt', 5],
  ],
  ['prepared on a node that is behind', ['lag', 'eth_call', 1], ['lag', 'eth_getBlockByNumber', 2]],
])('a group is made once when its transaction is %s', async (_, ...faults) => {
  // The same call just before, so that with a stale nonce it could be taken for this one.
  const { address: earlier } = await owner.roster.createGroup('Once', 'public');
  const [roster, before] = [await through(proxy.url, chain, owner), await groupCount()];
  for (const fault of faults) await proxy.next(...fault);
  const group = await roster.createGroup('Once', 'public');
  expect([await group.owner(), await groupCount(), group.address === earlier]).toEqual([
    owner.address,
    before + 1,
    false,
  ]);
});

test('a count that is always one behind does not stop a new connection', async () => {
  await proxy.set({ chances: { staleNonce: 1 } });
  const before = await groupCount();
  await (await through(proxy.url, chain, owner)).createGroup('Once', 'public');
  expect(await groupCount()).toBe(before + 1);
});

test('"nonce too low" for a transaction that the provider itself sent twice does not make a second', async () => {
  let hidden = 3;
  const roster = await connecting(async ({ method }, pass) => {
    if (method === 'eth_getTransactionReceipt' && hidden-- > 0) return null;
    if (method !== SEND) return pass();
    await pass().catch(() => {});
    throw { code: -32000, message: 'nonce too low' };
  });
  const before = await groupCount();
  await roster.createGroup('Once', 'public');
  expect(await groupCount()).toBe(before + 1);
});

test.each([
  ['insufficient funds for gas * price + value', 0],
  ['max fee per gas less than block base fee', 0],
  ['upstream response too large', 2],
  ['timed out waiting for room under the gas limit', 2],
])('"%s" for a transaction that was passed on is not taken for a failure', async (message, hidden) => {
  const roster = await connecting(async ({ method }, pass) => {
    if (method === 'eth_getTransactionReceipt' && hidden-- > 0) return null;
    return method === SEND ? pass().finally(() => Promise.reject({ code: -32000, message })) : pass();
  });
  const before = await groupCount();
  await roster.createGroup('Once', 'public');
  expect(await groupCount()).toBe(before + 1);
});

test('a transaction whose nonce another program takes, or whose fee is outbid, is signed anew', async () => {
  const sent = [];
  const roster = await connecting(async ({ method, params }, pass) => {
    if (method !== SEND) return pass();
    if (sent.push(params[0]) === 1)
      throw { code: -32000, message: 'max fee per gas less than block base fee' };
    if (sent.length === 2) await owner.wallet.sendTransaction({ to: owner.address, chain: null });
    return pass();
  });
  const before = await groupCount();
  await roster.createGroup('Raced', 'public');
  expect([await groupCount(), new Set(sent).size]).toEqual([before + 1, 3]);
});

describe("behind viem's fallback", () => {
  function withProviders(account, ...sends) {
    const providers = sends.map((send) =>
      intercepting(chain, (request, pass) => (/_send/.test(request.method) ? send(pass, request) : pass())),
    );
    const wallet = createWalletClient({ account, transport: fallback(providers) });
    return Roster.connect({ client: wallet, wallet, store: chain.store });
  }
  const saying =
    (message: string, code = -32000) =>
    () =>
      Promise.reject({ code, message });
  const timingOut = (pass) => pass().then(saying('request timed out'));

  test.each([
    ['lacks the method', timingOut, saying('no such method', -32601)],
    ['finds the fee too low', timingOut, saying('max fee per gas less than block base fee')],
    ['takes what the first refused', saying('no such method', -32601), (pass) => pass()],
  ])('a group is made once when the second provider %s', async (_, ...sends) => {
    const before = await groupCount();
    await (await withProviders(owner.wallet.account, ...sends)).createGroup('Once', 'public');
    expect(await groupCount()).toBe(before + 1);
  });

  test('a wallet that may have sent is not passed over for the next', async () => {
    const next = vi.fn(saying('unknown account'));
    const roster = await withProviders(owner.address, saying('request timed out'), next);
    await expect(roster.createGroup('Once', 'public')).rejects.toEqual(failure('unconfirmed'));
    expect(next).not.toHaveBeenCalled();
  });
});

describe('an unknown outcome', () => {
  test("is `unconfirmed` with the hash, and a live guest's key is handed over but not logged", async () => {
    const { address } = await owner.roster.createGroup('Lab', 'user-defined');
    const group = await (
      await through(proxy.url, chain, owner, { receiptTimeoutSeconds: 0.3 })
    ).group(address);
    await proxy.set({ chances: { sendThenTimeOut: 1, indexing: 1 } });
    const error = await group.invite({ path: '/', rights: READ }).catch((error) => error);
    expect(error).toEqual(failure('unconfirmed', error.hash));
    expect((await chain.client.getTransactionReceipt(error)).status).toBe('success');
    expect(
      await (
        await owner.roster.group(address)
      ).can(privateKeyToAddress(error.invitation.privateKey), '/', READ),
    ).toBe(true);
    expect(inspect(error, { depth: null }) + JSON.stringify(error)).not.toContain(
      error.invitation.privateKey,
    );
  });

  test('does not hold up the next transaction if it never lands, and only the same bytes were sent', async () => {
    const sent = [];
    let dropping = true;
    const roster = await connecting(
      ({ method, params }, pass) =>
        method === SEND && dropping
          ? (sent.push(params[0]), Promise.reject(new Error('bad gateway')))
          : pass(),
      { receiptTimeoutSeconds: 1 },
    );
    const before = await groupCount();
    const error = await roster.createGroup('Lost', 'public').catch((error) => error);
    expect([error.code, ...new Set(sent.map((bytes) => keccak256(bytes)))]).toEqual([
      'unconfirmed',
      error.hash,
    ]);
    dropping = false;
    await roster.createGroup('Next', 'public');
    expect(await groupCount()).toBe(before + 1);
  });
});

describe('a wallet that sends by itself', () => {
  async function walletThat(send, options = {}) {
    const { address } = await owner.roster.createGroup('Lab', 'user-defined');
    const asked = [];
    const answer = ({ method, params }, pass) =>
      method.endsWith('_sendTransaction') ? (asked.push(params[0]), send(params[0], method)) : pass();
    const roster = await connecting(answer, { account: owner.address, ...options });
    return { group: await roster.group(address), asked, roster };
  }
  const signAndSend = ({ to, data, gas }) =>
    owner.wallet.sendTransaction({ to, data, gas: BigInt(gas), chain: null });

  test('is followed to its receipt', async () => {
    const { group } = await walletThat(signAndSend);
    await group.addMembers([newKey().address]);
    expect(await group.memberCount()).toBe(2);
  });

  test.each([
    [{ code: -32603, message: 'request timed out' }, 'unconfirmed'],
    [{ code: -32000, message: 'request timed out' }, 'unconfirmed'],
    [{ code: -32000, message: 'User canceled' }, 'node-error'],
    [{ code: 4001, message: 'User rejected the request' }, 'rejected-in-wallet'],
    [{ code: -32000, message: 'insufficient funds for gas' }, 'no-funds'],
  ])('is asked once, and %j is %s', async (refusal, code) => {
    const { group, asked } = await walletThat(() => Promise.reject(refusal));
    await expect(group.createTeam('Ops')).rejects.toEqual(failure(code));
    expect(asked).toHaveLength(1);
  });

  test('is asked by the other method if it lacks the usual one', async () => {
    const { group } = await walletThat((transaction, method) =>
      method === 'wallet_sendTransaction' ? signAndSend(transaction) : Promise.reject({ code: -32601 }),
    );
    await group.addMembers([newKey().address]);
    expect(await group.memberCount()).toBe(2);
  });

  test.each(['nonce too low', 'context deadline exceeded', "Non-200 status code: '503'", 'EOF'])(
    'and then says "%s" does not lose the invitation',
    async (message) => {
      const { group, asked } = await walletThat((transaction) =>
        signAndSend(transaction).then(() => Promise.reject({ code: -32000, message })),
      );
      const error = await group.invite({ path: '/', rights: READ }).catch((error) => error);
      expect([error.code, asked.length]).toEqual(['unconfirmed', 1]);
      expect(await group.can(privateKeyToAddress(error.invitation.privateKey), '/', READ)).toBe(true);
    },
  );

  test('like a Safe, with a hash that never reaches the chain, gives `unconfirmed` and the invitation', async () => {
    const [safe, hash] = [await deployCode(chain, owner, '00'), sha256('0x01')];
    const { group, asked } = await walletThat(() => hash, { account: safe, receiptTimeoutSeconds: 0.3 });
    const direct = await owner.roster.group(group.address);
    await direct.send([
      await direct.calls.addMembers([safe]),
      await direct.calls.grant(safe, { path: '/', rights: READ }),
    ]);
    const error = await group.invite({ path: '/', rights: READ }).catch((error) => error);
    expect(error).toMatchObject({ code: 'unconfirmed', hash });
    expect(asked[0].data).toContain(privateKeyToAddress(error.invitation.privateKey).slice(2).toLowerCase());
  });
});

describe('a relay', () => {
  async function relaying(count, options = {}) {
    const [member, relay] = [newKey(), new Relay()];
    const group = await (await through(proxy.url, chain, owner, options)).createGroup('Lab', 'public');
    await group.addMembers([member.address]);
    const asking = Array.from({ length: count }, () =>
      group.request({ path: '/', operation: READ, origin: 'Kiosk' }),
    );
    const sessions = await Promise.all(asking);
    const answer = async ({ request }) => {
      const body = JSON.stringify(await signApproval(member, request));
      return (
        await relay.fetch(new Request('http://localhost/roster/v1/approvals', { method: 'POST', body }))
      ).status;
    };
    return {
      member,
      outcomes: sessions.map((session) => relay.waitFor(session)),
      answerAll: () => Promise.all(sessions.map(answer)),
    };
  }

  test('loses none of five approvals at once, though every nonce is one behind', async () => {
    const { member, outcomes, answerAll } = await relaying(5);
    await proxy.set({ chances: { staleNonce: 1 } });
    expect(await answerAll()).toEqual(Array(5).fill(200));
    expect((await Promise.all(outcomes)).map(({ signer }) => signer)).toEqual(Array(5).fill(member.address));
  });

  test('says that an outcome is unknown, and still ends its wait when the receipt comes', async () => {
    const { member, outcomes, answerAll } = await relaying(1, { receiptTimeoutSeconds: 1 });
    await proxy.set({ chances: { indexing: 1 } });
    expect(await answerAll()).toEqual([504]);
    await proxy.set({});
    expect(await outcomes[0]).toMatchObject({ signer: member.address, receipt: { status: 'success' } });
  });
});
