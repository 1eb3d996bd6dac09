/** How the authenticator keeps keys and their backups, hosted apart from any workspace. */

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { invitationLink, NO_CONTENT, READ } from '../../src/library/index.ts';
import { button, DESKTOP, field, newDevice } from '../support/browser.ts';
import { hostAuthenticator, useSetting } from '../support/phone-site.ts';
import { PASSPHRASE, Phone } from '../support/phone.ts';
import { roster } from '../support/processes.ts';

const setting = useSetting();

async function downloadBackup({ page }: Phone) {
  const saving = page.waitForEvent('download');
  await button(page, 'Save a backup').click();
  await button(page, 'Download the file').click();
  return (await saving).path();
}

test('a new key is backed up, and the backup opens on another phone and in the roster command', async () => {
  const phone = await Phone.open(setting, { sensor: false });
  await button(phone.page, 'Create a key').click();
  await field(phone.page, 'Choose a passphrase').fill(PASSPHRASE);
  await field(phone.page, 'Repeat it').fill('something else');
  await button(phone.page, 'Create').click();
  await phone.page.getByText('The two passphrases differ.').waitFor();
  await phone.submit('Create');
  const address = await phone.shownAddress();
  const backup = await downloadBackup(phone);

  const other = await Phone.open(setting, { sensor: false });
  const buffer = Buffer.from(`\ufeff${readFileSync(backup, 'utf8')}\r\n`, 'utf16le');
  await button(other.page, 'Import a key').click();
  await field(other.page, 'Keystore file').setInputFiles({
    name: 'notepad.txt',
    mimeType: 'text/plain',
    buffer,
  });
  await other.submit('Import');
  await other.page.getByText('That is not the backup’s password.').waitFor();
  await field(other.page, 'The file’s password').fill(PASSPHRASE);
  await other.submit('Import');
  expect(await other.shownAddress()).toBe(address);

  const passwordFile = join(setting.chain.home, 'password');
  writeFileSync(passwordFile, PASSPHRASE);
  const hash = await setting.owner.wallet.sendTransaction({ to: address, value: 10n ** 16n, chain: null });
  await setting.chain.client.waitForTransactionReceipt({ hash });
  const { address: created } = await roster(
    ['group', 'create', 'Mine', '--keystore', backup, '--password-file', passwordFile],
    setting.chain.settings,
  );
  expect(await (await setting.owner.roster.group(created)).owner()).toBe(address);
});

test('a backup counts only once the user confirms it, however it was handed out', async () => {
  const phone = await Phone.open(setting, { sensor: false });
  // Chromium on Linux has no share sheet.
  await phone.page.addInitScript(() => {
    navigator.canShare = () => true;
    navigator.share = async ({ files }) => void (window.shared = await files[0].text());
  });
  await phone.createKey();
  const downloaded = readFileSync(await downloadBackup(phone), 'utf8');
  await button(phone.page, 'Share the file').click();
  await expect.poll(() => phone.page.evaluate(() => window.shared)).toBe(downloaded);
  expect(await phone.page.locator('code').innerText()).toBe(downloaded);
  await phone.audit('backup');
  await button(phone.page, 'Not now').click();
  await phone.page.getByText('This key exists only here').waitFor();

  await button(phone.page, 'Save a backup').click();
  await button(phone.page, 'I have the copy').click();
  await phone.page.getByText('You have a backup').waitFor();
});

test.each([
  ['a passphrase', false],
  ['a passkey', {}],
])(
  'with %s, no secret is stored in the clear or sent, and only the site shown is answered',
  async (_, sensor) => {
    const [{ group, member }, site] = [await setting.team(), await setting.site()];
    const invitation = await group.invite({ path: '/', rights: READ });
    const phone = await Phone.open(setting, { key: member.key, sensor });
    const link = invitationLink(phone.url, invitation);
    const sent = [];
    phone.page
      .context()
      .on('request', (request) =>
        sent.push({ url: request.url().split('#')[0], body: request.postData() ?? '' }),
      );
    await phone.page.evaluate(() => navigator.serviceWorker.ready);
    await phone.open(link);
    await phone.acceptInvitation();
    expect(phone.page.url()).toBe(phone.url);

    const read = {
      method: 'recordWork',
      resource: '/docs/a',
      operation: READ,
      contentHash: NO_CONTENT,
      previousHash: NO_CONTENT,
    };
    await phone.open(phone.url + site.offer(site.part(group, [read])));
    await phone.approve();

    const stored = await phone.page.evaluate(async () => {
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
    ])
      expect(stored + JSON.stringify(sent)).not.toContain(secret);
    expect(sent.filter(({ body }) => body.includes('signature')).map(({ url }) => url)).toEqual([
      `${site.url}/roster/v1/approvals`,
    ]);
  },
);

test.each([
  ['{"version":3,"vault":"…"}', 'saved by a newer authenticator'],
  ['{"version":2,"keys":[null]}', 'are damaged'],
])('the keyring %s is left untouched', async (stored, explanation) => {
  const phone = await Phone.open(setting);
  await phone.page.evaluate((text) => localStorage.setItem('roster.keyring', text), stored);
  await phone.home();
  await expect.poll(() => phone.text()).toContain(explanation);
  await phone.audit('keyring');
  expect(await phone.page.evaluate(() => localStorage.getItem('roster.keyring'))).toBe(stored);
});

test('a key that could not be saved is not shown as made, and the others stay', async () => {
  const phone = await Phone.open(setting, { key: setting.owner.key });
  const keyring = await phone.keyring();
  await phone.page.evaluate(() => {
    for (let size = 2 ** 23, filler = ''; size >= 1; size /= 2) {
      try {
        localStorage.setItem('filler', filler + 'x'.repeat(size));
        filler += 'x'.repeat(size);
      } catch {
        // A smaller piece may fit.
      }
    }
  });
  await button(phone.page, 'Back to your keys').click();
  await button(phone.page, 'Create a key').click();
  await phone.submit('Create');
  await phone.page.getByText('storage is full or turned off, so nothing was saved').waitFor();
  expect(await phone.keyring()).toEqual(keyring);
});

test('the page is installable, and gives a backup while its host is down', async () => {
  const host = await hostAuthenticator('{"version":1,"chains":[]}');
  const phone = await Phone.open(setting, {
    key: setting.owner.key,
    url: `${host.url}/authenticator/`,
    sensor: false,
  });
  await phone.page.evaluate(() => navigator.serviceWorker.ready);
  const devtools = await phone.page.context().newCDPSession(phone.page);
  const { installabilityErrors } = await devtools.send('Page.getInstallabilityErrors');
  // A test's context counts as a private window, which is the only thing in the way.
  expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([]);
  expect((await devtools.send('Page.getAppManifest')).manifest).toMatchObject({
    name: 'Roster Authenticator',
    startUrl: phone.url,
  });

  await host.close();
  await phone.page.reload();
  await button(phone.page, /My key/).click();
  expect(JSON.parse(readFileSync(await downloadBackup(phone), 'utf8')).address).toBe(
    setting.owner.address.slice(2).toLowerCase(),
  );
});

test('the page does not run in a frame', async () => {
  const src = `${setting.server.url}/authenticator/`;
  const page = await newDevice(setting.browser, DESKTOP, setting.faults);
  await page.goto(`${src}config.json`);
  await page.evaluate(
    (src) => document.body.append(Object.assign(document.createElement('iframe'), { src })),
    src,
  );
  expect(await page.frameLocator('iframe').getByRole('alert').innerText()).toContain(
    'does not run inside another page',
  );
});
