/** Keys that a passkey makes or unlocks, with Chromium's virtual authenticator. */

import { expect, test } from 'vitest';
import { decryptKey, parseKeystore } from '../../src/authenticator/keystore.ts';
import { invitationLink, READ } from '../../src/library/index.ts';
import { button, field, heading } from '../support/browser.ts';
import { newKey } from '../support/chain.ts';
import { useSetting } from '../support/phone-site.ts';
import { PASSPHRASE, Phone } from '../support/phone.ts';

const setting = useSetting();

const store = (phone: Phone, keyring: object) =>
  phone.page.evaluate((text) => localStorage.setItem('roster.keyring', text), JSON.stringify(keyring));

/** Has the phone sign a read, and returns whom the contract took for the signer. */
async function signerOnChain(phone: Phone, address) {
  const { group } = await setting.team('Lab', { address });
  const session = await group.request({ path: '/docs/a', operation: READ, origin: 'Kiosk' });
  await phone.open(session.link(phone.url));
  await phone.pressApprove();
  await heading(phone.page, 'Signed');
  await session.submit(JSON.parse(await phone.page.locator('code').innerText()));
  return (await session.state()).signer;
}

test('one touch makes a key, nothing secret is stored, and the passkey alone brings it back', async () => {
  const phone = await Phone.open(setting);
  await heading(phone.page, /^Approve your/);
  await phone.audit('welcome');
  const address = await phone.createKey();
  await phone.audit('key');
  expect(phone.touches).toBe(1);
  expect(await phone.text()).toContain('brings it back on a new phone');
  expect(await phone.keyring()).toEqual({
    version: 2,
    keys: [
      {
        address,
        label: 'My key',
        guest: false,
        backedUp: false,
        passkey: { id: expect.any(String), synced: true },
      },
    ],
  });

  await phone.clearStorage();
  expect(await phone.keyring()).toBeNull();
  await button(phone.page, 'I already have a passkey').click();
  expect(await phone.shownAddress()).toBe(address);
  expect(await signerOnChain(phone, address)).toBe(address);
  expect(phone.touches).toBe(3);
});

test('a second key does not replace the first one’s passkey', async () => {
  const phone = await Phone.open(setting);
  const first = await phone.createKey();
  expect(await phone.createKey()).not.toBe(first);
  expect(await signerOnChain(phone, first)).toBe(first);
});

test('a security key, which gives its secret only when used and is not synced, works and asks for a backup', async () => {
  const sensor = {
    hasPrf: false,
    hasHmacSecret: true,
    defaultBackupEligibility: false,
    defaultBackupState: false,
  };
  const phone = await Phone.open(setting, { sensor });
  const address = await phone.createKey();
  expect(phone.touches).toBe(2);
  expect(await phone.text()).toContain('on one device only');
  expect(await signerOnChain(phone, address)).toBe(address);
  await phone.home();
  await phone.page.getByText('No backup').waitFor();
});

test('where PRF is missing, the page says so and takes a passphrase', async () => {
  const phone = await Phone.open(setting, { sensor: { hasPrf: false } });
  await button(phone.page, 'Create a key').click();
  await phone.submit('Create');
  await phone.page.getByText('cannot protect a key').waitFor();
  await phone.audit('no-prf');
  expect(await phone.keyring()).toBeNull();
  await phone.submit('Create');
  const address = await phone.shownAddress();
  expect((await phone.keyring()).version).toBe(1);
  expect(await signerOnChain(phone, address)).toBe(address);
});

test('a finger that the sensor does not know signs nothing', async () => {
  const { group, member } = await setting.team();
  const phone = await Phone.open(setting, { key: member.key });
  await phone.recognise(false);
  await phone.open(
    (await group.request({ path: '/docs/a', operation: READ, origin: 'Kiosk' })).link(phone.url),
  );
  await phone.pressApprove();
  await phone.page.getByText('No passkey was used').waitFor();
  await phone.decline();
});

/** A phone that has a key under a passphrase, and is about to add a passkey. */
async function addingPasskey(key) {
  const phone = await Phone.open(setting);
  await button(phone.page, 'Import a key').click();
  await field(phone.page, 'Pasted key').check();
  await field(phone.page, 'Private key').fill(key);
  await button(phone.page, 'Use a passphrase instead').click();
  await phone.submit('Import');
  await button(phone.page, 'Unlock with a passkey').click();
  return phone;
}

