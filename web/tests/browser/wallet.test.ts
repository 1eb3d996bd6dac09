/** What a browser wallet adds: approving without a phone, and running a group. */

import { sha256, toBytes } from 'viem';
import { expect, test } from 'vitest';
import { READ, WRITE } from '../../src/library/index.ts';
import { button, field, heading, look, readQrCode, textOf } from '../support/browser.ts';
import { newKey } from '../support/chain.ts';
import { choose, dragIn, onDisk, press } from '../support/page.ts';
import { installWallet } from '../support/wallet.ts';
import { startUpload, useWorld } from '../support/world.ts';

const world = useWorld();

async function connected(person, place = '') {
  const desktop = await world.device();
  const wallet = await installWallet(desktop, world.chain, person);
  await desktop.goto(`${world.server.url}/#/${place}`);
  await button(desktop, 'Connect a wallet').click();
  await look(desktop, 'wallets');
  await button(desktop, 'Test Wallet').click();
  await desktop.locator('aside').getByTitle(person.address).waitFor();
  await desktop.locator('dialog').first().waitFor({ state: 'detached' });
  return { desktop, wallet };
}

async function submit(desktop, label) {
  await press(desktop, label);
  await desktop.locator('dialog').first().waitFor({ state: 'detached' });
}

async function createGroup(desktop, name, type) {
  await desktop.locator('.group-switch').click();
  await look(desktop, 'groups');
  await desktop.getByRole('dialog').getByRole('button', { name: 'Create a group' }).click();
  await field(desktop, 'Name').fill(name);
  await desktop.getByRole('radio', { name: new RegExp(`^${type}`, 'i') }).check();
  await field(desktop, 'Every member may read and write everything').uncheck();
  await look(desktop, 'create-group');
  await submit(desktop, 'Create');
  return world.owner.roster.group(/0x\w+/.exec(desktop.url())[0]);
}

test('a wallet approves an upload, stays connected after a reload, and may say no', async () => {
  const { group } = await world.team();
  const desktop = await world.device();
  const wallet = await installWallet(desktop, world.chain, world.owner);
  await desktop.goto(`${world.server.url}/#/${group.address}`);
  await startUpload(desktop, 'a.txt', 'a');

  await button(desktop, 'Approve with Test Wallet').click();
  await heading(desktop, 'Uploaded');

  await desktop.reload();
  await desktop.locator('aside').getByTitle(world.owner.address).waitFor();
  wallet.rejecting = true;
  await button(desktop, 'Delete a.txt').click();
  await button(desktop, 'Approve with Test Wallet').click();
  await desktop.getByText('The request was rejected in the wallet.').waitFor();
  expect(await group.contentOf('/a.txt')).toBe(sha256(toBytes('a')));
});

test('a wallet approves every part of a drop that is too large for one transaction', async () => {
  const { group } = await world.team();
  const { desktop } = await connected(world.owner, group.address);
  await heading(desktop, 'No files yet');
  // Long paths fill a transaction with few files.
  const folder = Array(4).fill('x'.repeat(240)).join('/');
  const names = Array.from({ length: 90 }, (_, index) => `${folder}/${index}`);
  await (
    await dragIn(desktop, onDisk(world.chain.home, Object.fromEntries(names.map((name) => [name, name]))))
  )();
  await button(desktop, 'I understand, upload').click();
  const before = await world.chain.client.getBlockNumber({ cacheTime: 0 });
  await button(desktop, 'Approve with Test Wallet').click();
  await desktop.getByText('90 files stored.').waitFor();
  expect(await world.chain.client.getBlockNumber({ cacheTime: 0 })).toBe(before + 2n);
  expect(await group.contentOf(`/${names[89]}`)).toBe(sha256(toBytes(names[89])));
});

test('an owner creates a group, adds a member, grants, sees why, revokes and removes', async () => {
  const member = newKey().address;
  const { desktop } = await connected(world.owner);
  const group = await createGroup(desktop, '새 그룹', 'owner-defined');
  expect([group.name, group.type]).toEqual(['새 그룹', 'owner-defined']);

  await button(desktop, 'Add members').click();
  await field(desktop, 'Addresses').fill(`${member}\n0x1234`);
  await button(desktop, 'Add').click();
  await desktop.getByText('"0x1234" is not an address').waitFor();
  await field(desktop, 'Addresses').fill(member);
  await submit(desktop, 'Add');

  await button(desktop, 'Grant').click();
  await field(desktop, 'Folder or file').fill('papers\\2027/');
  await field(desktop, 'Write').check();
  await field(desktop, 'Expires after').selectOption('30 days');
  await submit(desktop, 'Grant');
  expect(await group.rightsOf(member, '/papers/2027/a')).toBe(READ | WRITE);

  await desktop.getByRole('link', { name: 'Access' }).click();
  await field(desktop, 'Folder or file').fill('/papers/2027/a');
  await button(desktop, 'Look up').click();
  await expect.poll(() => textOf(desktop)).toMatch(/was granted read and write on \/papers\/2027 until/i);

  await desktop.getByRole('link', { name: 'Members' }).click();
  await button(desktop, 'Revoke the grant on /papers/2027').click();
  await submit(desktop, 'Revoke');
  expect(await group.rightsOf(member, '/papers/2027/a')).toBe(0);
  await choose(desktop, `${member.slice(0, 6)}…${member.slice(-4)}`, 'Remove');
  await submit(desktop, 'Remove');
  expect(await group.isMember(member)).toBe(false);
});

test('shared rights are granted, and the group is handed to the wallet’s next account', async () => {
  const heir = await world.chain.funded();
  const { desktop, wallet } = await connected(world.owner);
  const group = await createGroup(desktop, 'Club', 'anonymous');
  await button(desktop, 'Grant').click();
  await submit(desktop, 'Grant');
  await button(desktop, 'Hand the group over').click();
  await field(desktop, 'The next owner').fill(heir.address);
  await submit(desktop, 'Nominate');

  await wallet.switchTo(heir);
  await button(desktop, 'Accept').click();
  await submit(desktop, 'Accept');
  expect([await group.owner(), await group.rightsOf(world.owner.address, '/')]).toEqual([heir.address, READ]);
});

test('a member invites a guest by QR code, within their own rights, and ends it again', async () => {
  const sponsor = await world.chain.funded();
  const { group } = await world.team('Lab', sponsor);
  const { desktop } = await connected(sponsor, `${group.address}/members`);
  await button(desktop, 'Invite a guest').click();
  await button(desktop, 'Create the invitation').click();
  await desktop.getByText('you do not hold that right yourself').waitFor();
  await field(desktop, 'Folder or file').fill('/docs');
  await button(desktop, 'Create the invitation').click();
  await heading(desktop, 'The invitation is ready');

  const guest = await world.device();
  await guest.goto(await readQrCode(desktop));
  await expect.poll(() => textOf(guest)).toMatch(/shared \/docs with you, to read/);

  await button(desktop, 'Close').click();
  await button(desktop, /^End the access of guest/).click();
  await submit(desktop, 'End it');
  await guest.getByText('Your invitation has ended').waitFor();
});

test('a group that the server does not host says how to host it', async () => {
  const { desktop } = await connected(await world.chain.funded());
  const group = await createGroup(desktop, 'Elsewhere', 'public');
  await heading(desktop, 'This workspace does not host the group yet');
  expect((await textOf(desktop)).toLowerCase()).toContain(
    `roster serve --group ${group.address.toLowerCase()}`,
  );
});
