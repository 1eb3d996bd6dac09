/** A team's first day, with nothing but phones: no wallet, no ether and no passphrase. Every code is really scanned. */

import { sha256, toBytes } from 'viem';
import { expect, test } from 'vitest';
import { READ, WRITE } from '../../src/library/index.ts';
import { button, field, heading, look, PHONE, qrCode, readQrCode, textOf } from '../support/browser.ts';
import {
  approve,
  change,
  choose,
  dialog,
  dragIn,
  finished,
  link,
  onDisk,
  pick,
  press,
  reported,
  rows,
  saved,
  signIn,
} from '../support/page.ts';
import { Phone } from '../support/phone.ts';
import { unzip } from '../support/samples.ts';
import { useWorld } from '../support/world.ts';

const world = useWorld();

test('from nothing to a team that works, loses a key and goes on', { timeout: 600_000 }, async () => {
  // One command, and one scan by the first owner.
  const server = await world.serve('acme', '--new-group', 'Acme');
  const newPhone = () => Phone.open({ ...world, server });
  const group = await world.owner.roster.group(server.printed.newGroup);
  const [desk, annsPhone] = [await world.device(), await newPhone()];
  await desk.goto(server.url);
  await heading(desk, 'This group is waiting for its owner');
  await look(desk, 'unclaimed');
  await annsPhone.open(server.printed.claimLink);
  const ann = await annsPhone.claim('Ann');
  await heading(desk, 'No files yet');
  expect(await group.owner()).toBe(ann);
  await look(desk, 'new-group');

  // One scan signs in, and a folder of 30 files then takes one drag.
  await button(desk, 'Sign in').click();
  await annsPhone.scan(desk);
  await look(desk, 'sign-in');
  await annsPhone.approve();
  await button(desk, 'Ann Signed in').waitFor();
  await finished(desk);
  const touches = annsPhone.touches;
  const report = Object.fromEntries(
    Array.from({ length: 30 }, (_, n) => [
      `Report/${n < 27 ? '' : 'figures/'}part ${n + 1}.txt`,
      `text ${n}`,
    ]),
  );
  await (
    await dragIn(desk, onDisk(world.chain.home, report))
  )();
  await heading(desk, 'File names and history are public for good');
  await look(desk, 'first-upload');
  await press(desk, 'I understand, upload');
  await heading(desk, 'Uploaded');
  await link(desk, 'Report').waitFor();
  await look(desk, 'uploaded');
  expect(await reported(desk, 'Uploaded')).toContain('30 files stored');
  for (const [name, text] of Object.entries(report))
    expect(await group.contentOf(`/${name}`)).toBe(sha256(toBytes(text)));
  const zip = await saved(desk, () => button(desk, 'Download Report').click());
  expect(zip.name).toBe('Report.zip');
  expect(unzip(zip.bytes)).toEqual(
    Object.fromEntries(Object.entries(report).map(([name, text]) => [name.slice('Report/'.length), text])),
  );
  expect(annsPhone.touches).toBe(touches);

  // A colleague opens a link, gives a name and touches the sensor. The admin scans once.
  await link(desk, 'Teams').click();
  await button(desk, 'New team').click();
  await field(desk, 'Name').fill('Design');
  await look(desk, 'new-team');
  await change(desk, 'Create', annsPhone);
  await heading(desk, 'Design');
  await link(desk, 'Members').click();
  await button(desk, 'Add members').click();
  const joinLink = await readQrCode(desk);
  await look(desk, 'add-members');
  await press(desk, 'Close');
  const bensPhone = await newPhone();
  await bensPhone.open(joinLink);
  const ben = await bensPhone.join('Ben 민준');
  await button(desk, 'Let in Ben 민준').waitFor();
  await look(desk, 'asking-to-join');
  await button(desk, 'Let in Ben 민준').click();
  await field(desk, 'Design').check();
  await look(desk, 'let-in');
  await change(desk, 'Let them in', annsPhone);
  await heading(bensPhone.page, 'You are a member');
  expect(await group.teamsOf(ben)).toEqual([1]);

  // On his phone, the page does not ask to be scanned.
  const mobile = await bensPhone.page.context().newPage();
  await mobile.goto(server.url);
  await button(mobile, 'Sign in').click();
  const here = await link(mobile, 'Approve on this device').getAttribute('href');
  expect(await qrCode(mobile).count()).toBe(0);
  await look(mobile, 'phone-sign-in');
  await bensPhone.open(here);
  await bensPhone.approve();
  await mobile.bringToFront();
  await button(mobile, 'Ben 민준 Signed in').waitFor();
  await link(mobile, 'Report').click();
  await pick(mobile, { 'ben.txt': 'by Ben' });
  await heading(mobile, 'Uploaded');
  await look(mobile, 'phone-files');
  await reported(mobile, 'Uploaded');

  for (const view of ['Members', 'Teams', 'Files']) {
    await link(mobile, view).click();
    await look(mobile, `phone-view-${view}`);
  }
  await link(mobile, 'Report').click();

  // He invites a guest with one approval, and the guest opens the link and is in that folder.
  await choose(mobile, 'figures', 'Share');
  await field(mobile, 'The guest’s name').fill('Gus');
  await look(mobile, 'phone-share');
  await press(mobile, 'Create the invitation');
  await bensPhone.open(await link(mobile, 'Approve on this device').getAttribute('href'));
  await bensPhone.approve();
  await mobile.bringToFront();
  await heading(mobile, 'The invitation is ready');
  await look(mobile, 'phone-invitation');
  const guest = await world.device(PHONE);
  await guest.goto(await dialog(mobile).locator('code').innerText());
  await expect.poll(() => rows(guest)).toEqual(['part 28.txt', 'part 29.txt', 'part 30.txt']);
  expect(await textOf(guest)).toContain('Ben 민준 shared /Report/figures with you, to read until');
  expect(guest.url()).not.toContain('#i1.');
  await look(guest, 'phone-guest');
  await button(guest, 'part 28.txt').click();
  await guest.getByText('text 27').waitFor();
  await look(guest, 'phone-preview');

  // Ben loses his phone. His new one takes its place in one step.
  const newKey = await newPhone();
  await newKey.open(joinLink);
  const benAgain = await newKey.join('Ben 민준');
  await button(desk, 'Let in Ben 민준').click();
  await desk.getByText('A member already has this name').waitFor();
  await field(desk, 'This is').selectOption('A new key for Ben 민준');
  await look(desk, 'replace-key');
  await change(desk, 'Replace the key', annsPhone);
  expect([
    await group.isMember(ben),
    await group.teamsOf(benAgain),
    await group.rightsOf(benAgain, '/Report'),
  ]).toEqual([false, [1], READ | WRITE]);
  await guest.reload();
  await guest.getByText('Your invitation has ended').waitFor();

  const bensDesk = await world.device();
  await bensDesk.goto(server.url);
  await signIn(bensDesk, newKey);
  await pick(bensDesk, { 'again.txt': 'by Ben again' });
  await reported(bensDesk, 'Uploaded');
  await desk.emulateMedia({ colorScheme: 'dark' });
  await look(desk, 'members');
  await link(desk, 'Contributions').click();
  await expect
    .poll(() => textOf(desk, 'table'))
    .toMatch(/Ann 94% 30 30 30 Ben 민준 6% 2 1 \d of which by Gus Guest 0 1 \d$/);
  await look(desk, 'contributions');
  await link(desk, 'History').click();
  await expect
    .poll(() => textOf(desk))
    .toContain('Gus , guest of Ben 민준 , read /Report/figures/part 28.txt');
  expect(await textOf(desk)).toContain('The old key of Ben 민준 was removed · by Ann');
  await look(desk, 'history');
  await field(desk, 'Member').fill('ben 민준');
  await field(desk, 'Operation').selectOption('Writes');
  await button(desk, 'Filter').click();
  await expect
    .poll(() => desk.getByRole('list', { name: 'Events' }).getByRole('button').allInnerTexts())
    .toEqual(['/again.txt', '/Report/ben.txt']);

  // The phone ends the sign-in, and with it go the names.
  await annsPhone.endSignIn();
  await link(desk, 'Files').click();
  await desk.getByText('Your sign-in has ended').waitFor();
  expect(await textOf(desk, 'body')).not.toMatch(/Ann|Ben/);
  await saved(desk, async () => {
    await button(desk, 'Download again.txt').click();
    await approve(desk, annsPhone);
  });
  for (const address of [ann, ben, benAgain])
    expect(await world.chain.client.getBalance({ address })).toBe(0n);
});
