/** How the authenticator keeps keys, hosted apart from any workspace. */

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { invitationLink, READ } from '../../src/library/index.ts';
import { button, field, heading, textOf } from '../support/browser.ts';
import { roster } from '../support/processes.ts';
import { hostAuthenticator } from '../support/static-host.ts';
import {
  approve,
  choosePassphrase,
  openLink,
  PASSPHRASE,
  scan,
  startUpload,
  useWorld,
} from '../support/world.ts';

const world = useWorld();

async function hosted() {
  const { url: rpcUrl, store } = world.chain;
  const host = await hostAuthenticator({
    version: 1,
    chains: [{ chainId: world.owner.roster.chainId, rpcUrl, stores: [store] }],
  });
  onTestFinished(host.close);
  return host;
}

async function saveBackup(phone) {
  const saving = phone.waitForEvent('download');
  await button(phone, 'Save a backup').click();
  await button(phone, 'Download the file').click();
  return (await saving).path();
}

test('a new key is backed up, and the backup opens on another phone and in the roster command', async () => {
  const phone = await world.phone();
  await button(phone, 'Create a key').click();
  await field(phone, 'Choose a passphrase').fill(PASSPHRASE);
  await field(phone, 'Repeat it').fill('something else');
  await button(phone, 'Create').click();
  await phone.getByText('The two passphrases differ.').waitFor();
  await choosePassphrase(phone, 'Create');
  const address = await phone.locator('code').innerText();
  const backup = await saveBackup(phone);

  const other = await world.phone();
  await button(other, 'Import a key').click();
  await field(other, 'Keystore file').setInputFiles(backup);
  await choosePassphrase(other, 'Import');
  await other.getByText('That is not the backup’s password.').waitFor();
  await field(other, 'The file’s password').fill(PASSPHRASE);
  await button(other, 'Import').click();
  expect(await other.locator('code').innerText()).toBe(address);

  const passwordFile = join(world.chain.home, 'password');
  writeFileSync(passwordFile, PASSPHRASE);
  await world.owner.wallet.sendTransaction({ to: address, value: 10n ** 16n, chain: null });
  await roster(
    ['group', 'create', 'Mine', '--keystore', backup, '--password-file', passwordFile],
    world.chain.settings,
  );
  const [created] = await world.owner.roster.groups({ offset: 0, limit: 1 });
  expect(await (await world.owner.roster.group(created)).owner()).toBe(address);
});

test('keys and invitations are neither stored in the clear nor sent, and only the site shown is answered', async () => {
  const host = await hosted();
  const workspace = await world.serve('apart', '--authenticator-url', host.url);
  const { group, member } = await world.team();
  const invitation = await group.invite({ path: '/', rights: READ });
  const link = invitationLink(host.url, invitation);

  const phone = await world.phone(member.key, host.url);
  const sent = [];
  phone
    .context()
    .on('request', (request) =>
      sent.push({ url: request.url().split('#')[0], body: request.postData() ?? '' }),
    );
  await phone.evaluate(() => navigator.serviceWorker.ready);
  await openLink(phone, link);
  await field(phone, 'Passphrase').fill(PASSPHRASE);
  expect(phone.url()).toBe(host.url);
  await button(phone, 'Accept the invitation').click();
  await heading(phone, 'You are a guest');

  const desktop = await world.desktop(group, 'files?path=/docs', workspace);
  await startUpload(desktop, 'a.txt', 'a');
  await scan(desktop, phone);
  await field(phone, 'Passphrase').fill('not the passphrase');
  await button(phone, 'Approve').click();
  await phone.getByText('That passphrase is wrong.').waitFor();
  await approve(phone);
  await heading(desktop, 'Uploaded');

  const stored = await phone.evaluate(async () => {
    const cached = await (await caches.open('roster-authenticator')).keys();
    return JSON.stringify([
      { ...localStorage },
      { ...sessionStorage },
      document.cookie,
      cached.map(({ url }) => url),
    ]);
  });
  expect(stored).toContain(member.address);
  for (const secret of [
    member.key.slice(2),
    invitation.privateKey.slice(2),
    link.split('#')[1],
    PASSPHRASE,
  ]) {
    expect(stored + JSON.stringify(sent)).not.toContain(secret);
  }
  expect(sent.filter(({ body }) => body.includes('signature')).map(({ url }) => url)).toEqual([
    `${workspace.url}/roster/v1/approvals`,
  ]);
});

test('keys saved by a newer release are left untouched', async () => {
  const phone = await world.phone();
  const newer = '{"version":3,"vault":"…"}';
  await phone.evaluate((text) => localStorage.setItem('roster.keyring', text), newer);
  await phone.reload();
  await expect.poll(() => textOf(phone)).toContain('saved by a newer authenticator');
  expect(await phone.evaluate(() => localStorage.getItem('roster.keyring'))).toBe(newer);
});

test('the page is installable, and gives a backup while its host is down', async () => {
  const host = await hostAuthenticator({ version: 1, chains: [] });
  const phone = await world.phone(world.owner.key, host.url);
  await phone.evaluate(() => navigator.serviceWorker.ready);
  const devtools = await phone.context().newCDPSession(phone);
  const { installabilityErrors } = await devtools.send('Page.getInstallabilityErrors');
  // A test's context counts as a private window, which is the only thing in the way.
  expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([]);
  expect((await devtools.send('Page.getAppManifest')).manifest).toMatchObject({
    name: 'Roster Authenticator',
    startUrl: host.url,
  });

  await host.close();
  await phone.reload();
  await button(phone, /My key/).click();
  expect(JSON.parse(readFileSync(await saveBackup(phone), 'utf8')).address).toBe(
    world.owner.address.slice(2).toLowerCase(),
  );
});

test('the page does not run in a frame', async () => {
  const host = await hosted();
  const page = await world.device();
  await page.goto(`${host.url}config.json`);
  await page.evaluate(
    (src) => document.body.append(Object.assign(document.createElement('iframe'), { src })),
    host.url,
  );
  expect(await page.frameLocator('iframe').getByRole('alert').innerText()).toContain(
    'does not run inside another page',
  );
});
