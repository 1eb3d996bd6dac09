/** A signed-in member's work with files, as in a file manager. */

import { setTimeout } from 'node:timers/promises';
import { sha256, toBytes } from 'viem';
import { expect, test } from 'vitest';
import { NO_CONTENT, READ, WRITE } from '../../src/library/index.ts';
import { button, field, heading, look, textOf } from '../support/browser.ts';
import { newKey } from '../support/chain.ts';
import {
  approve,
  choose,
  complete,
  dialog,
  dragIn,
  link,
  onDisk,
  pick,
  press,
  reported,
  rows,
  saved,
  signIn,
} from '../support/page.ts';
import { pdf, picture, unzip } from '../support/samples.ts';
import { useWorld } from '../support/world.ts';

const world = useWorld();
const hash = (text: string) => sha256(toBytes(text));

async function upload(page, files) {
  await pick(page, files);
  await reported(page, 'Uploaded');
}

test('pictures, text and PDF open at one click, and nothing in them runs', async () => {
  const attack = '<script>alert(localStorage.length)</script><img src=x onerror=alert(1)>';
  const { desktop } = await world.signedIn({
    'photo.png': picture(640, 400),
    'page.html': attack,
    'logo.svg': `<svg xmlns="http://www.w3.org/2000/svg" width="90" height="60" onload="alert(1)"><script>alert(2)</script><rect width="90" height="60"/></svg>`,
    'report.pdf': pdf('Quarterly report', 'The second page'),
    'fake.pdf': attack,
    'fake.png': attack,
    'data.bin': 'x',
  });
  const open = async (name, check) => {
    await button(desktop, name).click();
    await check();
    await desktop.keyboard.press('Escape');
  };
  const image = (name) => dialog(desktop).getByRole('img', { name });
  await open('photo.png', async () => {
    await expect.poll(() => image('photo.png').evaluate((img) => img.naturalWidth)).toBe(640);
    await look(desktop, 'preview-image');
    expect((await saved(desktop, () => press(desktop, 'Download'))).bytes).toEqual(picture(640, 400));
  });
  await open('page.html', async () => expect(await textOf(desktop, 'pre')).toBe(attack));
  await open('logo.svg', async () => {
    await expect.poll(() => image('logo.svg').evaluate((img) => img.naturalWidth)).toBe(90);
    expect(await image('logo.svg').getAttribute('src'), 'it has no origin').toMatch(/^data:/);
  });
  await open('report.pdf', async () => {
    await desktop.getByText('Quarterly report').waitFor({ state: 'attached' });
    const corner = (canvas) => [...canvas.getContext('2d').getImageData(5, 5, 1, 1).data];
    expect(await desktop.locator('canvas').evaluate(corner)).toEqual([0, 0, 255, 255]);
    await look(desktop, 'preview-pdf');
    await press(desktop, 'Next');
    await desktop.getByText('The second page').waitFor({ state: 'attached' });
  });
  await open('fake.pdf', () => desktop.getByText('could not be read as a PDF').waitFor());
  await open('fake.png', () => desktop.getByText('could not be read as a picture').waitFor());
  await open('data.bin', () => heading(desktop, 'No preview'));
  expect(desktop.frames()).toHaveLength(1);

  await link(desktop, 'History').click();
  await expect.poll(async () => (await textOf(desktop)).match(/ read \/docs/g)).toHaveLength(6);
});

