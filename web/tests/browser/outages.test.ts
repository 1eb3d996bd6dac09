/** What the page says, and what becomes of an upload, when a limit is met, its dialog is closed or something goes away. */

import { request as forward } from 'node:http';
import { sha256, toBytes } from 'viem';
import { expect, onTestFinished, test } from 'vitest';
import { NO_CONTENT } from '../../src/library/index.ts';
import { button, heading, look, readQrCode } from '../support/browser.ts';
import { approve, pick, reported, tray } from '../support/page.ts';
import { Phone } from '../support/phone.ts';
import { listen } from '../support/processes.ts';
import { startUpload, useWorld } from '../support/world.ts';

const world = useWorld();

/** Approves an upload of `/docs/a.txt`, and holds its bytes back in the browser until the result is called. */
async function approvedUpload(group, approver, server = world.server) {
  const desktop = await world.desktop(group, 'files?path=/docs', server);
  await startUpload(desktop, 'a.txt', 'a');
  let hold;
  const held = new Promise((resolve) => (hold = resolve));
  await desktop.route('**/content?*', (route) => hold(route), { times: 1 });
  await approve(desktop, approver);
  const route = await held;
  await desktop.getByRole('progressbar', { name: 'Approved. Uploading' }).waitFor();
  return { desktop, release: () => route.continue() };
}

const saysInDialog = (desktop, text) => desktop.getByRole('dialog').getByText(text).waitFor();

test('a file past the limit is refused before any code is shown', async () => {
  const desktop = await world.desktop(
    (await world.team()).group,
    'files',
    await world.serve('small', '--max-file-size', '1KiB'),
  );
  await pick(desktop, { big: 'x'.repeat(2048) });
  expect(await reported(desktop, 'Nothing was uploaded')).toContain(
    'big The file has 2 KiB, and this workspace takes up to 1 KiB.',
  );
});

test('Esc during an approved upload lets it go on', async () => {
  const { group, member } = await world.team();
  const { desktop, release } = await approvedUpload(group, member);
  await desktop.keyboard.press('Escape');
  await tray(desktop).getByRole('progressbar', { name: 'Uploading' }).waitFor();
  await look(desktop, 'tray');
  await release();
  await reported(desktop, 'Uploaded');
  expect(await group.contentOf('/docs/a.txt')).toBe(sha256(toBytes('a')));
});

test('Esc after an approval that the page has not heard of yet discards nothing', async () => {
  const { group, member } = await world.team();
  const desktop = await world.desktop(group);
  const held = [];
  await desktop.route('**/status?after=*', (route) => held.push(route), { times: 1 });
  await startUpload(desktop, 'a.txt', 'a');
  await approve(desktop, member);
  await Promise.all([desktop.waitForResponse('**/status'), desktop.keyboard.press('Escape')]);
  await held[0].continue();
  await reported(desktop, 'Uploaded');
  expect(await group.contentOf('/docs/a.txt')).toBe(sha256(toBytes('a')));
});

test('an approved upload that is stopped says so on both screens', async () => {
  const { group, member } = await world.team();
  const phone = await Phone.open(world, { key: member.key });
  const { desktop } = await approvedUpload(group, phone);
  await button(desktop, 'Stop').click();
  await heading(desktop, 'The upload was stopped');
  await look(desktop, 'stopped');
  await heading(phone.page, 'Not carried out');
  expect(await group.contentOf('/docs/a.txt')).toBe(NO_CONTENT);
});

test('a server killed before the approval has changed nothing, and gives a new code', async () => {
  const server = await world.serve('early');
  const desktop = await world.desktop((await world.team()).group, 'files', server);
  await startUpload(desktop, 'a.txt', 'a');
  const before = await readQrCode(desktop);
  await server.kill();
  await saysInDialog(desktop, 'The workspace server cannot be reached.');
  await world.serve('early', '--port', new URL(server.url).port);
  await saysInDialog(desktop, 'Nothing was changed.');
  await look(desktop, 'failed');
  await button(desktop, 'Try again').click();
  expect(await readQrCode(desktop)).not.toBe(before);
});

test('an upload outlasts a server killed after the approval', async () => {
  const { group, member } = await world.team();
  const server = await world.serve('late');
  const { desktop, release } = await approvedUpload(group, member, server);
  await server.kill();
  await release();
  await saysInDialog(desktop, 'The workspace server cannot be reached.');
  await world.serve('late', '--port', new URL(server.url).port);
  await heading(desktop, 'Uploaded');
  expect(await group.contentOf('/docs/a.txt')).toBe(sha256(toBytes('a')));
});

test('an upload outlasts a node that goes away', async () => {
  let away = false;
  const gate = await listen((request, response) => {
    if (away) return response.destroy();
    const headers = { 'content-type': 'application/json' };
    const onward = forward(world.chain.url, { method: 'POST', headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, headers)),
    );
    request.pipe(onward.on('error', () => response.destroy()));
  });
  onTestFinished(gate.close);
  const { group, member } = await world.team();
  const { desktop, release } = await approvedUpload(
    group,
    member,
    await world.serve('gated', '--rpc-url', gate.url),
  );
  away = true;
  await release();
  await saysInDialog(desktop, /cannot reach the chain.*Still trying/);
  away = false;
  await heading(desktop, 'Uploaded');
  expect(await group.contentOf('/docs/a.txt')).toBe(sha256(toBytes('a')));
});
