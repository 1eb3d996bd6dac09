/** Files go up and down without signing in, so that each piece of work takes its own approval. */

import { createHash } from 'node:crypto';
import type { Page } from 'playwright-core';
import { sha256, toBytes } from 'viem';
import { expect, test } from 'vitest';
import { NO_CONTENT, WRITE } from '../../src/library/index.ts';
import { button, heading, look, textOf } from '../support/browser.ts';
import {
  approve,
  complete,
  dragIn,
  link,
  onDisk,
  pick,
  reported,
  saved,
  type Approver,
} from '../support/page.ts';
import { Phone } from '../support/phone.ts';
import { startUpload, upload, useWorld } from '../support/world.ts';

const world = useWorld();

async function atWork(name?: string) {
  const { group, member } = await world.team(name);
  return { group, member, desktop: await world.desktop(group) };
}

function download(desktop: Page, approver: Approver, control: string) {
  return saved(desktop, async () => {
    await button(desktop, control).click();
    await complete(desktop, approver, 'Downloaded');
  });
}

test('a member without ether uploads a file and downloads the same bytes', async () => {
  const { group, member, desktop } = await atWork();
  const phone = await Phone.open(world, { key: member.key });
  // More than one piece of the hasher, and no two pieces alike.
  const bytes = createHash('shake256', { outputLength: 9_000_001 }).update('seed').digest();
  await heading(desktop, 'This folder is empty');

  await startUpload(desktop, 'data.bin', bytes);
  await phone.scan(desktop);
  await look(desktop, 'approval');
  await heading(phone.page, 'Upload a new file?');
  expect(await phone.text()).toMatch(
    new RegExp(
      `File /docs/data.bin .* Group Lab .* Asked by ${world.server.url} Time left \\d+:\\d\\d .*Decline`,
    ),
  );
  await phone.pressApprove();
  await phone.page.getByText('It is recorded on chain').waitFor();
  await heading(desktop, 'Uploaded');
  await look(desktop, 'uploaded');
  await button(desktop, 'Done').click();

  expect(await group.contentOf('/docs/data.bin')).toBe(sha256(bytes));
  const copy = await download(desktop, phone, 'Download data.bin');
  expect([copy.name, sha256(copy.bytes)]).toEqual(['data.bin', sha256(bytes)]);
  expect(await world.chain.client.getBalance(member)).toBe(0n);
});

test('an earlier version can be downloaded, also after the file is deleted', async () => {
  const { group, member, desktop } = await atWork();
  await upload(desktop, member, 'plan.md', 'first');
  await upload(desktop, member, 'plan.md', '');
  await desktop.getByText('2 versions').waitFor();
  await pick(desktop, { 'plan.md': '' });
  await reported(desktop, 'Already up to date');

  await button(desktop, 'Delete plan.md').click();
  await complete(desktop, member, 'Deleted');
  await heading(desktop, 'This folder is empty');
  expect(await group.contentOf('/docs/plan.md')).toBe(NO_CONTENT);

  await link(desktop, 'History').click();
  await button(desktop, '/docs/plan.md').first().click();
  expect(String((await download(desktop, member, 'Download version 1')).bytes)).toBe('first');
});

test('a drop that is too large for one transaction still takes one scan', async () => {
  const { group, member, desktop } = await atWork();
  const phone = await Phone.open(world, { key: member.key });
  await heading(desktop, 'This folder is empty');
  const names = ['a.txt', ...Array.from({ length: 700 }, (_, index) => `notes/${index}.txt`)];
  const drop = await dragIn(
    desktop,
    onDisk(world.chain.home, Object.fromEntries(names.map((name) => [name, name]))),
  );
  await desktop.getByText('Drop to upload to /docs').waitFor();
  await drop();
  await button(desktop, 'I understand, upload').click();

  const before = phone.touches;
  await phone.scan(desktop);
  await heading(phone.page, 'Upload 701 new files?');
  expect(await phone.text()).toMatch(/This takes \d transactions/);
  await phone.approve();
  await desktop.getByText('701 files stored.').waitFor();
  await phone.page.getByText('It is recorded on chain').waitFor();
  expect(phone.touches - before).toBe(1);
  for (const name of ['a.txt', 'notes/0.txt', 'notes/699.txt'])
    expect(await group.contentOf(`/docs/${name}`)).toBe(sha256(toBytes(name)));
});

