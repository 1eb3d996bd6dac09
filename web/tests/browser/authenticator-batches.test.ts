/** Batches on the phone: what it shows, what it refuses, and what it says became of an approval. */

import { encodeFunctionData, keccak256, toHex } from 'viem';
import { privateKeyToAddress } from 'viem/accounts';
import { expect, test } from 'vitest';
import {
  encodeCall,
  invitationLink,
  NO_CONTENT,
  READ,
  userGroupAbi,
  WRITE,
} from '../../src/library/index.ts';
import { button, heading } from '../support/browser.ts';
import { newKey } from '../support/chain.ts';
import { useSetting } from '../support/phone-site.ts';
import { Phone } from '../support/phone.ts';

const setting = useSetting();

const hashOf = (path: string) => keccak256(toHex(path));
const upload = (resource: string) => ({
  method: 'recordWork',
  resource,
  operation: WRITE,
  contentHash: hashOf(resource),
  previousHash: NO_CONTENT,
});
const uploads = (folder: string, length: number) =>
  Array.from({ length }, (_, index) => upload(`${folder}/${index}.jpg`));

async function atWork() {
  const { group, member } = await setting.team();
  return { group, member, site: await setting.site(), phone: await Phone.open(setting, { key: member.key }) };
}

test('a drop that is split in three takes one scan and one touch', async () => {
  const { group, site, phone } = await atWork();
  const [first, ...more] = ['a', 'b', 'c'].map((name) => site.part(group, uploads(`/docs/trip/${name}`, 10)));
  const before = phone.touches;
  await phone.open(phone.url + site.offer(first, { more: more.map(({ json }) => json) }));
  await heading(phone.page, 'Upload 30 new files?');
  expect(await phone.text()).toMatch(/All in \/docs\/trip .* 3 transactions/);
  expect(await phone.text()).not.toContain('Administration');
  await phone.audit('upload');
  await button(phone.page, 'Show all 30').click();
  await phone.page.getByText('/docs/trip/c/9.jpg').waitFor();

  await phone.approve();
  await phone.page.getByText('It is recorded on chain').waitFor();
  await phone.audit('approved');
  expect(phone.touches - before).toBe(1);
  for (const path of ['/docs/trip/a/0.jpg', '/docs/trip/c/9.jpg'])
    expect(await group.contentOf(path)).toBe(hashOf(path));
});

test('administration looks like nothing else, and no name can disguise it', async () => {
  const { group, member } = await setting.team('Lab\u202e” on Arbitrum');
  const [site, phone, stranger] = [
    await setting.site(),
    await Phone.open(setting, { key: setting.owner.key }),
    newKey(),
  ];
  const disguise = `everyone” – Download a file? Z${'\u0336\u030d'.repeat(6)}`;
  await group.send([{ method: 'createTeam', team: 1, name: disguise }]);
  const calls = [
    ...uploads('/docs', 20),
    { method: 'addMembers', accounts: [stranger.address] },
    { method: 'addToTeam', team: 1, accounts: [stranger.address] },
    { method: 'setAdmin', account: stranger.address, admin: true },
  ];
  const names = {
    [stranger.address.toLowerCase()]: `You\u202e<b>${member.address}`,
    [member.address.toLowerCase()]: 'Not in this batch',
  };
  await phone.open(phone.url + site.offer(site.part(group, calls), { names }));

  await heading(phone.page, 'Make 23 changes?');
  const text = await phone.text();
  expect(text).toMatch(/^Administration /);
  expect(text).toContain(
    `Make this person an admin ${stranger.address} The site says this is You\\u{202e}<b>`,
  );
  expect(text).toContain('An admin can give anyone');
  expect(text).toContain('Put this person in team 1 everyone”');
  expect(text).not.toContain('Not in this batch');
  expect(await phone.page.locator('.changes .quoted').allInnerTexts()).toContain(disguise);
  await phone.audit('administration');
  await phone.approve();
  expect(await group.isAdmin(stranger.address)).toBe(true);
});

