/** Every way in which an approval must come to nothing. */

import { expect, onTestFinished, test } from 'vitest';
import {
  batchId,
  invitationLink,
  NO_CONTENT,
  READ,
  sendApproval,
  signApproval,
  WRITE,
} from '../../src/library/index.ts';
import { button, heading, look, readQrCode, textOf } from '../support/browser.ts';
import { approve, complete, requestOn, saved } from '../support/page.ts';
import { Phone } from '../support/phone.ts';
import { listen } from '../support/processes.ts';
import { startUpload, upload, useWorld } from '../support/world.ts';

const world = useWorld();

test('a member without the right is refused, and one who has it can still approve', async () => {
  const { group, member } = await world.team();
  const desktop = await world.desktop(group, 'files?path=/docs-private');
  const phone = await Phone.open(world, { key: member.key });
  await startUpload(desktop, 'a.txt', 'a');
  await phone.scan(desktop);
  await phone.page.getByText('Lacks the right').waitFor();
  await phone.pressApprove();

  await phone.page.getByText('The site refused').waitFor();
  await desktop.getByText('may not write this file').waitFor();
  await look(desktop, 'refused');
  expect(await group.contentOf('/docs-private/a.txt')).toBe(NO_CONTENT);
  await complete(desktop, world.ownerKey, 'Uploaded');
});

test('a guest works with the sponsor’s rights, and stops when the sponsor loses them', async () => {
  const sponsor = await world.chain.funded();
  const { group } = await world.team('Lab', sponsor);
  const invitation = await (
    await sponsor.roster.group(group.address)
  ).invite({ path: '/docs', rights: READ | WRITE });
  const desktop = await world.desktop(group);
  const phone = await Phone.open(world);
  await phone.open(invitationLink(`${world.server.url}/authenticator/`, invitation));
  await phone.acceptInvitation();

  await upload(desktop, phone, 'notes.txt', 'by a guest');
  await desktop.getByTitle(new RegExp(`Guest of ${sponsor.address}`, 'i')).waitFor();

  await startUpload(desktop, 'more.txt', 'too late');
  await group.setRights([sponsor.address], { path: '/docs', rights: READ });
  await phone.scan(desktop);
  await phone.pressApprove();
  await desktop.getByText('may not write this file').waitFor();
  expect(await group.contentOf('/docs/more.txt')).toBe(NO_CONTENT);

  await button(desktop, 'Close').click();
  await button(desktop, 'Download notes.txt').click();
  expect(String((await saved(desktop, () => complete(desktop, phone, 'Downloaded'))).bytes)).toBe(
    'by a guest',
  );
  const reports = await world.desktop(group, 'contributions');
  await expect
    .poll(() => textOf(reports))
    .toMatch(new RegExp(`${sponsor.address.slice(-4)} 100% 1 1 1 of which by 0x\\S+ Guest 1 1 1`, 'i'));
});

test('a decline is as large as an approval, signs nothing, and closing then withdraws the code', async () => {
  const { group, member } = await world.team();
  const [desktop, phone] = [await world.desktop(group), await Phone.open(world, { key: member.key })];
  await startUpload(desktop, 'a.txt', 'a');
  const [link, request] = [await phone.scan(desktop), await requestOn(desktop)];
  const [declineBox, approveBox] = [
    await button(phone.page, 'Decline').boundingBox(),
    await button(phone.page, 'Approve').boundingBox(),
  ];
  expect({ ...declineBox, x: 0 }).toEqual({ ...approveBox, x: 0 });

  const declining = phone.page.waitForRequest((request) => request.url().endsWith('/declines'));
  await button(phone.page, 'Decline').click();
  expect((await declining).postDataJSON()).toEqual({ id: batchId(request) });
  await heading(desktop, 'Declined');
  await look(desktop, 'declined');

  await button(desktop, 'Show the code again').click();
  expect(await readQrCode(desktop)).toBe(link);
  const withdrawn = desktop.waitForResponse((response) => response.request().method() === 'DELETE');
  await desktop.keyboard.press('Escape');
  await withdrawn;
  await expect(sendApproval(request, await signApproval(member, request))).rejects.toMatchObject({
    code: 'site-refused',
  });
  expect(await group.contentOf('/docs/a.txt')).toBe(NO_CONTENT);
});

