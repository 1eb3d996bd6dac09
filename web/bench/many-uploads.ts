/** A signed-in browser stores and records a dropped folder of small files. Run by `npm run bench`. */

import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { loadavg } from 'node:os';
import { sha256 } from 'viem';
import { expect, test } from 'vitest';
import { dragIn, onDisk, reported } from '../tests/support/page.ts';
import { useWorld } from '../tests/support/world.ts';

const FILES = Number(process.env.ROSTER_BENCH_FILES ?? 1000);
const FILE_BYTES = 1024;
const ROUNDS = 3;
const world = useWorld();

/** The dev chain charges no L1 fee, so all of it is execution and calldata. */
async function gasSince(block: bigint) {
  const { client } = world.chain;
  const head = await client.getBlockNumber({ cacheTime: 0 });
  let gas = 0n;
  for (let blockNumber = block + 1n; blockNumber <= head; blockNumber++)
    for (const hash of (await client.getBlock({ blockNumber })).transactions)
      gas += (await client.getTransactionReceipt({ hash })).gasUsed;
  return Number(gas);
}

/** Only Linux tells another process's peak. */
function peakMegabytes(pid: number) {
  const [, kibibytes] = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'));
  return (Number(kibibytes) * 1024) / 1e6;
}

async function round() {
  // The first file gets the notice about public names out of the way.
  const { group, desktop } = await world.signedIn({ 'first.txt': 'first' });
  const files = Object.fromEntries(
    Array.from({ length: FILES }, (_, index) => [`notes/note ${index + 1}.txt`, randomBytes(FILE_BYTES)]),
  );
  const drop = await dragIn(desktop, onDisk(world.chain.home, files));
  const block = await world.chain.client.getBlockNumber({ cacheTime: 0 });
  desktop.setDefaultTimeout(600_000);

  const start = performance.now();
  await drop();
  const report = await reported(desktop, 'Uploaded');
  const seconds = (performance.now() - start) / 1000;

  expect(report).toContain(`${FILES.toLocaleString('en')} files stored`);
  const listing = await (await fetch(`${world.server.url}/roster/v1/groups/${group.address}/files`)).json();
  const stored = new Map(listing.files.map(({ path, hash, size }) => [path, [hash, size]]));
  for (const [name, bytes] of Object.entries(files))
    expect(stored.get(`/docs/${name}`)).toEqual([sha256(bytes), FILE_BYTES]);
  await desktop.context().close();
  return { seconds, gas: Math.round((await gasSince(block)) / FILES) };
}

test(`${FILES} uploads`, { timeout: 1_800_000 }, async () => {
  const rounds = [];
  while (rounds.length < ROUNDS) rounds.push(await round());
  const times = rounds.map(({ seconds }) => seconds).sort((one, other) => one - other);
  const [seconds, gas] = [times[ROUNDS >> 1], Math.max(...rounds.map(({ gas }) => gas))];
  const megabytes = peakMegabytes(world.server.pid);
  console.log(`${FILES} files of ${FILE_BYTES} bytes, ${ROUNDS} rounds, at load ${loadavg()[0].toFixed(1)}:`);
  console.log(`  from the drop to "Uploaded": ${times.map((time) => time.toFixed(1)).join(', ')} s`);
  console.log(`  gas for each file: ${gas}\n  the server's peak memory: ${megabytes.toFixed(0)} MB`);
  expect.soft(seconds, 'median seconds').toBeLessThan(10);
  expect.soft(gas, 'gas for each file').toBeLessThanOrEqual(32_000);
  expect.soft(megabytes, 'megabytes').toBeLessThan(200);
});