test('a batch that fails any check is never offered for approval', async () => {
  const { group, member, site, phone } = await atWork();
  const good = upload('/docs/a');
  const offer = (calls, fields?, extras?) => site.offer(site.part(group, calls, fields), extras);
  const adding = encodeCall({ method: 'addMembers', accounts: [member.address] });
  const raw = (functionName, args) => encodeFunctionData({ abi: userGroupAbi, functionName, args });
  const name = [{ op: 'name', account: member.address, name: 'Ann' }];
  const inAnHour = BigInt(Math.floor(Date.now() / 1000) + 3600);
  const other = (await setting.team()).group;
  const cases = [
    [offer([good], {}, site.part(group, [adding]).json), 'another batch than the one in the link'],
    [offer([good], { origin: (await setting.site()).url }), "another site's batch"],
    [offer([good], { notes: name }, { notes: '[]' }), 'notes that are not those of the batch'],
    [offer([good], { notes: [{ op: 'export' }] }), 'does not know'],
    [offer([good, '0xdeadbeef']), 'cannot be explained'],
    [offer([good, `${adding}00`]), 'cannot be explained'],
    [offer([adding.replace(/0{24}(?=.{40}$)/, 'f'.repeat(24))]), 'cannot be explained'],
    [offer([raw('multicall', [[adding]])]), 'cannot be explained'],
    [offer([raw('recordWork', ['/docs/../b', READ, NO_CONTENT, NO_CONTENT])]), 'cannot be explained'],
    [offer([{ method: 'transferOwnership', newOwner: member.address }]), 'hand over the group'],
    [offer([]), 'without saying what for'],
    [offer([good], { group: setting.chain.store }), 'It may be a look-alike'],
    [offer([good], { expiresAt: inAnHour - 4000n }), 'has expired'],
    [
      offer([good], {}, { more: [site.part(group, [good], { expiresAt: inAnHour + 900n }).json] }),
      'more than an hour',
    ],
    [offer([good], {}, { more: [site.part(group, ['0xdeadbeef']).json] }), 'cannot be explained'],
    [offer([good], {}, { more: [site.part(other, [good]).json] }), 'Do not trust'],
  ];
  for (const [link, explanation] of cases) {
    await phone.open(phone.url + link);
    await expect.poll(() => phone.text()).toContain(explanation);
    expect(await button(phone.page, 'Approve').count()).toBe(0);
  }
  await phone.audit('refused');
  expect(site.approvals).toEqual([]);
});

test('the contract says which key would be refused, and why', async () => {
  const { group, site, phone } = await atWork();
  await phone.open(phone.url + site.offer(site.part(group, [upload('/docs/a'), upload('/payroll/b')])));
  await expect.poll(() => phone.text()).toMatch(/would refuse this now\..*\/payroll\/b/);
  await phone.audit('would-be-refused');

  await phone.importKey(setting.owner.key);
  await phone.open(phone.url + site.offer(site.part(group, [upload('/payroll/b')])));
  await phone.approve();
  expect(site.approvals.map(({ signer }) => signer)).toEqual([setting.owner.address]);
});

test('an answer that is lost is looked up on chain, and one that never arrived is called unknown', async () => {
  const { group, site, phone } = await atWork();
  site.routes['/approvals'] = () => [502, {}];
  await phone.open(phone.url + site.offer(site.part(group, [upload('/docs/a')])));
  const before = phone.touches;
  await phone.pressApprove();
  await phone.page.getByText('It is not known whether the site got your approval').waitFor();

  site.routes['/approvals'] = (approval) => site.submit(approval).then(() => undefined);
  await phone.approve();
  await phone.page.getByText('It is recorded on chain').waitFor();
  expect(phone.touches - before).toBe(1);
});

