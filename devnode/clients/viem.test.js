// viem, unchanged, against `roster node`.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';

import * as viem from 'viem';
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts';

import { CHAIN_ID, DEV_KEY, REGISTER, REVERTER, STRANGER, inRepository, startNode, word } from './support.js';

async function connect(t) {
  const { url } = await startNode(t);
  const chain = viem.defineChain({
    id: CHAIN_ID,
    name: 'dev',
    nativeCurrency: { name: 'Ether', symbol: 'ETH', decimals: 18 },
    rpcUrls: { default: { http: [url] } },
  });
  const transport = viem.http(url, { batch: true, timeout: 60_000 });
  const client = viem
    .createWalletClient({ chain, transport, account: privateKeyToAccount(DEV_KEY), pollingInterval: 20 })
    .extend(viem.publicActions)
    .extend(viem.testActions({ mode: 'hardhat' }));
  const send = async (request) =>
    client.waitForTransactionReceipt({ hash: await client.sendTransaction(request) });
  const deploy = async (data) => (await send({ data })).contractAddress;
  return { client, send, deploy };
}

const causedBy = (kind) => (error) => error.walk((cause) => cause instanceof kind) !== null;

test('every kind of transaction is sent and read back', async (t) => {
  const { client, send, deploy } = await connect(t);
  const to = await deploy(REGISTER);
  const account = privateKeyToAccount(generatePrivateKey());
  const kinds = {
    legacy: {},
    eip2930: { accessList: [{ address: to, storageKeys: [word(0)] }] },
    eip1559: {},
    eip7702: { authorizationList: [await client.signAuthorization({ account, contractAddress: to })] },
  };
  for (const [type, fields] of Object.entries(kinds)) {
    const receipt = await send({ type, to, data: word(1), ...fields });
    assert.deepEqual([receipt.status, receipt.type, receipt.logs.length], ['success', type, 1]);
    const block = await client.getBlock({ blockHash: receipt.blockHash, includeTransactions: true });
    const sent = await client.getTransaction({ hash: receipt.transactionHash });
    assert.deepEqual(block.transactions, [sent]);
    assert.deepEqual([sent.type, sent.input, block.gasUsed], [type, word(1), receipt.gasUsed]);
  }
  assert.equal(await client.getCode({ address: account.address }), `0xef0100${to.slice(2)}`);
});

test('logs, filters and calls at past blocks', async (t) => {
  const { client, send, deploy } = await connect(t);
  const address = await deploy(REGISTER);
  const event = viem.parseAbiItem('event Ping()');
  const filter = await client.createEventFilter({ address, event });
  const blocks = await client.createBlockFilter();
  const first = await send({ to: address, data: word(1) });
  const ping = await send({ to: address, data: viem.toEventSelector(event) });

  const hashes = (logs) => logs.map((log) => log.transactionHash);
  assert.deepEqual(hashes(await client.getLogs({ address, fromBlock: 0n })), hashes([first, ping]));
  assert.deepEqual(
    hashes(await client.getLogs({ fromBlock: 0n, toBlock: first.blockNumber })),
    hashes([first]),
  );
  assert.deepEqual(hashes(await client.getLogs({ event, fromBlock: 0n })), hashes([ping]));
  assert.deepEqual(hashes(await client.getFilterChanges({ filter })), hashes([ping]));
  assert.deepEqual(await client.getFilterChanges({ filter: blocks }), [first.blockHash, ping.blockHash]);
  assert.equal(await client.uninstallFilter({ filter }), true);

  const past = await Promise.all([1n, 2n].map((blockNumber) => client.call({ to: address, blockNumber })));
  assert.deepEqual(past, [{ data: word(0) }, { data: word(1) }]);
});

test('a Stylus program is deployed, activated and called', async (t) => {
  const { client, deploy } = await connect(t);
  const steps = readFileSync(inRepository('devnode/tests/nitro/transcript.jsonl'), 'utf8').trim().split('\n');
  const echo = steps.map((line) => JSON.parse(line)).find((step) => step.name === 'deploy echo');
  const to = await deploy(viem.parseTransaction(echo.params[0]).data);
  await assert.rejects(client.call({ to }), /program not activated/);
  await client.writeContract({
    address: viem.toHex(0x71, { size: 20 }),
    abi: viem.parseAbi(['function activateProgram(address) payable returns (uint16, uint256)']),
    functionName: 'activateProgram',
    args: [to],
    value: viem.parseEther('0.001'),
  });
  assert.deepEqual(await client.call({ to, data: '0x07' }), { data: '0x07' });
});

test('errors are recognised for what they are', async (t) => {
  const { client, send, deploy } = await connect(t);
  const address = await deploy(REVERTER);
  await assert.rejects(send({ to: STRANGER, nonce: 0 }), causedBy(viem.NonceTooLowError));
  await assert.rejects(send({ to: STRANGER, nonce: 9 }), causedBy(viem.NonceTooHighError));
  await assert.rejects(send({ to: STRANGER, value: 10n ** 30n }), causedBy(viem.InsufficientFundsError));
  await assert.rejects(send({ to: STRANGER, gas: 20_000n }), causedBy(viem.IntrinsicGasTooLowError));
  const foreign = { chainId: 1, to: STRANGER, gas: 21_000n, maxFeePerGas: 10n ** 9n, nonce: 1 };
  const serializedTransaction = await client.account.signTransaction(foreign);
  await assert.rejects(client.sendRawTransaction({ serializedTransaction }), /invalid chain id/);

  // The contract reverts with its input, which reads as Solidity's Panic error.
  const abi = viem.parseAbi(['function Panic(uint256 code)']);
  await assert.rejects(
    client.simulateContract({ address, abi, functionName: 'Panic', args: [1n] }),
    (error) => error.cause.data.errorName === 'Panic' && error.cause.data.args[0] === 1n,
  );
});

test('fees are estimated, and time moves', async (t) => {
  const { client } = await connect(t);
  assert.equal((await client.estimateFeesPerGas()).maxPriorityFeePerGas, 0n);
  const history = await client.getFeeHistory({ blockCount: 5, rewardPercentiles: [50] });
  assert.deepEqual([history.baseFeePerGas, history.reward], [[10n ** 8n, 10n ** 8n], [[0n]]]);

  const before = await client.getBlock();
  await client.increaseTime({ seconds: 3600 });
  await client.request({ method: 'evm_mine' });
  assert.ok((await client.getBlock()).timestamp >= before.timestamp + 3600n);
});
