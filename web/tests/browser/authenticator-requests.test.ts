/** What the authenticator makes of the codes that it is shown. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect, onTestFinished, test } from 'vitest';
import { approvalLink, invitationLink, READ } from '../../src/library/index.ts';
import {
  button,
  field,
  heading,
  launch,
  newDevice,
  overflowsSideways,
  PHONE,
  qrCode,
  textOf,
} from '../support/browser.ts';
import { newKey } from '../support/chain.ts';
import { approve, choosePassphrase, openLink, startUpload, useWorld } from '../support/world.ts';

const world = useWorld();
const authenticator = () => `${world.server.url}/authenticator/`;
const ask = (group, options = {}) =>
  group.request({ path: '/docs/a', operation: READ, origin: 'Kiosk 3', ...options });

/** One grey frame of video, which Chromium plays as its camera. */
function toVideo(png: Buffer) {
  const { data, width, height } = PNG.sync.read(png);
  const brightness = Uint8Array.from({ length: width * height }, (_, pixel) => data[4 * pixel + 1]);
  const header = `YUV4MPEG2 W${width} H${height} F10:1 Ip A1:1 C420jpeg\nFRAME\n`;
  return Buffer.concat([Buffer.from(header), brightness, Buffer.alloc((width * height) / 2, 128)]);
}

test('its own scanner reads the desktop’s code from the camera, and from a picture', async () => {
  const desktop = await world.desktop((await world.team()).group);
  await startUpload(desktop, 'seen.txt', 'a');
  await qrCode(desktop).waitFor();
  const photo = await desktop.screenshot();
  const video = join(world.chain.home, 'camera.y4m');
  writeFileSync(video, toVideo(photo));
  const browser = await launch([
    '--use-fake-device-for-media-stream',
    `--use-file-for-fake-video-capture=${video}`,
  ]);
  onTestFinished(() => browser.close());

  const withCamera = await newDevice(browser, { ...PHONE, permissions: ['camera'] }, world.faults);
  await withCamera.goto(authenticator());
  await button(withCamera, 'Scan a code').click();
  await expect.poll(() => textOf(withCamera)).toContain('File /docs/seen.txt');

  const without = await world.phone();
  await button(without, 'Scan a code').click();
  await without.getByText('The camera is not available.').waitFor();
  await without
    .locator('input[type=file]')
    .setInputFiles({ name: 'photo.png', mimeType: 'image/png', buffer: photo });
  await expect.poll(() => textOf(without)).toContain('File /docs/seen.txt');
});

test('a request that fails any check is never offered for approval', async () => {
  const { group } = await world.team();
  const { request } = await ask(group);
  const cancelled = await ask(group);
  await cancelled.cancel();
  const linkWith = (outer, inner = {}) =>
    approvalLink(authenticator(), { ...request, ...outer, session: { ...request.session, ...inner } });
  const { expiresAt } = request.session;
  const cases = [
    [linkWith({ chainId: 42161 }), 'not set up for chain 42161'],
    [linkWith({}, { group: world.chain.store }), 'It may be a look-alike'],
    [linkWith({ sessionAuth: newKey().address }), 'SessionAuth that is not'],
    [linkWith({}, { operation: 0 }), 'names no operation'],
    [linkWith({}, { expiresAt: expiresAt - 600n }), 'has expired'],
    [linkWith({}, { expiresAt: expiresAt + 86_400n }), 'more than an hour'],
    [cancelled.link(authenticator()), 'was cancelled'],
    [linkWith({}).slice(0, -8), 'cut short'],
    [linkWith({}).replace('#a1.', '#a2.'), 'version 2'],
  ];
  const phone = await world.phone();
  for (const [link, explanation] of cases) {
    await openLink(phone, link);
    await expect.poll(() => textOf(phone)).toContain(explanation);
    expect(await button(phone, 'Approve').count()).toBe(0);
  }
});

test('a request that names another account cannot be approved', async () => {
  const { group, member } = await world.team();
  const phone = await world.phone(member.key);
  await openLink(phone, (await ask(group, { account: world.owner.address })).link(authenticator()));
  await phone.getByText(`Only ${world.owner.address} can approve this`).waitFor();
  expect(await button(phone, 'Approve').isDisabled()).toBe(true);
});

test('declining after the signature has left does not claim to have stopped it', async () => {
  const { group, member } = await world.team();
  const phone = await world.phone(member.key);
  // The workspace did not begin this session, so it takes the signature and answers with an error.
  await openLink(phone, (await ask(group, { origin: world.server.url })).link(authenticator()));
  await approve(phone);
  await phone.getByText('The site refused').waitFor();
  await button(phone, 'Decline').click();
  await heading(phone, 'Too late to decline');
  expect(await textOf(phone)).toContain('the site may have your signature');
});

test('a label that poses as a site gets nothing, and the signature is handed over instead', async () => {
  const { group, member } = await world.team();
  const { request } = await ask(group, { path: `/docs/${'x'.repeat(300)}\u202efdp.exe` });
  request.session.origin = `${world.server.url}/bank.example`;
  const phone = await world.phone(member.key);
  const bodies = [];
  phone.context().on('request', (sent) => bodies.push(sent.postData()));
  await button(phone, 'Back to your keys').click();
  await button(phone, 'Scan a code').click();
  await field(phone, 'Or paste a link').fill(approvalLink('https://sign.example/', request));
  await button(phone, 'Open the link').click();

  await expect.poll(() => textOf(phone)).toMatch(/x\\u\{202e\}fdp\.exe .* Only a label/);
  expect(await overflowsSideways(phone)).toBe(false);
  await approve(phone);
  await heading(phone, 'Signed');
  const approval = JSON.parse(await phone.locator('code').innerText());
  expect(bodies.join()).not.toContain(approval.signature.slice(2));
  const session = await world.owner.roster.review(request);
  await session.submit(approval);
  expect(await session.state()).toEqual({ status: 'approved', signer: member.address });
});

test('an invitation’s workspace becomes a link only if it is a web address', async () => {
  const { group } = await world.team();
  const invitation = await group.invite({ path: '/', rights: READ, workspaceUrl: 'javascript:alert(1)' });
  const phone = await world.phone();
  await openLink(phone, invitationLink(authenticator(), invitation));
  await choosePassphrase(phone, 'Accept the invitation');
  await heading(phone, 'You are a guest');
  expect(await phone.getByRole('link').count()).toBe(0);
});
