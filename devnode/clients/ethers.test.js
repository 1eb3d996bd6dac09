// ethers, unchanged, against `roster node`. It batches its requests by default.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { AbiCoder, JsonRpcProvider, NonceManager, Transaction, Wallet, concat } from 'ethers';

import { CHAIN_ID, DEV_KEY, REGISTER, REVERTER, STRANGER, startNode, word } from './support.js';

async function connect(t) {
  const { url } = await startNode(t);
  // As on any chain that mines at once, the 250 ms cache of ethers would hand out a used nonce.
  const provider = new JsonRpcProvider(url, undefined, { cacheTimeout: -1, pollingInterval: 20 });
  t.after(() => provider.destroy());
  const wallet = new Wallet(DEV_KEY, provider);
  const send = async (request) => (await wallet.sendTransaction(request)).wait();
  const deploy = async (data) => (await send({ data })).contractAddress;
  return { provider, wallet, send, deploy };
}

test('every kind of transaction is sent, and its signature read back', async (t) => {
  const { provider, wallet, send, deploy } = await connect(t);
  assert.equal((await provider.getNetwork()).chainId, BigInt(CHAIN_ID));
  const to = await deploy(REGISTER);
  const account = Wallet.createRandom(provider);
  for (const fields of [
    { type: 0 },
    { type: 1, accessList: [{ address: to, storageKeys: [word(0)] }] },
    { type: 2 },
    { type: 4, authorizationList: [await account.authorize({ address: to })] },
  ]) {
    const receipt = await send({ to, data: word(1), ...fields });
    assert.deepEqual(
      [receipt.status, receipt.type, receipt.fee],
      [1, fields.type, receipt.gasUsed * 10n ** 8n],
    );
    const [mined] = (await provider.getBlock(receipt.blockNumber, true)).prefetchedTransactions;
    const rebuilt = Transaction.from(mined);
    assert.deepEqual([rebuilt.hash, rebuilt.from], [receipt.hash, wallet.address]);
  }
  await send({ to: account.address, data: word(5) });
  assert.equal(await provider.getStorage(account.address, 0), word(5));
});

test('a transaction that names no chain is accepted', async (t) => {
  const { provider, wallet } = await connect(t);
  const raw = await wallet.signTransaction({
    type: 0,
    chainId: 0,
    to: STRANGER,
    value: 1,
    gasLimit: 21_000,
    gasPrice: 1e9,
  });
  await (await provider.broadcastTransaction(raw)).wait();
  assert.equal(await provider.getBalance(STRANGER), 1n);
});

test('logs are found and watched, and past blocks are called', async (t) => {
  const { provider, wallet, deploy } = await connect(t);
  const address = await deploy(REGISTER);
  const watched = new Promise((resolve) => provider.once({ address, topics: [word(9)] }, resolve));
  const sender = new NonceManager(wallet);
  await Promise.all([2, 3, 4].map((value) => sender.sendTransaction({ to: address, data: word(value) })));

  const found = await provider.getLogs({ address, fromBlock: 3, topics: [[word(2), word(4)]] });
  assert.deepEqual(
    found.map((log) => log.blockNumber),
    [4],
  );
  const past = await Promise.all([2, 3].map((blockTag) => provider.call({ to: address, blockTag })));
  assert.deepEqual(past, [word(2), word(3)]);

  // The filter is installed in the background, so the event is repeated until it has been seen.
  let log;
  watched.then((seen) => (log = seen));
  while (!log) await sender.sendTransaction({ to: address, data: word(9) });
  assert.deepEqual([...log.topics], [word(9)]);
});

test('errors are recognised for what they are', async (t) => {
  const { provider, wallet, send, deploy } = await connect(t);
  const to = await deploy(REVERTER);
  await assert.rejects(send({ to: STRANGER, nonce: 0 }), { code: 'NONCE_EXPIRED' });
  await assert.rejects(send({ to: STRANGER, value: 10n ** 30n }), { code: 'INSUFFICIENT_FUNDS' });
  await assert.rejects(send({ to: STRANGER, value: 10n ** 30n, gasLimit: 21_000 }), {
    code: 'INSUFFICIENT_FUNDS',
  });
  const foreign = await wallet.signTransaction({
    chainId: 1,
    to: STRANGER,
    gasLimit: 21_000,
    maxFeePerGas: 1e9,
  });
  await assert.rejects(provider.broadcastTransaction(foreign), /invalid chain id/);

  const data = concat(['0x08c379a0', AbiCoder.defaultAbiCoder().encode(['string'], ['not today'])]);
  await assert.rejects(wallet.estimateGas({ to, data }), { code: 'CALL_EXCEPTION', reason: 'not today' });
  await assert.rejects(send({ to, data, gasLimit: 50_000 }), (error) => error.receipt.status === 0);
});
