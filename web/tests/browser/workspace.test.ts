/** The workspace page for a newcomer, by keyboard, on a phone, with many files and with no server. */

import { expect, test } from 'vitest';
import { WRITE } from '../../src/library/index.ts';
import {
  button,
  field,
  heading,
  look,
  overflowsSideways,
  PHONE,
  readQrCode,
  textOf,
} from '../support/browser.ts';
import { approvalLink, link, pick } from '../support/page.ts';
import { startUpload, useWorld } from '../support/world.ts';

const world = useWorld();
const HASH = `0x${'ab'.repeat(32)}`;

test('a newcomer with no wallet and no phone signs in, uploads and runs the sample group, on the pages in the binary', async () => {
  const sample = await world.serve('sample', '--sample');
  const desktop = await world.device();
  await desktop.goto(sample.url);
  const approveHere = async () => {
    const [popup] = await Promise.all([desktop.waitForEvent('popup'), approvalLink(desktop).click()]);
    await button(popup, 'Approve').click();
  };
  await button(desktop, 'Sign in').click();
  await approveHere();
  await desktop.locator('aside').getByText('Signed in', { exact: true }).waitFor();
  await pick(desktop, { 'hello.txt': 'hello' });
  await button(desktop, 'hello.txt').or(button(desktop, 'I understand, upload')).waitFor();
  if (await button(desktop, 'I understand, upload').count())
    await button(desktop, 'I understand, upload').click();
  await button(desktop, 'hello.txt').waitFor();

  await link(desktop, 'Members').click();
  await button(desktop, 'Invite a guest').click();
  await button(desktop, 'Create the invitation').click();
  await approveHere();
  await heading(desktop, 'The invitation is ready');
  expect(await readQrCode(desktop)).toContain(`${sample.url}/#i1.`);
});

test('the keyboard alone opens a folder and a file, and gets the focus back', async () => {
  const { group } = await world.team();
  await group.recordWork({ path: '/docs/a.txt', operation: WRITE, contentHash: HASH });
  const desktop = await world.desktop(group, 'files');
  const focused = () => desktop.evaluate(() => document.activeElement.textContent);
  const tabTo = async (text) => {
    await desktop.getByText(text, { exact: true }).waitFor();
    for (let presses = 0; presses < 40 && (await focused()) !== text; presses++)
      await desktop.keyboard.press('Tab');
    await desktop.keyboard.press('Enter');
  };
  await tabTo('docs');
  await tabTo('a.txt');
  await desktop.getByText('not stored here').waitFor();
  await desktop.keyboard.press('Escape');
  await expect.poll(focused).toBe('a.txt');
  await desktop.keyboard.press('Enter');
  await desktop.getByRole('dialog').waitFor();
});

test('every view and the QR dialog fit a phone’s width, long names too', async () => {
  const { group, member } = await world.team('W'.repeat(64));
  const path = `/${'W'.repeat(200)}`;
  await group.recordWork({ path, operation: WRITE, contentHash: HASH });
  await group.setRights([member.address], { path, rights: WRITE });
  const phone = await world.device(PHONE);
  await phone.goto(`${world.server.url}/#/${group.address}`);
  for (const view of ['History', 'Contributions', 'Members', 'Teams', 'Access', 'Files']) {
    await phone.getByRole('link', { name: view, exact: true }).click();
    await heading(phone, view);
    await phone.getByText('Loading').waitFor({ state: 'hidden' });
    expect(await overflowsSideways(phone), view).toBe(false);
  }
  await startUpload(phone, 'a.txt', 'a');
  await phone.getByText('My key is on another device').click();
  expect(await readQrCode(phone)).toContain('#b1.');
  await look(phone, 'approval-on-a-phone');
});

test('history is filtered, and its older pages follow on', async () => {
  const { group } = await world.team();
  await group.recordWork({ path: '/docs/a', operation: WRITE, contentHash: HASH });
  await group.recordWork({ path: '/docs-old/b', operation: WRITE, contentHash: HASH });
  await group.addMembers(
    Array.from({ length: 110 }, (_, index) => `0x${String(index + 1).padStart(40, '0')}`),
  );
  const desktop = await world.desktop(group, 'history');
  const events = desktop.getByRole('list', { name: 'Events' }).getByRole('listitem');
  await button(desktop, 'Show older').click();
  await expect.poll(() => events.count()).toBe(116);

  await field(desktop, 'Folder').fill('docs');
  await field(desktop, 'Operation').selectOption('Writes');
  await button(desktop, 'Filter').click();
  await expect.poll(() => events.allInnerTexts()).toEqual([expect.stringContaining('/docs/a')]);
});

test('of 10,000 files a page at a time is drawn, and the search finds any of them', async () => {
  const { group, member } = await world.team();
  const files = Array.from({ length: 10_000 }, (_, index) => ({
    path: `/scan ${index + 1}.png`,
    hash: HASH,
    size: index,
    time: index,
    versions: 1,
    actor: member.address,
    member: member.address,
  }));
  const desktop = await world.device();
  await desktop.route(/\/groups\/\w+\/files/, (route) => route.fulfill({ json: { files } }));
  await desktop.goto(`${world.server.url}/#/${group.address}`);
  await button(desktop, 'Next').click();
  await desktop.getByText('101–200 of 10,000').waitFor();
  expect(await desktop.locator('tbody tr').count()).toBe(100);
  await field(desktop, 'Search files').fill('9876');
  await expect.poll(() => desktop.locator('tbody .entry').allInnerTexts()).toEqual(['/scan 9876.png']);
});

test('an unknown group and a server that is away are told, and the page recovers by itself', async () => {
  const { group } = await world.team();
  const desktop = await world.desktop({ address: world.owner.address });
  await heading(desktop, 'Could not load the group');

  await desktop.goto(`${world.server.url}/#/${group.address}`);
  await heading(desktop, 'No files yet');
  await desktop.context().setOffline(true);
  await expect
    .poll(() => textOf(desktop))
    .toContain('This may be out of date. The workspace server cannot be reached.');
  await group.recordWork({ path: '/meanwhile.txt', operation: WRITE, contentHash: HASH });
  await desktop.context().setOffline(false);
  await button(desktop, 'meanwhile.txt').waitFor();
  expect(await textOf(desktop)).not.toContain('out of date');
});

test('while the server reads a group’s history the page shows how far it is, and then goes on by itself', async () => {
  const { group } = await world.team();
  const desktop = await world.device();
  await desktop.route(/\/groups\/0x\w+$/, async (route) => {
    const json = await (await route.fetch()).json();
    await route.fulfill({ json: { ...json, sync: { done: 30, total: 120 } } });
  });
  await desktop.goto(`${world.server.url}/#/${group.address}`);
  await expect.poll(() => textOf(desktop)).toMatch(/Reading the group’s history.* 25%/);
  await look(desktop, 'syncing');
  await desktop.unrouteAll({ behavior: 'wait' });
  await heading(desktop, 'No files yet');

  await button(desktop, 'Set up your phone').click();
  expect(await readQrCode(desktop)).toBe(`${world.server.url}/authenticator/`);
  await look(desktop, 'set-up-phone');
});
