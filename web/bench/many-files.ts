/** Times the workspace page on a group with 10,000 files in one folder, really recorded on a node. Run by `npm run bench`. */

import { loadavg } from 'node:os';
import { encodeFunctionData, sha256, toBytes } from 'viem';
import { test } from 'vitest';
import { NO_CONTENT, userGroupAbi, WRITE } from '../src/library/index.ts';
import { useWorld } from '../tests/support/world.ts';

const FILES = Number(process.env.ROSTER_BENCH_FILES ?? 10_000);
const ROUNDS = 5;
const world = useWorld();

async function recordFiles(group) {
  const { wallet, roster } = world.owner;
  const firstNonce = await world.chain.client.getTransactionCount(wallet.account);
  for (let index = 0; index < FILES; index++) {
    const path = `/scan ${index + 1}.png`;
    const data = encodeFunctionData({
      abi: userGroupAbi,
      functionName: 'recordWork',
      args: [path, WRITE, sha256(toBytes(path)), NO_CONTENT],
    });
    const transaction = {
      chainId: roster.chainId,
      to: group.address,
      data,
      nonce: firstNonce + index,
      gas: 300_000n,
      gasPrice: 10n ** 8n,
    };
    await wallet.sendRawTransaction({
      serializedTransaction: await wallet.account.signTransaction(transaction),
    });
  }
}

/** Runs in the page, so that the driver's own delays are not counted. Each time ends when the result is painted. */
async function timeSteps(wanted) {
  const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const until = async (firstName, start = performance.now()) => {
    while (document.querySelector('tbody .entry')?.textContent !== firstName) await frame();
    await frame();
    return performance.now() - start;
  };
  const open = await until('scan 1.png', 0);
  document.querySelector('.pager button:last-child').click();
  const nextPage = await until('scan 101.png');
  const box = document.querySelector('[type=search]');
  box.value = String(wanted);
  box.dispatchEvent(new Event('input'));
  const search = await until(`/scan ${wanted}.png`);
  box.value = '';
  box.dispatchEvent(new Event('input'));
  return { open, nextPage, search, clearSearch: await until('scan 1.png') };
}

test(`${FILES} files`, { timeout: 1_800_000 }, async () => {
  const { group } = await world.team();
  await recordFiles(group);
  // The server's first answer includes building its index, which is not the page's time.
  await fetch(`${world.server.url}/roster/v1/groups/${group.address}/files`);

  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) {
    const desktop = await world.desktop(group, 'files');
    rounds.push(await desktop.evaluate(timeSteps, FILES - 1));
    await desktop.context().close();
  }
  const median = (step) => Math.round(rounds.map((times) => times[step]).sort((a, b) => a - b)[ROUNDS >> 1]);
  console.log(`Median of ${ROUNDS}, at load ${loadavg()[0].toFixed(1)}:`);
  for (const step of Object.keys(rounds[0])) console.log(`  ${step}: ${median(step)} ms`);
});