test('a file is renamed, moved and restored with its versions, and its link follows it', async () => {
  const { group, member, desktop } = await world.signedIn({ 'plan.md': 'first', 'other.md': 'other' });
  await upload(desktop, { 'plan.md': 'second' });
  await desktop.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await button(desktop, 'More for plan.md').click();
  await look(desktop, 'row-menu');
  await desktop.getByRole('menuitem', { name: 'Copy link' }).click();
  await reported(desktop, 'Link copied');
  const address = await desktop.evaluate(() => navigator.clipboard.readText());

  await choose(desktop, 'plan.md', 'Rename');
  await desktop.keyboard.type('other');
  await press(desktop, 'Rename');
  await desktop.getByText('There is already a file /docs/other.md').waitFor();
  await look(desktop, 'rename');
  await field(desktop, 'Name').fill('roadmap.md');
  await press(desktop, 'Rename');
  await reported(desktop, 'Renamed');
  await choose(desktop, 'roadmap.md', 'Move');
  await press(desktop, 'Up');
  await look(desktop, 'move');
  await press(desktop, 'Move here');
  await desktop.getByText('You may not move /docs/roadmap.md to /roadmap.md').waitFor();
  await press(desktop, 'docs');
  await field(desktop, 'Into a new folder there (optional)').fill('2027');
  await press(desktop, 'Move here');
  await reported(desktop, 'Moved');
  await desktop.getByRole('row', { name: /other\.md/ }).dragTo(link(desktop, '2027'));
  await reported(desktop, 'Moved');
  await group.setRights([member.address], { path: '/docs/2027', rights: READ });
  await choose(desktop, '2027', 'Rename');
  await desktop.getByText('will stay with the old name').waitFor();
  await field(desktop, 'Name').fill('2028');
  await press(desktop, 'Rename');
  await reported(desktop, 'Renamed');
  await expect.poll(() => rows(desktop)).toEqual(['2028']);

  await desktop.goto(address);
  await link(desktop, '/docs/2028/roadmap.md').click();
  await desktop.getByText('second', { exact: true }).waitFor();
  await look(desktop, 'versions');
  await button(desktop, 'Restore version 1').click();
  await dialog(desktop).getByText('Version 3').waitFor();
  expect([await group.contentOf('/docs/2028/roadmap.md'), await group.contentOf('/docs/plan.md')]).toEqual([
    hash('first'),
    NO_CONTENT,
  ]);

  await desktop.keyboard.press('Escape');
  await link(desktop, 'Contributions').click();
  await expect
    .poll(() => textOf(desktop), { message: 'three uploads and a restore' })
    .toContain('Changes 4 ');
  await link(desktop, 'History').click();
  await expect.poll(() => textOf(desktop)).toContain('moved /docs/plan.md to /docs/roadmap.md');
});

test('on a slow line, work is reported only once the rows show it', async () => {
  const { desktop } = await world.signedIn({ a: '1', b: '2' });
  await desktop.route(/\/groups\//, async (route) => {
    await setTimeout(300);
    await route.continue();
  });
  await choose(desktop, 'a', 'Rename');
  await field(desktop, 'Name').fill('c');
  await press(desktop, 'Rename');
  await heading(desktop, 'Renamed');
  expect(await rows(desktop)).toEqual(['b', 'c']);
  await button(desktop, 'Delete b').click();
  await heading(desktop, 'Deleted');
  expect(await rows(desktop)).toEqual(['c']);
});

test('files that are picked while a move is being prepared go up too', async () => {
  const { desktop } = await world.signedIn({ a: '1' });
  const held = [];
  await desktop.route(/\/files\?/, (route) => held.push(route), { times: 1 });
  await desktop.locator('tbody tr').dragTo(desktop.locator('[data-folder="/docs"]'));
  await expect.poll(() => held.length).toBe(1);
  await upload(desktop, { b: '2' });
  expect(await rows(desktop)).toEqual(['a', 'b']);
});

test('a list that takes longer to come than the group takes to change is shown all the same', async () => {
  const { group, desktop } = await world.signedIn({ a: '1' });
  const held = [];
  await desktop.route(/\/files\?/, async (route) => {
    const response = await route.fetch();
    held.push(() => route.fulfill({ response }));
  });
  for (const [index, name] of ['b', 'c'].entries()) {
    await group.recordWork({ path: `/docs/${name}`, operation: WRITE, contentHash: hash(name) });
    await expect.poll(() => held.length).toBe(index + 1);
  }
  await held[0]();
  await expect.poll(() => rows(desktop)).toEqual(['a', 'b']);
  await held[1]();
  await expect.poll(() => rows(desktop)).toEqual(['a', 'b', 'c']);
});

test('a selection is downloaded and deleted, and comes back by Undo or from the deleted files', async () => {
  const { group, desktop } = await world.signedIn({ a: '1', b: '2', c: '3', d: '4' });
  await field(desktop, 'Select a').click();
  await field(desktop, 'Select c').click({ modifiers: ['Shift'] });
  await desktop.getByText('3 selected').waitFor();
  await desktop.emulateMedia({ colorScheme: 'dark' });
  await look(desktop, 'selection');
  const zip = await saved(desktop, () => button(desktop, 'Download').click());
  expect([zip.name, unzip(zip.bytes)]).toEqual(['docs.zip', { a: '1', b: '2', c: '3' }]);
  await button(desktop, 'Delete').click();
  await press(desktop, 'Delete');
  await expect.poll(() => rows(desktop)).toEqual(['d']);
  await reported(desktop, 'Deleted');
  await button(desktop, 'Delete d').click();
  await button(desktop, 'Undo').click();
  await reported(desktop, 'Restored');

  await link(desktop, 'Deleted files').click();
  await expect.poll(() => rows(desktop)).toEqual(['a', 'b', 'c']);
  await look(desktop, 'deleted');
  await link(desktop, 'All files').click();
  await button(desktop, 'Restore docs').click();
  await heading(desktop, 'No deleted files here');
  expect(await Promise.all([...'abcd'].map((name) => group.contentOf(`/docs/${name}`)))).toEqual(
    [...'1234'].map(hash),
  );
});

