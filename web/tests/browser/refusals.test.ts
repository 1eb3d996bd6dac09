/** Every way in which a session must come to nothing. */

import { expect, test } from 'vitest';
import {
  invitationLink,
  NO_CONTENT,
  parseLink,
  READ,
  sendApproval,
  sessionId,
  signApproval,
  WRITE,
} from '../../src/library/index.ts';
import { button, heading, readQrCode, textOf } from '../support/browser.ts';
import {
  approve,
  choosePassphrase,
  complete,
  download,
  openLink,
  scan,
  startUpload,
  upload,
  useWorld,
} from '../support/world.ts';

const world = useWorld();

test('a member without the right is refused, and one who has it can still approve', async () => {
  const { group, member } = await world.team();
  const desktop = await world.desktop(group, 'files?path=/docs-private');
  const phone = await world.phone(member.key);
  await startUpload(desktop, 'a.txt', 'a');
  await scan(desktop, phone);
  await phone.getByText('Lacks the right').waitFor();
  await approve(phone);

  await phone.getByText('The site refused').waitFor();
  await desktop.getByText('may not write this file').waitFor();
  expect(await group.contentOf('/docs-private/a.txt')).toBe(NO_CONTENT);
  await complete(desktop, await world.phone(world.owner.key), 'Uploaded');
});

test('a guest works with the sponsor’s rights, and stops when the sponsor loses them', async () => {
  const sponsor = await world.chain.funded();
  const { group } = await world.team('Lab', sponsor);
  const invitation = await (
    await sponsor.roster.group(group.address)
  ).invite({ path: '/docs', rights: READ | WRITE });
  const desktop = await world.desktop(group);
  const phone = await world.phone();
  await openLink(phone, invitationLink(`${world.server.url}/authenticator/`, invitation));
  await choosePassphrase(phone, 'Accept the invitation');
  await heading(phone, 'You are a guest');

  await upload(desktop, phone, 'notes.txt', 'by a guest');
  await desktop.getByTitle(new RegExp(`Guest of ${sponsor.address}`, 'i')).waitFor();

  await group.setRights([sponsor.address], { path: '/docs', rights: READ });
  await startUpload(desktop, 'more.txt', 'too late');
  await scan(desktop, phone);
  await approve(phone);
  await desktop.getByText('may not write this file').waitFor();
  expect(await group.contentOf('/docs/more.txt')).toBe(NO_CONTENT);

  await button(desktop, 'Close').click();
  expect(String((await download(desktop, phone, 'Download notes.txt')).bytes)).toBe('by a guest');
  await desktop.getByRole('link', { name: 'Contributions' }).click();
  await expect
    .poll(() => textOf(desktop))
    .toMatch(new RegExp(`${sponsor.address.slice(-4)} 100% 1 1 1 of which by 0x\\S+ Guest 1 1 1`, 'i'));
});

test('a decline is as large as an approval, signs nothing, and closing then withdraws the code', async () => {
  const { group, member } = await world.team();
  const [desktop, phone] = [await world.desktop(group), await world.phone(member.key)];
  await startUpload(desktop, 'a.txt', 'a');
  const link = await scan(desktop, phone);
  const [declineBox, approveBox] = [
    await button(phone, 'Decline').boundingBox(),
    await button(phone, 'Approve').boundingBox(),
  ];
  expect({ ...declineBox, x: 0 }).toEqual({ ...approveBox, x: 0 });

  const declining = phone.waitForRequest((request) => request.url().endsWith('/declines'));
  await button(phone, 'Decline').click();
  const { request } = parseLink(link);
  expect((await declining).postDataJSON()).toEqual({ id: sessionId(request) });
  await heading(desktop, 'Declined');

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
  const [desktop, phone] = [await world.desktop(group, 'files?path=/docs', hasty), await world.phone()];
  await startUpload(desktop, 'a.txt', 'a');
  const { request } = parseLink(await scan(desktop, phone));

  await heading(desktop, 'The code expired');
  await heading(phone, 'This request has expired');
  expect(await button(phone, 'Approve').count()).toBe(0);
  await expect(sendApproval(request, await signApproval(member, request))).rejects.toMatchObject({
    reason: 'expired',
  });
  expect(await group.contentOf('/docs/a.txt')).toBe(NO_CONTENT);

  await button(desktop, 'Get a new code').click();
  expect(parseLink(await readQrCode(desktop)).request.session.nonce).not.toBe(request.session.nonce);
});

test('neither a code nor its signature works twice', async () => {
  const { group, member } = await world.team();
  const [desktop, phone] = [await world.desktop(group), await world.phone(member.key)];
  await startUpload(desktop, 'a.txt', 'a');
  const link = await scan(desktop, phone);
  const sending = phone.waitForRequest((request) => request.url().endsWith('/approvals'));
  await approve(phone);
  const approval = (await sending).postDataJSON();
  await heading(desktop, 'Uploaded');
  await button(desktop, 'Done').click();
  const blocks = await world.chain.client.getBlockNumber({ cacheTime: 0 });

  await openLink(phone, link);
  await heading(phone, 'This request was already approved');
  await expect(sendApproval(parseLink(link).request, approval)).rejects.toMatchObject({
    reason: 'wrong_state',
  });

  await button(desktop, 'Delete a.txt').click();
  const { request: other } = parseLink(await readQrCode(desktop));
  await expect(sendApproval(other, { ...approval, id: sessionId(other) })).rejects.toMatchObject({
    reason: 'invalid_signature',
  });
  expect(await world.chain.client.getBlockNumber({ cacheTime: 0 })).toBe(blocks);
});

test('a second browser that saw the code cannot use its approval', async () => {
  const { group, member } = await world.team();
  const [desktop, phone] = [await world.desktop(group), await world.phone(member.key)];
  await upload(desktop, phone, 'secret.txt', 'for members');

  // The first browser does not hear of the approval yet, so the download is there for the taking.
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await desktop.route(/\/sessions\/0x\w+\?after/, async (route) => {
    await released;
    await route.continue();
  });
  await button(desktop, 'Download secret.txt').click();
  const { request } = parseLink(await scan(desktop, phone));
  await approve(phone);
  await heading(phone, 'Approved');
  const session = await world.owner.roster.review(request);
  await session.approvedOnChain();

  const onlooker = await world.desktop(group);
  const contentUrl = `/roster/v1/sessions/${session.id}/content`;
  const fetchIn = (page, headers = {}) =>
    page.evaluate(
      async ([url, headers]) => (await (await fetch(url, { headers })).json()).error.code,
      [contentUrl, headers],
    );
  expect(await fetchIn(onlooker)).toBe('wrong_browser');
  for (const known of [session.id, request.session.nonce, request.session.contentHash]) {
    expect(await fetchIn(onlooker, { authorization: `Bearer ${known}` })).toBe('wrong_browser');
  }

  const saving = desktop.waitForEvent('download');
  release();
  expect(String(await (await (await saving).createReadStream()).toArray())).toBe('for members');
  await heading(desktop, 'Downloaded');
  expect(await fetchIn(desktop), 'the cookie is spent').toBe('wrong_browser');
});