test('a code expires on both screens, and a late signature does nothing', async () => {
  const { group, member } = await world.team();
  const hasty = await world.serve('hasty', '--session-seconds', '10');
  const [desktop, phone] = [await world.desktop(group, 'files?path=/docs', hasty), await Phone.open(world)];
  await startUpload(desktop, 'a.txt', 'a');
  const request = await requestOn(desktop);
  await phone.scan(desktop);

  await heading(desktop, 'The code expired');
  await look(desktop, 'expired');
  await heading(phone.page, 'This request has expired');
  expect(await button(phone.page, 'Approve').count()).toBe(0);
  await expect(sendApproval(request, await signApproval(member, request))).rejects.toMatchObject({
    reason: 'expired',
  });
  expect(await group.contentOf('/docs/a.txt')).toBe(NO_CONTENT);

  await button(desktop, 'Get a new code').click();
  expect((await requestOn(desktop)).batch.nonce).not.toBe(request.batch.nonce);
});

test('neither a code nor its signature works twice', async () => {
  const { group, member } = await world.team();
  const [desktop, phone] = [await world.desktop(group), await Phone.open(world, { key: member.key })];
  await startUpload(desktop, 'a.txt', 'a');
  const [link, request] = [await phone.scan(desktop), await requestOn(desktop)];
  const sending = phone.page.waitForRequest((request) => request.url().endsWith('/approvals'));
  await phone.pressApprove();
  const approval = (await sending).postDataJSON();
  await heading(desktop, 'Uploaded');
  await button(desktop, 'Done').click();
  const blocks = await world.chain.client.getBlockNumber({ cacheTime: 0 });

  await phone.open(link);
  await heading(phone.page, 'This request is over');
  await expect(sendApproval(request, approval)).rejects.toMatchObject({
    reason: 'wrong_state',
  });

  await button(desktop, 'Delete a.txt').click();
  const other = await requestOn(desktop);
  await expect(sendApproval(other, { ...approval, id: batchId(other) })).rejects.toMatchObject({
    reason: 'invalid_signature',
  });
  expect(await world.chain.client.getBlockNumber({ cacheTime: 0 })).toBe(blocks);
});

test('a site that opens the authenticator keeps no hold on it, with which to swap the request', async () => {
  const site = await listen((_, response) => response.end('A site'));
  onTestFinished(site.close);
  const page = await world.device();
  await page.goto(site.url);
  const [popup] = await Promise.all([
    page.context().waitForEvent('page'),
    page.evaluate((url) => void (window.held = window.open(url)), `${world.server.url}/authenticator/`),
  ]);
  await popup.getByRole('main').waitFor();
  await expect.poll(() => page.evaluate(() => window.held.closed)).toBe(true);
  expect(popup.isClosed()).toBe(false);
});

test('a second browser that saw the code cannot use its approval', async () => {
  const { group, member } = await world.team();
  const desktop = await world.desktop(group);
  await upload(desktop, member, 'secret.txt', 'for members');

  // The first browser does not hear of the approval yet, so the download is there for the taking.
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await desktop.route(/\/batches\/0x\w+\/status\?after/, async (route) => {
    await released;
    await route.continue();
  });
  await button(desktop, 'Download secret.txt').click();
  const request = await requestOn(desktop);
  await approve(desktop, member);
  const batch = await world.owner.roster.reviewBatch(request);
  await batch.approvedOnChain();

  const onlooker = await world.desktop(group);
  const contentUrl = `/roster/v1/batches/${batch.id}/content`;
  const fetchIn = (page, headers = {}) =>
    page.evaluate(
      async ([url, headers]) => (await (await fetch(url, { headers })).json()).error.code,
      [contentUrl, headers],
    );
  expect(await fetchIn(onlooker)).toBe('wrong_browser');
  for (const known of [batch.id, request.batch.nonce, await group.contentOf('/docs/secret.txt')]) {
    expect(await fetchIn(onlooker, { authorization: `Bearer ${known}` })).toBe('wrong_browser');
  }

  const saving = desktop.waitForEvent('download');
  release();
  expect(String(await (await (await saving).createReadStream()).toArray())).toBe('for members');
  await heading(desktop, 'Downloaded');
  expect(await fetchIn(desktop), 'the cookie is spent').toBe('wrong_browser');
});
