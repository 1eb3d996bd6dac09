/** Files go up and down with approvals from a phone, which reads each code off the desktop's screen. */

import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sha256, toBytes } from 'viem';
import { expect, test } from 'vitest';
import { NO_CONTENT, WRITE } from '../../src/library/index.ts';
import { button, heading, textOf } from '../support/browser.ts';
import { approve, complete, download, scan, startUpload, upload, useWorld } from '../support/world.ts';

const world = useWorld();

async function atWork(name?: string) {
  const { group, member } = await world.team(name);
  return { group, member, desktop: await world.desktop(group), phone: await world.phone(member.key) };
}

test('a member without ether uploads a file and downloads the same bytes', async () => {
  const { group, member, desktop, phone } = await atWork();
  // More than one piece of the hasher, and no two pieces alike.
  const bytes = createHash('shake256', { outputLength: 9_000_001 }).update('seed').digest();
  await heading(desktop, 'This folder is empty');

  await startUpload(desktop, 'data.bin', bytes);
  await scan(desktop, phone);
  await heading(phone, 'Upload a new file?');
  expect(await textOf(phone)).toMatch(
    new RegExp(
      `File /docs/data.bin .* Group Lab .* Asked by ${world.server.url} Time left \\d+:\\d\\d .*Decline`,
    ),
  );
  await approve(phone);
  await heading(phone, 'Approved');
  await heading(desktop, 'Uploaded');
  await button(desktop, 'Done').click();

  expect(await group.contentOf('/docs/data.bin')).toBe(sha256(bytes));
  const saved = await download(desktop, phone, 'Download data.bin');
  expect([saved.name, sha256(saved.bytes)]).toEqual(['data.bin', sha256(bytes)]);
  expect(await world.chain.client.getBalance(member)).toBe(0n);
});

test('an earlier version can be downloaded, also after the file is deleted', async () => {
  const { group, desktop, phone } = await atWork();
  await upload(desktop, phone, 'plan.md', 'first');
  await upload(desktop, phone, 'plan.md', '');
  await desktop.getByText('2 versions').waitFor();
  await startUpload(desktop, 'plan.md', '');
  await heading(desktop, 'Already up to date');
  await button(desktop, 'Done').click();

  await button(desktop, 'Delete plan.md').click();
  await complete(desktop, phone, 'Deleted');
  await heading(desktop, 'This folder is empty');
  expect(await group.contentOf('/docs/plan.md')).toBe(NO_CONTENT);

  await desktop.getByRole('link', { name: 'History' }).click();
  await button(desktop, '/docs/plan.md').first().click();
  expect(String((await download(desktop, phone, 'Download version 1')).bytes)).toBe('first');
});

test('a dropped file and folder are approved one after another, and the dialog moves on by itself', async () => {
  const { group, desktop, phone } = await atWork();
  await heading(desktop, 'This folder is empty');
  const [file, folder] = [join(world.chain.home, 'a.txt'), join(world.chain.home, 'notes')];
  mkdirSync(folder);
  writeFileSync(file, 'a.txt');
  writeFileSync(join(folder, 'b.txt'), 'notes/b.txt');
  const devtools = await desktop.context().newCDPSession(desktop);
  const data = { items: [], files: [file, folder], dragOperationsMask: 1 };
  const drag = (type) => devtools.send('Input.dispatchDragEvent', { type, x: 600, y: 500, data });
  await drag('dragEnter');
  await drag('dragOver');
  await desktop.getByText('Drop to upload to /docs').waitFor();
  await drag('drop');

  await scan(desktop, phone);
  await approve(phone);
  await heading(desktop, 'Upload b.txt · 2 of 2');
  await complete(desktop, phone, 'Uploaded');
  for (const name of ['a.txt', 'notes/b.txt'])
    expect(await group.contentOf(`/docs/${name}`)).toBe(sha256(toBytes(name)));
});

test('whoever edits a file that someone else has changed since is told, and can keep both', async () => {
  const { group, desktop, phone } = await atWork();
  await upload(desktop, phone, 'plan.md', 'original');
  const colleague = await world.desktop(group);
  await button(colleague, 'plan.md').waitFor();
  await upload(colleague, phone, 'plan.md', 'theirs');
  await desktop.getByText('2 versions').waitFor();

  await startUpload(desktop, 'plan.md', 'mine');
  await heading(desktop, 'Someone else changed this file');
  await button(desktop, 'Keep both').click();
  await complete(desktop, phone, 'Uploaded');
  expect(await group.contentOf('/docs/plan.md')).toBe(sha256(toBytes('theirs')));
  expect(await group.contentOf('/docs/plan (2).md')).toBe(sha256(toBytes('mine')));
});

test('a change made while the code is on the screen is not overwritten unasked', async () => {
  const { group, desktop, phone } = await atWork();
  await startUpload(desktop, 'plan.md', 'mine');
  await scan(desktop, phone);
  await group.recordWork({ path: '/docs/plan.md', operation: WRITE, contentHash: sha256('0x01') });
  await approve(phone);
  await heading(desktop, 'Someone else changed this file');
  await desktop.getByText('Recorded elsewhere').waitFor();
  expect(await button(desktop, 'Download plan.md').count()).toBe(0);

  await button(desktop, 'Replace theirs').click();
  await complete(desktop, phone, 'Uploaded');
  expect(await group.contentOf('/docs/plan.md')).toBe(sha256(toBytes('mine')));
});

test('names with HTML, quotes and Korean stay text everywhere', async () => {
  const groupName = `<img src=x onerror=alert(1)> "연구실" 'A'`;
  const fileName = `<script>alert("보고서")<script> 'a' & #1 100%.html`;
  const { group, desktop, phone } = await atWork(groupName);

  // A Mac gives Korean names decomposed.
  await startUpload(desktop, fileName.normalize('NFD'), '<script>alert(2)</script>');
  await scan(desktop, phone);
  await heading(phone, 'Upload a new file?');
  expect(await textOf(phone)).toContain(`File /docs/${fileName}`);
  expect(await textOf(phone)).toContain(`Group ${groupName}`);
  await approve(phone);
  await heading(desktop, 'Uploaded');
  await button(desktop, 'Done').click();

  expect(await group.contentOf(`/docs/${fileName}`)).not.toBe(NO_CONTENT);
  expect(await desktop.title()).toBe(`${groupName} · Roster`);
  expect(await textOf(desktop, 'aside')).toContain(groupName);
  const saved = await download(desktop, phone, `Download ${fileName}`);
  expect([saved.name, String(saved.bytes)]).toEqual([
    expect.stringContaining('보고서'),
    '<script>alert(2)</script>',
  ]);

  await desktop.getByRole('link', { name: 'History' }).click();
  await expect.poll(() => textOf(desktop)).toContain(`wrote /docs/${fileName}`);
  await button(desktop, `/docs/${fileName}`).first().click();
  await desktop.getByRole('link', { name: 'Who has access?' }).click();
  await expect.poll(() => textOf(desktop)).toContain(`2 accounts with rights on /docs/${fileName}`);
  for (const page of [desktop, phone])
    expect(await page.locator('img[src="x"], body script').count()).toBe(0);
});