test('only the chain can make the phone say that something is recorded', async () => {
  const { group, site, phone } = await atWork();
  const part = site.part(group, [upload('/docs/a')]);
  let [state, asked] = ['done', 0];
  site.routes['/approvals'] = () => [200, { state }];
  site.routes[`/batches/${part.id}/outcome`] = () => (asked++, [200, { state }]);
  await phone.open(phone.url + site.offer(part));
  await phone.pressApprove();
  await expect.poll(() => asked).toBeGreaterThan(1);
  expect(await phone.text()).toMatch(/^Waiting for the result/);
  await phone.audit('waiting-for-the-result');

  state = 'cancelled';
  await heading(phone.page, 'Not carried out');
  await phone.audit('not-carried-out');
});

test('notes whose site falls silent end as not known, and are signed by the key that is in the group', async () => {
  const [{ group, member }, site] = [await setting.team(), await setting.site()];
  const phone = await Phone.open(setting, { key: newKey().key });
  await phone.importKey(member.key);
  const part = site.part(group, [], { notes: [{ op: 'name', account: member.address, name: 'Ann' }] });
  site.routes['/approvals'] = () => [200, { state: 'recording' }];
  await phone.open(phone.url + site.offer(part));
  await phone.pressApprove();
  await heading(phone.page, 'Waiting for the result');
  expect(site.approvals.map(({ signer }) => signer)).toEqual([member.address]);

  await phone.setClock(part.request.batch.expiresAt);
  await heading(phone.page, 'The result is not known');
});

test('an approval that arrived unanswered is not called refused, whatever came between', async () => {
  const { group, site, phone } = await atWork();
  const refusal = (status, code) => [status, { error: { code, message: code } }];
  const answers = [[502, {}], refusal(429, 'rate_limited'), refusal(409, 'wrong_state')];
  site.routes['/approvals'] = () => answers.shift();
  await phone.open(phone.url + site.offer(site.part(group, [upload('/docs/a')])));
  for (const problem of ['It is not known whether', 'rate_limited']) {
    await phone.pressApprove();
    await phone.page.getByText(problem).waitFor();
  }
  await phone.pressApprove();
  await heading(phone.page, 'Waiting for the result');
});

test('a guest’s key, which its sponsor has too, is not called you; and folders keep their order in any script', async () => {
  const { group, member, site, phone } = await atWork();
  const invitation = await group.invite({ path: '/', rights: READ });
  await phone.open(invitationLink(phone.url, invitation));
  await phone.acceptInvitation();
  const guest = privateKeyToAddress(invitation.privateKey);
  const [folder, subfolder] = ['כספים', 'שכר'];
  const grant = { resource: `/${folder}/${subfolder}`, rights: READ, expiresAt: 0n };
  const calls = [{ method: 'setRights', accounts: [member.address, guest], ...grant }];
  await phone.open(phone.url + site.offer(site.part(group, calls)));
  await heading(phone.page, 'Set access?');
  expect(await phone.text()).toContain(`${member.address} You ${guest} Approve as`);
  const leftOf = async (text) => (await phone.page.getByText(text, { exact: true }).boundingBox()).x;
  expect(await leftOf(folder)).toBeLessThan(await leftOf(subfolder));
});

test('a split drop that stops half-way says how far it got, and goes on from there', async () => {
  const { group, site, phone } = await atWork();
  const [first, second] = ['/docs/a', '/docs/b'].map((path) => site.part(group, [upload(path)]));
  const busy = [429, { error: { code: 'over_budget', message: 'Not today.' } }];
  site.routes['/approvals'] = (approval) => (approval.id === second.id ? busy : site.submit(approval));
  await phone.open(phone.url + site.offer(first, { more: [second.json] }));
  await phone.pressApprove();
  await phone.page.getByText('The site took 1 of 2 parts. The site refused: “Not today.”').waitFor();

  site.routes['/approvals'] = (approval) => site.submit(approval);
  await phone.approve();
  expect(site.approvals.map(({ id }) => id)).toEqual([first.id, second.id, second.id]);
});
