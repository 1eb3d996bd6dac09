/** A day's work behind a provider that lags, drops and repeats, on a chain whose L1 fee dwarfs execution. */

import { sha256, toBytes } from 'viem';
import { expect, onTestFinished, test } from 'vitest';
import { button, field } from '../support/browser.ts';
import { choose, pick, press, reported, rows, saved } from '../support/page.ts';
import { seeds, startProxy } from '../support/proxy.ts';
import { unzip } from '../support/samples.ts';
import { useWorld } from '../support/world.ts';

const world = useWorld({ l1Price: 50_000_000_000n });

test.each(seeds(1))('it ends as on a perfect node, and nothing is recorded twice (seed %i)', async (seed) => {
  const proxy = await startProxy(world.chain.url);
  onTestFinished(proxy.stop);
  const server = await world.serve(`hosted-${seed}`, '--rpc-url', proxy.url);
  await proxy.hosted(seed);
  const { group, desktop } = await world.signedIn({ a: '1', b: '2' }, server);
  await pick(desktop, { a: '3' });
  await reported(desktop, 'Uploaded');
  await desktop.getByText('2 versions').waitFor();
  await choose(desktop, 'b', 'Rename');
  await field(desktop, 'Name').fill('c');
  await press(desktop, 'Rename');
  await expect.poll(() => rows(desktop)).toEqual(['a', 'c']);
  await field(desktop, 'Select all').check();
  const zip = await saved(desktop, () => button(desktop, 'Download').click());

  expect(unzip(zip.bytes)).toEqual({ a: '3', c: '2' });
  expect(await group.contentOf('/docs/c')).toBe(sha256(toBytes('2')));
  const work = (await group.history()).filter(({ eventName }) => eventName === 'WorkRecorded');
  expect(work, 'three uploads, the three records of a move, and two reads').toHaveLength(8);
});
