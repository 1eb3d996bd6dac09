/** Running a group from the page with no wallet: teams, admins, leads, sharing, guests and names. */

import { privateKeyToAddress } from 'viem/accounts';
import { expect, test } from 'vitest';
import { parseAnyLink, READ, sendJoin, WRITE } from '../../src/library/index.ts';
import { button, field, heading, look, textOf } from '../support/browser.ts';
import { newKey } from '../support/chain.ts';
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
import { installWallet } from '../support/wallet.ts';
import { useWorld } from '../support/world.ts';

const world = useWorld();

async function add(page, name, approver) {
  const person = newKey();
  await button(page, 'Add members').click();
  await field(page, 'Addresses').fill(person.address);
  await field(page, 'Name').fill(name);
  await change(page, 'Add', approver);
  await button(page, `More for ${name}`).waitFor();
  return person;
}

test('an owner appoints an admin, who makes teams, whose lead changes only who is in one', async () => {
  const { group } = await world.team();
  const desk = await world.desktop(group, 'members');
  await button(desk, 'Signing in: off').click();
  await field(desk, 'A sign-in lasts at most').selectOption('8 hours');
  await look(desk, 'sign-in-limit');
  await change(desk, 'Save', world.ownerKey);
  expect(await group.signInLimit()).toBe(8 * 3600);
  const [ada, lea] = [await add(desk, 'Ada', world.ownerKey), await add(desk, 'Lea', world.ownerKey)];
  await choose(desk, 'Ada', 'Teams and role');
  await desk.getByRole('checkbox', { name: /^Admin/ }).check();
  await look(desk, 'role');
  await change(desk, 'Save', world.ownerKey);
  expect(await group.isAdmin(ada.address)).toBe(true);

  const adas = await world.desktop(group, 'teams');
  await signIn(adas, ada);
  await button(adas, 'New team').click();
  await field(adas, 'Name').fill('Leads');
  await field(adas, 'Lea').check();
  await change(adas, 'Create', ada);
  await heading(adas, 'Leads');
  await button(adas, 'New team').click();
  await field(adas, 'Name').fill('leads');
  await press(adas, 'Create');
  await adas.getByText('Another team has that name').waitFor();
  await field(adas, 'Name').fill('Everyone');
  await press(adas, 'Create');
  await adas.getByText("something else than a team's name").waitFor();
  await field(adas, 'Name').fill('Crew');
  await field(adas, 'Led by').selectOption('Team Leads');
  await press(adas, 'Create');
  await heading(adas, 'Scan to approve');
  await look(adas, 'approve-change');
  await adas.keyboard.press('Escape');
  expect(await field(adas, 'Name').inputValue(), 'the form waits with what was typed').toBe('Crew');
  await change(adas, 'Create', ada);
  await heading(adas, 'Crew');

  const leas = await world.desktop(group, 'teams');
  await signIn(leas, lea);
  await expect.poll(() => leas.locator('main').getByRole('button').count()).toBe(1);
  await button(leas, 'Change Crew').click();
  expect(await field(leas, 'Name').count()).toBe(0);
  await field(leas, 'Ada').check();
  await change(leas, 'Save', lea);
  expect([await group.teamsOf(ada.address), await group.teamsOf(lea.address)]).toEqual([[2], [1]]);
  await adas.getByText('1 member, led by Leads').waitFor();
  await look(adas, 'teams');
  await link(adas, 'History').click();
  await expect.poll(() => textOf(adas)).toContain('Ada joined team Crew · by Lea');

  await link(leas, 'Members').click();
  await button(leas, 'Leave the group').click();
  await change(leas, 'Leave', lea);
  expect(await group.isMember(lea.address)).toBe(false);
});