test('a drop names what it leaves out, and lands on the folder whose row it is dropped on', async () => {
  const { group, desktop } = await world.signedIn({ notes: 'a file' });
  const [mac] = onDisk(world.chain.home, {
    'Mac/good.txt': 'good',
    'Mac/Icon\r': '',
    'Mac/.DS_Store': 'x',
    'Mac/line\nbreak.txt': 'x',
    'Mac/a\\b': 'x',
  });
  const [chooser] = await Promise.all([
    desktop.waitForEvent('filechooser'),
    button(desktop, 'Upload a folder').click(),
  ]);
  await chooser.setFiles(mac);
  await heading(desktop, 'Uploaded in part');
  await look(desktop, 'left-out');
  const report = await reported(desktop, 'Uploaded in part');
  expect(report).toContain('good.txt is stored. 2 files left out');
  expect(report).toContain('2 system files left out');
  expect(report).toContain('Mac/line\\u{a}break.txt The path holds a control character');

  const drop = await dragIn(
    desktop,
    onDisk(world.chain.home, { 'onto.txt': 'onto', 'good.txt/x': 'x', 'in/Icon\r': '', 'in/tab\there': 'x' }),
    link(desktop, 'Mac'),
  );
  await desktop.getByText('Drop to upload to /docs/Mac').waitFor();
  await look(desktop, 'dragging');
  await drop();
  const dropped = await reported(desktop, 'Uploaded in part');
  for (const words of [
    '/docs/Mac/good.txt is a file, so it cannot be a folder too',
    'in/tab\\u{9}here',
    '1 system file',
  ])
    expect(dropped).toContain(words);
  expect(await group.contentOf('/docs/Mac/onto.txt')).toBe(hash('onto'));
  expect(await group.contentOf('/docs/Mac/.DS_Store')).toBe(NO_CONTENT);

  await pick(desktop, { Mac: 'a file' });
  expect(await reported(desktop, 'Nothing was uploaded')).toContain(
    '/docs/Mac is a folder, so it cannot be a file too',
  );
  await button(desktop, 'New folder').click();
  await field(desktop, 'Name').fill('notes');
  await press(desktop, 'Open it');
  await desktop.getByText('/docs/notes is a file').waitFor();
});

test('a conflict follows the person from device to device, and says who and when', async () => {
  const { group, member, desktop } = await world.signedIn({ 'plan.md': 'one' });
  const laptop = await world.desktop(group);
  await signIn(laptop, member);
  await upload(laptop, { 'plan.md': 'two' });
  await upload(desktop, { 'plan.md': 'one' });

  const colleague = await world.desktop(group, 'members');
  await signIn(colleague, world.ownerKey);
  await button(colleague, /Signed in$/).click();
  await press(colleague, 'Change my name');
  await field(colleague, 'Name').fill('Olga');
  await press(colleague, 'Save');
  await button(colleague, 'Olga Signed in').waitFor();
  await colleague.goto(desktop.url());
  await saved(colleague, () => button(colleague, 'Download plan.md').click());
  await upload(colleague, { 'plan.md': 'theirs' });

  const fresh = await world.desktop(group);
  await signIn(fresh, member);
  await pick(fresh, { 'plan.md': 'mine', 'new.md': 'new' });
  await heading(fresh, 'Someone else changed this file');
  expect(await textOf(fresh, 'dialog')).toMatch(/\/docs\/plan\.md Changed by Olga ?, \w+ \d+, \d{4}/);
  await look(fresh, 'conflict');
  await fresh.keyboard.press('Escape');
  await heading(fresh, 'The upload was stopped');
  await button(fresh, 'Start it again').click();
  await press(fresh, 'Skip this file');
  expect(await reported(fresh, 'Uploaded in part')).toMatch(
    /1 file stored\. 1 file left out: .*\/docs\/plan\.md/,
  );
  expect(await group.contentOf('/docs/plan.md')).toBe(hash('theirs'));

  await saved(laptop, () => button(laptop, 'Download plan.md').click());
  await upload(fresh, { 'plan.md': 'theirs, edited' });
});

