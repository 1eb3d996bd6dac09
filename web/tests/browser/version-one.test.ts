/** A version 1 group does in the page all that it could, and says why not for what is new. */

import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { sha256, toBytes } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import { expect, onTestFinished, test } from 'vitest';
import { NO_CONTENT, READ } from '../../src/library/index.ts';
import { button, field, heading, look, readQrCode, textOf } from '../support/browser.ts';
import { newKey, versionOneFixture } from '../support/chain.ts';
import { approve, choose, complete, dialog, link, pick, press, rows, saved } from '../support/page.ts';
import { Phone } from '../support/phone.ts';
import { roster, startRoster, WEB } from '../support/processes.ts';
import { unzip } from '../support/samples.ts';
import { installWallet } from '../support/wallet.ts';
import { useWorld } from '../support/world.ts';

const world = useWorld({ version: 1 });

test('each file takes its own scan of the old kind of link, and a move says why it cannot be', async () => {
  const { group, member } = await world.team();
  const [desk, phone] = [await world.desktop(group), await Phone.open(world, { key: member.key })];
  await pick(desk, { 'a.txt': 'a', 'b.txt': 'b' });
  await press(desk, 'I understand, upload');
  expect(await phone.scan(desk)).toContain('#a1.');
  await phone.approve();
  await heading(desk, /1 of 2 done/);
  await complete(desk, member, 'Uploaded');
  expect(await group.contentOf('/docs/b.txt')).toBe(sha256(toBytes('b')));
  expect(await button(desk, 'Sign in').count()).toBe(0);

  await field(desk, 'Select all').check();
  const zip = await saved(desk, async () => {
    await button(desk, 'Download').click();
    await approve(desk, member);
    await heading(desk, /1 of 2 done/);
    await complete(desk, member, 'Downloaded');
  });
  expect(unzip(zip.bytes)).toEqual({ 'a.txt': 'a', 'b.txt': 'b' });
  await button(desk, 'Delete a.txt').click();
  await complete(desk, member, 'Deleted');
  expect(await group.contentOf('/docs/a.txt')).toBe(NO_CONTENT);

  await choose(desk, 'b.txt', 'Rename');
  await dialog(desk)
    .getByText(/version 1 of the contracts.*move it to a new group/)
    .waitFor();
  await press(desk, 'Close');
  await link(desk, 'Teams').click();
  await desk.getByText('which has no teams').waitFor();
  await look(desk, 'version-one');
});

test('a wallet runs it, and its guest works from a link', async () => {
  const { group } = await world.team();
  const newcomer = newKey().address;
  const desk = await world.device();
  await installWallet(desk, world.chain, world.owner);
  await desk.goto(`${world.server.url}/#/${group.address}/members`);
  const submit = async (label) => {
    await press(desk, label);
    await dialog(desk).waitFor({ state: 'hidden' });
  };
  await button(desk, 'Add members').click();
  await press(desk, 'Test Wallet');
  await field(desk, 'Addresses').fill(newcomer);
  await submit('Add');
  await desk
    .getByRole('listitem')
    .filter({ hasText: newcomer.slice(-4) })
    .getByRole('button', { name: 'Grant' })
    .click();
  await submit('Grant');
  expect(await group.rightsOf(newcomer, '/x')).toBe(READ);
  await button(desk, new RegExp(`^Name .*${newcomer.slice(-4)}$`)).click();
  await field(desk, 'Name').fill('Nina');
  await press(desk, 'Save');
  await button(desk, 'Show names').click();
  await button(desk, 'Approve with Test Wallet').click();
  await choose(desk, 'Nina', 'Remove');
  await submit('Remove');
  expect(await group.isMember(newcomer)).toBe(false);

  await button(desk, 'Invite a guest').click();
  await field(desk, 'Write').check();
  await press(desk, 'Create the invitation');
  const guest = await world.device();
  await guest.goto(await readQrCode(desk));
  await pick(guest, { 'a.txt': 'a', 'b.txt': 'b' });
  await press(guest, 'I understand, upload');
  await expect.poll(() => rows(guest)).toEqual(['a.txt', 'b.txt']);
});

test('what the first release stored opens under its old addresses', async () => {
  const { groups, accounts } = versionOneFixture('contents');
  const home = join(world.chain.home, 'old');
  cpSync(join(WEB, '../fixtures/v1/data'), home, { recursive: true });
  const node = await startRoster(['node', '--port', '0', '--data-dir', join(home, 'chain')], {
    ROSTER_HOME: home,
  });
  onTestFinished(node.kill);
  const settings = { ROSTER_HOME: home, ROSTER_RPC_URL: node.url };
  await roster(['keepalive'], settings);
  const server = await startRoster(
    ['serve', '--port', '0', '--pages', join(WEB, 'dist'), '--group', groups.userDefined.address],
    settings,
  );
  onTestFinished(server.kill);

  const desk = await world.desktop(groups.userDefined, 'files?path=/docs', server);
  await button(desk, 'plan.md').click();
  const first = await saved(desk, async () => {
    await button(desk, 'Download version 1').click();
    await complete(desk, privateKeyToAccount(accounts.bob.key), 'Downloaded');
  });
  expect(String(first.bytes)).toBe(groups.userDefined.files['/docs/plan.md'][0].text);
  for (const [place, words] of [
    ['history', 'deleted /docs/draft.txt'],
    ['contributions', 'of which by'],
    ['members', 'has read and write on /docs/review'],
    ['access?path=/docs', 'with rights on /docs'],
  ]) {
    await desk.goto(`${server.url}/#/${groups.userDefined.address}/${place}`);
    await expect.poll(() => textOf(desk)).toContain(words);
  }
});