test('a folder is shared from its Share button, and a mistyped one gets a warning', async () => {
  const { group, member } = await world.signedIn({ 'a.txt': 'a' });
  const other = newKey();
  await group.addMembers([other.address]);
  await group.createTeam('Auditors');
  await group.addToTeam(1, [other.address]);
  const desk = await world.desktop(group);
  await button(desk, 'Share').click();
  await field(desk, 'Share with').selectOption('Team Auditors');
  await press(desk, 'Share');
  await approve(desk, world.ownerKey);
  await finished(desk);
  await expect.poll(() => textOf(desk, '.holders')).toContain('Team Auditors read');
  expect(await group.rightsOf(other.address, '/docs/a.txt')).toBe(READ);
  await look(desk, 'share');
  await button(desk, new RegExp(`^Stop sharing with .*${member.address.slice(-4)}`)).click();
  await approve(desk, world.ownerKey);
  await finished(desk);
  await expect.poll(() => group.rightsOf(member.address, '/docs')).toBe(0);
  await press(desk, 'Close');
  await link(desk, 'Who has access?').click();
  await expect.poll(() => textOf(desk)).toMatch(/has read on \/docs through team Auditors/i);
  await look(desk, 'access');

  await link(desk, 'Teams').click();
  await button(desk, 'Grant').first().click();
  await field(desk, 'Folder or file').fill('Dcos');
  await desk.getByText('Did you mean /docs?').waitFor();
  await look(desk, 'mistyped');
  await press(desk, 'Grant');
  await heading(desk, 'Scan to approve');
  expect(await textOf(desk, 'dialog.task')).toContain('Nothing is at /Dcos yet');
});

test('a guest sees what was shared and only the buttons that work', async () => {
  const { group, member, desktop } = await world.signedIn({ 'brief.txt': 'brief', 'private.txt': 'private' });
  const invite = async (path, write) => {
    await link(desktop, 'Members').click();
    await button(desktop, 'Invite a guest').click();
    await field(desktop, 'The guest’s name').fill(write ? 'Wanda' : 'Rita');
    await field(desktop, 'Folder or file').fill(path);
    await field(desktop, 'Write').setChecked(write);
    await press(desktop, 'Create the invitation');
    await approve(desktop, member);
    const guest = await world.device();
    await guest.goto(await dialog(desktop).locator('code').innerText());
    await press(desktop, 'Close');
    return guest;
  };
  const reader = await invite('/docs/brief.txt', false);
  await reader.getByText('brief', { exact: true }).waitFor();
  await reader.keyboard.press('Escape');
  expect(await rows(reader)).toEqual(['brief.txt']);
  expect(await button(reader, /Upload|New folder|Share|Delete|Sign in|wallet/).count()).toBe(0);
  await look(reader, 'guest');
  await button(reader, 'More for brief.txt').click();
  await expect.poll(() => reader.getByRole('menuitem').allInnerTexts()).toEqual(['Download', 'Copy link']);
  expect(
    String((await saved(reader, () => reader.getByRole('menuitem', { name: 'Download' }).click())).bytes),
  ).toBe('brief');
  await (
    await dragIn(reader, onDisk(world.chain.home, { 'x.txt': 'x' }))
  )();
  expect(await reported(reader, 'Nothing was uploaded')).toContain('You may not write there');

  const writer = await invite('/docs/inbox', true);
  await pick(writer, { 'reply.txt': 'reply' });
  await reported(writer, 'Uploaded');
  await expect.poll(() => textOf(writer, 'tbody')).toContain('Wanda Guest');
  await group.setRights([member.address], { path: '/docs', rights: READ });
  await button(writer, 'Upload').waitFor({ state: 'hidden' });
  await button(desktop, 'End the access of guest Wanda').click();
  await change(desktop, 'End it', member);
  await writer.getByText('Your invitation has ended').waitFor();

  await writer.goto(`${world.server.url}/#i1.AAAA`);
  await writer.getByRole('alert').getByText(/link/).waitFor();
});

test('names are shown to the group and to nobody else, beside those that this browser kept', async () => {
  const { group, member } = await world.team();
  const desk = await world.desktop(group, 'members');
  await button(desk, new RegExp(`^Name .*${member.address.slice(-4)}$`)).click();
  await field(desk, 'Name').fill('<i>민준</i>');
  await change(desk, 'Save', world.ownerKey);
  await desk.reload();
  await link(desk, 'History').click();
  await expect.poll(() => textOf(desk)).toContain('<i>민준</i> became a member');

  const other = await world.desktop(group, 'members');
  const kept = JSON.stringify({ [world.owner.address.toLowerCase()]: 'The boss' });
  await other.evaluate((json) => localStorage.setItem('roster.workspace.v1.nicknames', json), kept);
  await other.reload();
  await button(other, 'Name The boss').waitFor();
  expect(await textOf(other)).not.toContain('민준');
  await button(other, 'Show names').click();
  await expect(approve(other, newKey())).rejects.toMatchObject({ reason: 'permission_denied' });
  await approve(other, member);
  await button(other, 'Name <i>민준</i>').waitFor();
  await group.removeMembers([member.address]);
  await button(other, 'Show names').waitFor();
  expect(await textOf(other, 'body')).not.toContain('민준');
});

