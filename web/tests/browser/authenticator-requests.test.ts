/** What the authenticator makes of the codes that it is shown. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import encodeQR from 'qr';
import { expect, onTestFinished, test } from 'vitest';
import { approvalLink, invitationLink, READ } from '../../src/library/index.ts';
import { button, DESKTOP, field, heading, launch, newDevice, PHONE, textOf } from '../support/browser.ts';
import { newKey } from '../support/chain.ts';
import { useSetting } from '../support/phone-site.ts';
import { Phone } from '../support/phone.ts';

const setting = useSetting();
const authenticator = () => `${setting.server.url}/authenticator/`;
const ask = (group, options = {}) =>
  group.request({ path: '/docs/a', operation: READ, origin: 'Kiosk 3', ...options });

/** One grey frame of video, which Chromium plays as its camera. */
function toVideo(png: Buffer) {
  const { data, width, height } = PNG.sync.read(png);
  const brightness = Uint8Array.from({ length: width * height }, (_, pixel) => data[4 * pixel + 1]);
  const header = `YUV4MPEG2 W${width} H${height} F10:1 Ip A1:1 C420jpeg\nFRAME\n`;
  return Buffer.concat([Buffer.from(header), brightness, Buffer.alloc((width * height) / 2, 128)]);
}

test('its own scanner reads a screen’s code from the camera, and from a picture', async () => {
  const link = (await ask((await setting.team()).group, { path: '/docs/seen.txt' })).link(authenticator());
  const desktop = await newDevice(setting.browser, DESKTOP, setting.faults);
  await desktop.setContent(`<div style="width: 400px; margin: 150px auto">${encodeQR(link, 'svg')}</div>`);
  const photo = await desktop.screenshot();
  const video = join(setting.chain.home, 'camera.y4m');
  writeFileSync(video, toVideo(photo));
  const browser = await launch([
    '--use-fake-device-for-media-stream',
    `--use-file-for-fake-video-capture=${video}`,
  ]);
  onTestFinished(() => browser.close());

  const withCamera = await newDevice(browser, { ...PHONE, permissions: ['camera'] }, setting.faults);
  await withCamera.goto(authenticator());
  await button(withCamera, 'Scan a code').click();
  await expect.poll(() => textOf(withCamera)).toContain('File /docs/seen.txt');

  const { page: without } = await Phone.open(setting);
  await button(without, 'Scan a code').click();
  await without.getByText('The camera is not available.').waitFor();
  await without
    .locator('input[type=file]')
    .setInputFiles({ name: 'photo.png', mimeType: 'image/png', buffer: photo });
  await expect.poll(() => textOf(without)).toContain('File /docs/seen.txt');
});

test('a request that fails any check is never offered for approval', async () => {
  const { group } = await setting.team();
  const { request } = await ask(group);
  const cancelled = await ask(group);
  await cancelled.cancel();
  const linkWith = (outer, inner = {}) =>
    approvalLink(authenticator(), { ...request, ...outer, session: { ...request.session, ...inner } });
  const { expiresAt } = request.session;
  const cases = [
    [linkWith({ chainId: 42161 }), 'not set up for chain 42161'],
    [linkWith({}, { group: setting.chain.store }), 'It may be a look-alike'],
    [linkWith({ sessionAuth: newKey().address }), 'SessionAuth that is not'],
    [linkWith({}, { operation: 0 }), 'names no operation'],
    [linkWith({}, { expiresAt: expiresAt - 600n }), 'has expired'],
    [linkWith({}, { expiresAt: expiresAt + 86_400n }), 'more than an hour'],
    [cancelled.link(authenticator()), 'was cancelled'],
    [linkWith({}).slice(0, -8), 'cut short'],
    [linkWith({}).replace('#a1.', '#a2.'), 'version 2'],
  ];
  const phone = await Phone.open(setting);
  for (const [link, explanation] of cases) {
    await phone.open(link);
    await expect.poll(() => phone.text()).toContain(explanation);
    expect(await button(phone.page, 'Approve').count()).toBe(0);
  }
});

test('a request that names another account cannot be approved', async () => {
  const { group, member } = await setting.team();
  const phone = await Phone.open(setting, { key: member.key });
  await phone.open((await ask(group, { account: setting.owner.address })).link(authenticator()));
  await phone.page.getByText(`Only ${setting.owner.address} can approve this`).waitFor();
  expect(await button(phone.page, 'Approve').isDisabled()).toBe(true);
  await phone.audit('no-key');
});

test('declining after the signature has left does not claim to have stopped it', async () => {
  const { group, member } = await setting.team();
  const phone = await Phone.open(setting, { key: member.key });
  const site = await setting.site();
  // The site did not begin this session, so it takes the signature and answers with an error.
  await phone.open((await ask(group, { origin: site.url })).link(authenticator()));
  await phone.pressApprove();
  await phone.page.getByText('The site refused').waitFor();
  await button(phone.page, 'Decline').click();
  await heading(phone.page, 'Too late to decline');
  expect(await phone.text()).toContain('the site may have your signature');
});

test('a label that poses as a site gets nothing, and the signature is handed over instead', async () => {
  const { group, member } = await setting.team();
  const { request } = await ask(group, { path: `/docs/${'x'.repeat(300)}\u202efdp.exe` });
  request.session.origin = `${setting.server.url}/bank.example`;
  const phone = await Phone.open(setting, { key: member.key });
  const bodies = [];
  phone.page.context().on('request', (sent) => bodies.push(sent.postData()));
  await button(phone.page, 'Back to your keys').click();
  await button(phone.page, 'Scan a code').click();
  await phone.audit('scanner');
  await field(phone.page, 'Or paste a link').fill(approvalLink('https://sign.example/', request));
  await button(phone.page, 'Open the link').click();

  await expect.poll(() => phone.text()).toMatch(/x\\u\{202e\}fdp\.exe .* Only a label/);
  await phone.audit('label');
  await phone.pressApprove();
  await heading(phone.page, 'Signed');
  const approval = JSON.parse(await phone.page.locator('code').innerText());
  expect(bodies.join()).not.toContain(approval.signature.slice(2));
  const session = await setting.owner.roster.review(request);
  await session.submit(approval);
  expect(await session.state()).toEqual({ status: 'approved', signer: member.address });
});

test('an invitation’s workspace becomes a link only if it is a web address', async () => {
  const { group } = await setting.team();
  const invitation = await group.invite({ path: '/', rights: READ, workspaceUrl: 'javascript:alert(1)' });
  const phone = await Phone.open(setting);
  await phone.open(invitationLink(authenticator(), invitation));
  await phone.acceptInvitation();
  expect(await phone.page.getByRole('link').count()).toBe(0);
});