test('a key with a passphrase gains a passkey, and then opens with either', async () => {
  const member = newKey();
  const phone = await addingPasskey(member.key);
  await field(phone.page, 'Passphrase').fill('not the passphrase');
  await button(phone.page, 'Add the passkey').click();
  await phone.page.getByText('That passphrase is wrong.').waitFor();
  expect(phone.touches).toBe(0);
  await phone.submit('Add the passkey');
  await phone.page.getByText('unlocked by your passkey or passphrase').waitFor();
  expect(JSON.stringify(await phone.keyring())).not.toContain(member.key.slice(2));

  expect(await signerOnChain(phone, member.address)).toBe(member.address);
  expect(phone.touches).toBe(2);

  const { group } = await setting.team('Lab', member);
  await phone.open(
    (await group.request({ path: '/docs/a', operation: READ, origin: 'Kiosk' })).link(phone.url),
  );
  await button(phone.page, 'Use a passphrase instead').click();
  await phone.pressApprove();
  await heading(phone.page, 'Signed');
  expect(phone.touches).toBe(2);
});

test('whoever has forgotten the passphrase keeps the passkey, and gets a backup that they can open', async () => {
  const { key } = newKey();
  const phone = await addingPasskey(key);
  await phone.submit('Add the passkey');
  await button(phone.page, 'Save a backup').click();
  for (const label of ['Choose a passphrase', 'Repeat it'])
    await field(phone.page, label).fill('a fresh one');
  await button(phone.page, 'Make the backup').click();
  await heading(phone.page, 'Save a backup');
  const backup = parseKeystore(await phone.page.locator('code').innerText());
  expect(await decryptKey(backup, 'a fresh one')).toBe(key);

  await button(phone.page, 'Not now').click();
  const [both] = (await phone.keyring()).keys;
  await button(phone.page, 'Stop using the passkey').click();
  await field(phone.page, 'Passphrase').fill('a guess');
  await button(phone.page, 'Use only the passphrase').click();
  await phone.page.getByText('That passphrase is wrong.').waitFor();
  expect((await phone.keyring()).keys).toEqual([both]);

  // Meanwhile another tab removes the key, and imports it under the passkey alone.
  await store(phone, { version: 2, keys: [{ ...both, keystore: undefined }] });
  await phone.submit('Use only the passphrase');
  await phone.page.getByText('no way to unlock it').waitFor();
  await store(phone, { version: 2, keys: [both] });
  await phone.submit('Use only the passphrase');
  await phone.page.getByText('It is unlocked by your passphrase.').waitFor();
  expect(await phone.keyring()).toEqual({ version: 1, keys: [{ ...both, passkey: undefined }] });
});

test('a backup brings back a key that its passkey no longer gives, and leaves alone one that it does', async () => {
  const phone = await Phone.open(setting);
  await phone.createKey();
  await phone.createKey();
  await button(phone.page, 'Save a backup').click();
  await phone.submit('Make the backup');
  await heading(phone.page, 'Save a backup');
  const sound = await decryptKey(parseKeystore(await phone.page.locator('code').innerText()), PASSPHRASE);
  // Some providers give another secret on another device.
  const lost = newKey();
  const [first, second] = (await phone.keyring()).keys;
  await store(phone, { version: 2, keys: [{ ...first, address: lost.address }, second] });

  await phone.importKey(sound);
  await phone.importKey(lost.key);
  expect((await phone.keyring()).keys[1].passkey).toEqual(second.passkey);
  expect(await signerOnChain(phone, lost.address)).toBe(lost.address);
});

test('a passkey that only unlocked a guest’s key does not pretend to bring a key back', async () => {
  const { group } = await setting.team();
  const phone = await Phone.open(setting);
  await phone.open(invitationLink(phone.url, await group.invite({ path: '/', rights: READ })));
  await phone.acceptInvitation();
  await phone.clearStorage();
  await button(phone.page, 'I already have a passkey').click();
  await phone.page.getByText('That passkey holds no key').waitFor();
  expect(await phone.keyring()).toBeNull();
});

test('a passkey’s key has a backup too, whose text opens on a phone without passkeys', async () => {
  const phone = await Phone.open(setting);
  const address = await phone.createKey();
  await button(phone.page, 'Save a backup').click();
  await phone.submit('Make the backup');
  await heading(phone.page, 'Save a backup');
  const text = await phone.page.locator('code').innerText();

  const other = await Phone.open(setting, { sensor: false });
  await button(other.page, 'Import a key').click();
  await field(other.page, 'Pasted key').check();
  await field(other.page, 'Private key').fill(text);
  await field(other.page, 'The backup’s password').fill(PASSPHRASE);
  await other.submit('Import');
  expect(await other.shownAddress()).toBe(address);
});
