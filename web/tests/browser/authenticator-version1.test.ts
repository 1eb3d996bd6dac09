/** What version 1 left on phones, in links and on chain, opened by today's page. */

import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createWalletClient, http } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import { expect, test } from 'vitest';
import { READ, Roster } from '../../src/library/index.ts';
import { button, field, heading } from '../support/browser.ts';
import { hostAuthenticator, useSetting } from '../support/phone-site.ts';
import { PASSPHRASE, Phone } from '../support/phone.ts';
import { roster, startRoster, temporaryFolder, WEB } from '../support/processes.ts';

const FIXTURES = join(WEB, '../fixtures/v1');
const read = (name: string) => readFileSync(join(FIXTURES, name), 'utf8');
const KEYRING = read('phone/keyring.json');
const { keys } = JSON.parse(KEYRING);
const { store, accounts, groups } = JSON.parse(read('contents.json'));
const links = JSON.parse(read('links.json'));

const setting = useSetting(async (setting) => {
  const home = temporaryFolder();
  cpSync(join(FIXTURES, 'data'), home, { recursive: true });
  const node = await startRoster(['node', '--port', '0', '--data-dir', join(home, 'chain')], {
    ROSTER_HOME: home,
  });
  setting.chain = { stop: () => node.kill().then(() => rmSync(home, { recursive: true, force: true })) };
  await roster(['keepalive'], { ROSTER_HOME: home, ROSTER_RPC_URL: node.url });
  const wallet = createWalletClient({
    account: privateKeyToAccount(accounts.owner.key),
    transport: http(node.url),
  });
  setting.owner = { ...accounts.owner, roster: await Roster.connect({ client: wallet, store, wallet }) };
  setting.server = await hostAuthenticator(read('phone/config.json'), node.url);
});

const lab = () => setting.owner.roster.group(groups.userDefined.address);
const storedOn = (phone: Phone) => phone.page.evaluate(() => localStorage.getItem('roster.keyring'));
const fragmentOf = ({ link }) => link.slice(link.indexOf('#'));

async function oldPhone() {
  const phone = await Phone.open(setting);
  await phone.page.evaluate((text) => localStorage.setItem('roster.keyring', text), KEYRING);
  await phone.home();
  return phone;
}

/** Each key approves an `a1` link of a version 1 group, and the contract takes its signature. */
async function everyKeySigns(phone: Phone) {
  const group = await lab();
  const addresses = keys.map(({ address }) => address);
  await group.addMembers(addresses);
  await group.setRights(addresses, { path: '/docs', rights: READ });
  for (const account of addresses) {
    const session = await group.request({ path: '/docs/plan.md', operation: READ, origin: 'Kiosk', account });
    await phone.open(session.link(phone.url));
    await phone.pressApprove();
    await heading(phone.page, 'Signed');
    await session.submit(JSON.parse(await phone.page.locator('code').innerText()));
    expect(await session.state()).toEqual({ status: 'approved', signer: account });
  }
}

test('its keyring opens whole, every key signs with the old passphrase, and not a byte changes', async () => {
  const phone = await oldPhone();
  await expect
    .poll(() => phone.text())
    .toMatch(
      /Work 🔑 0xf4F8…cC16 My key 0x0442…fAE1 No backup Imported 0x4a1F…b3F2 Guest of Lab 연구실 0x9EaB…B71b Guest/,
    );
  await everyKeySigns(phone);
  expect([await storedOn(phone), phone.touches]).toEqual([KEYRING, 0]);
});

test('one passkey then unlocks them all, and they keep all that they had', async () => {
  const phone = await oldPhone();
  await button(phone.page, /^Work/).click();
  await button(phone.page, 'Unlock with a passkey').click();
  await phone.audit('add-passkey');
  await phone.submit('Add the passkey');
  await button(phone.page, 'Stop using the passkey').waitFor();
  expect(JSON.parse(await storedOn(phone))).toMatchObject({ version: 2, keys });
  await everyKeySigns(phone);
  expect(phone.touches).toBe(1 + keys.length);
});

test('its backup is imported', async () => {
  const phone = await Phone.open(setting);
  await button(phone.page, 'Import a key').click();
  await field(phone.page, 'Keystore file').setInputFiles(join(FIXTURES, 'phone/backup.json'));
  await field(phone.page, 'The file’s password').fill(PASSPHRASE);
  await phone.audit('import');
  await phone.submit('Import');
  expect(await phone.shownAddress()).toBe(keys[0].address);
});

test('its links are read: a used approval is known as one, and the invitation is accepted', async () => {
  const phone = await Phone.open(setting);
  for (const used of [links.approval, links.workspaceApproval]) {
    await phone.open(phone.url + fragmentOf(used));
    await heading(phone.page, 'This request was already approved');
  }
  await phone.open(phone.url + fragmentOf(links.invitation));
  await heading(phone.page, 'You are invited as a guest');
  await phone.audit('invitation');
  await phone.acceptInvitation();
  await phone.audit('guest');
  expect((await storedOn(phone)).toLowerCase()).toContain(links.invitation.account);
});

test('its groups take notes, and say why they take no batch of calls', async () => {
  const [group, site] = [await lab(), await setting.site()];
  const phone = await Phone.open(setting, { key: accounts.alice.key });
  await phone.open(phone.url + site.offer(site.part(group, [{ method: 'leave' }])));
  await heading(phone.page, 'This group cannot do that');
  expect(await phone.text()).toMatch(/version 1.*To move/);

  const part = site.part(group, [], {
    notes: [{ op: 'name', account: accounts.alice.address, name: 'Alice' }],
  });
  site.routes['/approvals'] = site.routes[`/batches/${part.id}/outcome`] = () => [200, { state: 'done' }];
  await phone.open(phone.url + site.offer(part));
  await phone.approve();
  await phone.page.getByText('The site says that it is done').waitFor();
});
