/** Sign-ins, joining and claiming, where the site is not to be trusted. */

import { expect, test } from 'vitest';
import { joinLink, READ, WRITE } from '../../src/library/index.ts';
import { button, field, heading } from '../support/browser.ts';
import { newKey } from '../support/chain.ts';
import { useSetting, type Site } from '../support/phone-site.ts';
import { Phone } from '../support/phone.ts';

const setting = useSetting();

const EVERYTHING = { resource: '/', rights: READ | WRITE };
const signIn = (key, seconds = 86_000) => ({
  method: 'signIn',
  key,
  ...EVERYTHING,
  expiresAt: BigInt(Math.floor(Date.now() / 1000) + seconds),
});

/** A site's answer to `/sign-outs`. */
function ending(site: Site, group, account, keys) {
  const calls = keys.map((temporary) => ({ method: 'revokeDelegation', temporary }));
  const part = site.part(group, calls, { account });
  site.offer(part);
  return [201, { id: part.id }];
}

function linkTo(site: Site, phone: Phone, group, role) {
  const offer = {
    chainId: setting.owner.roster.chainId,
    group: group.address,
    ticket: newKey().key,
    role,
    origin: site.url,
  };
  return joinLink(phone.url, offer);
}

test('a sign-in that a site hides is listed all the same, and another site ends it', async () => {
  const { group, member } = await setting.team();
  await group.send([{ method: 'setSignInLimit', limit: 86_400 }]);
  const [honest, thief, phone] = [
    await setting.site(),
    await setting.site(),
    await Phone.open(setting, { key: member.key }),
  ];
  const [laptop, stolen] = [newKey().address, newKey().address];
  for (const [site, key] of [
    [thief, stolen],
    [honest, laptop],
  ]) {
    await phone.open(phone.url + site.offer(site.part(group, [signIn(key)])));
    await heading(phone.page, 'Sign in for 24 hours?');
    expect(await phone.text()).toMatch(
      /New to this phone.* read and write everything.* until .*more than one operation/,
    );
    if (site === honest) await phone.audit('sign-in');
    await phone.approve();
  }
  const accounts = `/groups/${group.address}/accounts/${member.address}`;
  thief.routes[accounts] = () => [200, { signIns: [{ key: newKey().address, path: '/made-up' }] }];
  thief.routes['/sign-outs'] = ({ account }) => ending(thief, group, account, [newKey().address]);
  honest.routes[accounts] = () => [200, { signIns: [{ key: laptop, path: '/' }] }];

  await phone.home();
  await phone.audit('home');
  await button(phone.page, 'Your sign-ins').click();
  const cards = phone.page.getByRole('listitem');
  await expect.poll(() => cards.count()).toBe(2);
  await phone.audit('sign-ins');
  const end = cards.filter({ hasText: thief.url }).getByRole('button');
  await end.click();
  await phone.page.getByText(/still live.*offered something else/).waitFor();
  honest.routes['/sign-outs'] = ({ account, keys }) => ending(honest, group, account, keys);
  await end.click();
  await phone.approve();
  expect([await group.can(stolen, '/docs', READ), await group.can(laptop, '/docs', READ)]).toEqual([
    false,
    true,
  ]);
  expect(await setting.chain.client.getBalance(member)).toBe(0n);
});

test('a list of sign-ins that could not be checked does not claim to be empty', async () => {
  const { group, member } = await setting.team();
  await group.send([{ method: 'setSignInLimit', limit: 86_400 }]);
  const [site, phone] = [await setting.site(), await Phone.open(setting, { key: member.key })];
  await phone.open(phone.url + site.offer(site.part(group, [signIn(newKey().address)])));
  await phone.approve();
  await phone.home();
  await phone.page.route(`${setting.chain.url}/**`, (route) => route.abort());
  await button(phone.page, 'Your sign-ins').click();
  await phone.page.getByText('Some may be missing').waitFor();
  expect(await phone.text()).not.toContain('No browser is signed in');

  await phone.page.unrouteAll();
  await button(phone.page, 'Try again').click();
  await button(phone.page, /^End the sign-in/).click();
  await phone.page.getByText('The sign-in is still live').waitFor();
});

test('asking to join again, after the site failed, makes no second key', async () => {
  const [{ group }, site, phone] = [await setting.team(), await setting.site(), await Phone.open(setting)];
  const accounts = [];
  site.routes['/joins'] = ({ account }) =>
    accounts.push(account) === 1 ? [503, {}] : [200, { state: 'member' }];
  await phone.open(linkTo(site, phone, group, 'member'));
  await field(phone.page, 'Your name').fill('한'.repeat(22));
  await phone.audit('join');
  await phone.submit('Ask to join');
  await phone.page.getByText('longer than 64 bytes').waitFor();
  expect(phone.touches).toBe(0);
  await field(phone.page, 'Your name').fill('Ann');
  await phone.submit('Ask to join');
  await phone.page.getByText('answered 503').waitFor();

  const address = await phone.join('Ann');
  expect([accounts, phone.touches]).toEqual([[address, address], 1]);
  // The site said "member", but the chain does not yet.
  await heading(phone.page, 'Waiting for an admin');
  await phone.audit('waiting');
  await group.addMembers([address]);
  await heading(phone.page, 'You are a member');
  await phone.audit('member');
});

test('the touch that claims a group signs nothing but what was announced', async () => {
  const [site, phone] = [await setting.site(), await Phone.open(setting)];
  await phone.open(linkTo(site, phone, (await setting.team()).group, 'first-owner'));
  await heading(phone.page, 'This group is not new');

  const group = await setting.owner.roster.createGroup('Acme', 'user-defined');
  const claim = [
    { method: 'acceptOwnership' },
    { method: 'removeMembers', accounts: [setting.owner.address] },
    { method: 'setTeamRights', team: 0, ...EVERYTHING, expiresAt: 0n },
    { method: 'setSignInLimit', limit: 86_400 },
  ];
  let extras;
  site.routes['/joins'] = async ({ account, name }) => {
    await group.transferOwnership(account);
    const part = site.part(group, [...claim, ...extras.calls], {
      account,
      notes: [{ op: 'name', account, name }, ...extras.notes],
    });
    site.offer(part);
    return [200, { state: 'claim', id: part.id }];
  };
  const identify = { op: 'identify', until: 2_000_000_000 };
  for (extras of [
    { calls: [signIn(newKey().address)], notes: [] },
    { calls: [], notes: [identify] },
  ]) {
    await phone.open(linkTo(site, phone, group, 'first-owner'));
    await field(phone.page, 'Your name').fill('Olga');
    await phone.submit('Become the owner');
    await button(phone.page, 'Decline').waitFor();
    expect(site.approvals).toEqual([]);
  }

  extras = { calls: [], notes: [] };
  await phone.open(linkTo(site, phone, group, 'first-owner'));
  await heading(phone.page, 'Own this new group?');
  await phone.audit('claim');
  const owner = await phone.claim('Olga');
  expect(await group.owner()).toBe(owner);

  // As after a claim whose answer was lost.
  site.routes['/joins'] = () => [403, { error: { code: 'bad_ticket', message: 'It has been claimed.' } }];
  await phone.open(linkTo(site, phone, group, 'first-owner'));
  expect(await phone.claim('Olga')).toBe(owner);
});