test('someone who takes a colleague’s name is shown with their address', async () => {
  const { group, member, desktop } = await world.signedIn({ 'a.txt': 'a' });
  await add(await world.desktop(group, 'members'), 'Ada', world.ownerKey);
  await button(desktop, /Signed in$/).click();
  await press(desktop, 'Change my name');
  await field(desktop, 'Name').fill('ADA');
  await press(desktop, 'Save');
  await expect.poll(() => textOf(desktop, 'tbody')).toContain(`ADA ${member.address.slice(0, 6)}…`);
});

test('a lost key is replaced by address, with the same grants', async () => {
  const { group, member } = await world.team();
  const fresh = newKey().address;
  const desk = await world.desktop(group, 'members');
  await button(desk, new RegExp(`^More for .*${member.address.slice(-4)}$`)).click();
  await desk.getByRole('menuitem', { name: 'Replace a lost key' }).click();
  await field(desk, 'The new key’s address').fill(fresh);
  await look(desk, 'lost-key');
  await change(desk, 'Replace the key', world.ownerKey);
  expect([await group.rightsOf(fresh, '/docs'), await group.isMember(member.address)]).toEqual([
    READ | WRITE,
    false,
  ]);
});

test('a request to join can be dismissed, and a link that got out can be ended', async () => {
  const { group } = await world.team();
  const desk = await world.desktop(group, 'members');
  await button(desk, 'Add members').click();
  await button(desk, 'Get a link to join').click();
  await approve(desk, world.ownerKey);
  await finished(desk);
  const { offer } = parseAnyLink(await dialog(desk).locator('code').innerText());
  await press(desk, 'Close');
  const stranger = newKey();
  const ask = () => sendJoin(stranger, offer, { name: 'Eve', sessionAuth: world.owner.roster.sessionAuth });
  await ask();
  await button(desk, 'Dismiss Eve').click();
  await button(desk, 'Dismiss Eve').waitFor({ state: 'hidden' });
  expect(await group.isMember(stranger.address)).toBe(false);

  await ask();
  await button(desk, 'Dismiss Eve').waitFor();
  await button(desk, 'Add members').click();
  await press(desk, 'End all links to join');
  await desk.getByText('Every link has ended').waitFor();
  await button(desk, 'Dismiss Eve').waitFor({ state: 'hidden' });
  await expect(ask()).rejects.toMatchObject({ code: 'site-refused' });
});

test('a wallet pays for a change that the relayer will not', async () => {
  const { group } = await world.team();
  const desk = await world.device();
  await installWallet(desk, world.chain, world.owner);
  const error = { code: 'over_budget', message: 'The budget is used up.' };
  await desk.route('**/batches', (route) => route.fulfill({ status: 429, json: { error } }));
  await desk.goto(`${world.server.url}/#/${group.address}/teams`);
  await button(desk, 'Connect a wallet').click();
  await press(desk, 'Test Wallet');
  await button(desk, 'New team').click();
  await field(desk, 'Name').fill('Ops');
  await press(desk, 'Create');
  await heading(desk, 'Ops');
  expect(await group.teams()).toMatchObject([{ name: 'Ops' }]);
});

test('an invitation’s link is not lost with a page that was unloaded during the approval', async () => {
  const { group, member } = await world.team();
  const page = await world.desktop(group);
  await page.route(/\/status\?after/, () => {});
  await button(page, 'Share').click();
  await field(page, 'Share with').selectOption('A guest, by link');
  await press(page, 'Create the invitation');
  await approve(page, member);
  await page.reload();
  await button(page, 'Show the link').click();
  const { invitation } = parseAnyLink(await dialog(page).locator('code').innerText());
  expect(await group.rightsOf(privateKeyToAddress(invitation.privateKey), '/docs')).toBe(READ);
  await press(page, 'Close');
  await button(page, 'Show the link').waitFor({ state: 'hidden' });
});
