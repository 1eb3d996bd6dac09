// `roster node --data-dir` under kill -9.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { privateKeyToAccount } from 'viem/accounts';

import { CHAIN_ID, DEV_KEY, STRANGER, rpc, scratch, startNode } from './support.js';

const account = privateKeyToAccount(DEV_KEY);

test('every transaction that had a receipt is there after kill -9', async (t) => {
  const directory = scratch(t);
  const receipts = [];
  for (let round = 0; round < 8; round++) {
    const { url, kill } = await startNode(t, '--data-dir', directory);
    for (const receipt of receipts) {
      assert.deepEqual(await rpc(url, 'eth_getTransactionReceipt', receipt.transactionHash), receipt);
    }
    const first = Number(await rpc(url, 'eth_getTransactionCount', account.address));
    assert.equal(Number(await rpc(url, 'eth_getBalance', STRANGER)), first, 'no transfer is half done');

    const transfer = { chainId: CHAIN_ID, to: STRANGER, value: 1n, gas: 200_000n, maxFeePerGas: 10n ** 9n };
    const signing = Array.from({ length: 40 }, (_, index) =>
      account.signTransaction({ ...transfer, nonce: first + index, data: `0x${'ab'.repeat(5000)}` }),
    );
    // Each is sent once the one before is accepted, and the node dies while the stream is flowing.
    const fatal = receipts.length + round + 1;
    const fetching = [];
    const keep = (receipt) => receipts.push(receipt) === fatal && kill();
    for (const raw of await Promise.all(signing)) {
      const hash = await rpc(url, 'eth_sendRawTransaction', raw).catch(() => null);
      if (!hash) break;
      fetching.push(rpc(url, 'eth_getTransactionReceipt', hash).then(keep, () => null));
    }
    await Promise.all(fetching);
    assert.ok(receipts.length >= fatal);
  }
});