test('whoever edits a file that someone else has changed since is told, and can keep both', async () => {
  const { group, member, desktop } = await atWork();
  await upload(desktop, member, 'plan.md', 'original');
  const colleague = await world.desktop(group);
  await download(colleague, world.ownerKey, 'Download plan.md');
  await upload(colleague, world.ownerKey, 'plan.md', 'theirs');
  await desktop.getByText('2 versions').waitFor();

  await startUpload(desktop, 'plan.md', 'mine');
  await expect(approve(desktop, member)).rejects.toMatchObject({ reason: 'conflict' });
  await heading(desktop, 'Someone else changed this file');
  await button(desktop, 'Keep both').click();
  await complete(desktop, member, 'Uploaded');
  expect(await group.contentOf('/docs/plan.md')).toBe(sha256(toBytes('theirs')));
  expect(await group.contentOf('/docs/plan (2).md')).toBe(sha256(toBytes('mine')));
});

test('a change made while the code is on the screen is not overwritten unasked', async () => {
  const { group, member, desktop } = await atWork();
  const phone = await Phone.open(world, { key: member.key });
  await startUpload(desktop, 'plan.md', 'mine');
  await phone.scan(desktop);
  await group.recordWork({ path: '/docs/plan.md', operation: WRITE, contentHash: sha256('0x01') });
  await phone.pressApprove();
  await heading(desktop, 'Someone else changed this file');
  await desktop.getByText('Recorded elsewhere').waitFor();
  expect(await button(desktop, 'Download plan.md').count()).toBe(0);

  await button(desktop, 'Replace theirs').click();
  await complete(desktop, phone, 'Uploaded');
  expect(await group.contentOf('/docs/plan.md')).toBe(sha256(toBytes('mine')));
});

test('a folder and its subfolder in Hebrew keep their order', async () => {
  const { group } = await world.team();
  await group.recordWork({ path: '/כספים/שכר', operation: WRITE, contentHash: sha256('0x01') });
  const desktop = await world.desktop(group, 'history');
  const left = async (name) => (await desktop.getByText(name, { exact: true }).boundingBox()).x;
  expect(await left('כספים')).toBeLessThan(await left('שכר'));
});

test('names with HTML, quotes and Korean stay text everywhere', async () => {
  const groupName = `<img src=x onerror=alert(1)> "연구실" 'A'`;
  const fileName = `<script>alert("보고서")<script> 'a' & #1 100%.html`;
  const { group, member, desktop } = await atWork(groupName);
  const phone = await Phone.open(world, { key: member.key });

  // A Mac gives Korean names decomposed.
  await startUpload(desktop, fileName.normalize('NFD'), '<script>alert(2)</script>');
  await phone.scan(desktop);
  await heading(phone.page, 'Upload a new file?');
  expect(await phone.text()).toContain(`File /docs/${fileName}`);
  expect(await phone.text()).toContain(`Group ${groupName}`);
  await phone.pressApprove();
  await heading(desktop, 'Uploaded');
  await button(desktop, 'Done').click();

  expect(await group.contentOf(`/docs/${fileName}`)).not.toBe(NO_CONTENT);
  expect(await desktop.title()).toBe(`${groupName} · Roster`);
  expect(await textOf(desktop, 'aside')).toContain(groupName);
  const copy = await download(desktop, phone, `Download ${fileName}`);
  expect([copy.name, String(copy.bytes)]).toEqual([
    expect.stringContaining('보고서'),
    '<script>alert(2)</script>',
  ]);

  await link(desktop, 'History').click();
  await expect.poll(() => textOf(desktop)).toContain(`wrote /docs/${fileName}`);
  await button(desktop, `/docs/${fileName}`).first().click();
  await desktop.getByRole('dialog').getByRole('link', { name: 'Who has access?' }).click();
  await expect.poll(() => textOf(desktop)).toContain(`2 accounts with rights on /docs/${fileName}`);
  for (const page of [desktop, phone.page])
    expect(await page.locator('img[src="x"], body script').count()).toBe(0);
});