test('someone with a right on one file is not led to keep both', async () => {
  const { group, desktop } = await world.signedIn({ 'plan.md': 'theirs' });
  const editor = newKey();
  await group.addMembers([editor.address]);
  await group.setRights([editor.address], { path: '/docs/plan.md', rights: READ | WRITE });
  const page = await world.desktop(group);
  await pick(page, { 'plan.md': 'mine' });
  await expect(approve(page, editor)).rejects.toMatchObject({ reason: 'conflict' });
  await page.getByText('You may not put a copy in that folder').waitFor();
  expect(await button(page, 'Keep both').count()).toBe(0);
  await press(page, 'Replace theirs');
  await complete(page, editor, 'Uploaded');
  await desktop.getByText('2 versions').waitFor();
});

test('if they chose to keep both before anyone knew who they are, they are asked again', async () => {
  const { group } = await world.signedIn({ 'plan.md': 'first' });
  const editor = newKey();
  await group.addMembers([editor.address]);
  await group.setRights([editor.address], { path: '/docs/plan.md', rights: READ | WRITE });
  const page = await world.desktop(group);
  const overtake = async (route) => {
    await group.recordWork({
      path: '/docs/plan.md',
      operation: WRITE,
      contentHash: hash('theirs'),
      previousHash: hash('first'),
    });
    await route.continue();
  };
  await page.route('**/batches', overtake, { times: 1 });
  await pick(page, { 'plan.md': 'mine' });
  await press(page, 'Keep both');
  await expect(approve(page, editor)).rejects.toMatchObject({ reason: 'permission_denied' });
  await page.getByText('You may not put a copy in that folder').waitFor();
  await press(page, 'Replace theirs');
  await complete(page, editor, 'Uploaded');
  expect(await group.contentOf('/docs/plan.md')).toBe(hash('mine'));
});

test('an admin erases a version for good, and its record stays', async () => {
  const { group, desktop } = await world.signedIn({ 'salaries.csv': 'secret' });
  await upload(desktop, { 'salaries.csv': 'harmless' });
  await button(desktop, 'salaries.csv').click();
  await button(desktop, 'Download version 1').waitFor();
  expect(await button(desktop, 'Erase version 1').count()).toBe(0);

  const admin = await world.desktop(group, 'file?path=/docs/salaries.csv');
  await button(admin, 'Erase version 1').click();
  await look(admin, 'erase');
  await press(admin, 'Erase for good');
  await complete(admin, world.ownerKey, 'Erased');
  await expect.poll(() => textOf(desktop, 'dialog')).toContain('Version 1 Erased');
  expect(await button(desktop, /^(Download|Restore) version 1/).count()).toBe(0);
});

test('a sign-in is shared by tabs, asks little while idle, and ends on chain at signing out', async () => {
  const { group, member, desktop } = await world.signedIn({ a: '1' });
  const [{ key }] = await group.signInsOf(member.address);
  expect(await group.delegationOf(key)).toMatchObject({ sponsor: member.address, rights: READ | WRITE });
  const tab = await desktop.context().newPage();
  await tab.goto(desktop.url().replace('files', 'members'));
  await tab.getByText('This browser is signed in').waitFor();
  const poll = `/roster/v1/groups/${group.address}`.toLowerCase();
  const isPoll = (request) => request.url().toLowerCase().endsWith(poll);
  await tab.waitForRequest(isPoll);
  const asked = [];
  tab.on('request', (request) => asked.push(isPoll(request) || request.url()));
  await tab.waitForRequest(isPoll);
  await tab.waitForRequest(isPoll);
  expect(asked).toEqual([true, true]);

  await button(tab, /Signed in$/).click();
  await look(tab, 'account');
  await press(tab, 'Sign out');
  await reported(tab, 'Signed out');
  expect(await group.delegationOf(key)).toBeUndefined();
  await button(desktop, 'Sign in').waitFor();
  expect(
    await desktop.evaluate(() => Object.keys(localStorage).filter((name) => /keys|pass/.test(name))),
  ).toEqual([]);
});
