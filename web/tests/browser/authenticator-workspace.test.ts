/** The phone against the real workspace server, whose routes stand in for its page. Nobody has ether. */

import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { encodeCall, READ, WRITE } from '../../src/library/index.ts';
import { button, heading } from '../support/browser.ts';
import { newKey } from '../support/chain.ts';
import { useSetting } from '../support/phone-site.ts';
import { Phone } from '../support/phone.ts';
import { startRoster, WEB } from '../support/processes.ts';

const setting = useSetting();

const call = (fields) => ({ op: 'call', data: encodeCall(fields) });
const forSixHours = (resource: string) => ({
  resource,
  rights: READ | WRITE,
  expiresAt: BigInt(Math.floor(Date.now() / 1000) + 6 * 3600),
});

/** One command, and one scan by the first owner. */
async function newWorkspace(name: string) {
  const flags = ['--port', '0', '--data-dir', join(setting.chain.home, name), '--pages', join(WEB, 'dist')];
  const server = await startRoster(['serve', ...flags, '--new-group', name], setting.chain.settings);
  onTestFinished(server.kill);
  const { newGroup, claimLink } = server.printed;
  const newPhone = () => Phone.open(setting, { url: `${server.url}/authenticator/` });

  async function ask(method: string, route: string, body?, headers = {}) {
    const response = await fetch(`${server.url}/roster/v1${route}`, {
      method,
      headers: { 'content-type': 'application/json', ...headers },
      body: typeof body === 'object' ? JSON.stringify(body) : body,
    });
    const answer = await response.json();
    expect(answer.error ?? undefined, route).toBeUndefined();
    return answer;
  }
  const begin = (ops, rest = {}) => ask('POST', '/batches', { group: newGroup, ops, ...rest });
  async function approved(phone: Phone, ops, words: RegExp) {
    const batch = await begin(ops);
    await phone.open(batch.link);
    await expect.poll(() => phone.text()).toMatch(words);
    await phone.approve();
    return batch;
  }

  const phone = await newPhone();
  await phone.open(claimLink);
  const owner = await phone.claim('Olga');
  const group = await setting.owner.roster.group(newGroup);
  expect([await group.owner(), await group.memberCount(), phone.touches]).toEqual([owner, 1, 1]);
  return { group, owner, phone, newPhone, ask, begin, approved };
}

test('a colleague joins with a name and a touch, invites a guest, and is given a new key', async () => {
  const { group, phone, newPhone, ask, approved } = await newWorkspace('Acme');
  const { secret } = await approved(phone, [{ op: 'identify' }], /^Show people’s names\?/);
  const { link } = await ask('POST', `/groups/${group.address}/join-links`, {}, { 'roster-pass': secret });

  const colleague = await newPhone();
  await colleague.open(link);
  const ann = await colleague.join('Ann');
  expect(colleague.touches).toBe(1);
  const admit = [call({ method: 'addMembers', accounts: [ann] }), { op: 'name', account: ann, name: 'Ann' }];
  await approved(phone, admit, /^Administration Add a member\?.*Call this person Ann/);
  await heading(colleague.page, 'You are a member');

  const guest = newKey().address;
  const invite = call({ method: 'delegate', temporary: guest, ...forSixHours('/docs') });
  await approved(colleague, [invite], /^Invite a guest\?.*read and write \/docs, until/);
  expect(await group.can(guest, '/docs/a', WRITE)).toBe(true);

  const replacement = await newPhone();
  await replacement.open(link);
  const annAgain = await replacement.join('Ann');
  await approved(phone, [{ op: 'replaceKey', old: ann, new: annAgain }], /^Administration.*as one person/);
  expect([await group.isMember(ann), await group.isMember(annAgain)]).toEqual([false, true]);
});

test('a new phone finds a sign-in that the old one approved, and ends it', async () => {
  const { group, owner, phone, approved } = await newWorkspace('Beta');
  const key = newKey().address;
  await approved(phone, [call({ method: 'signIn', key, ...forSixHours('/') })], /^Sign in for 6 hours\?/);
  expect(await group.can(key, '/a', WRITE)).toBe(true);

  await phone.clearStorage();
  await button(phone.page, 'I already have a passkey').click();
  expect(await phone.shownAddress()).toBe(owner);
  await phone.endSignIn();
  expect(await group.can(key, '/a', WRITE)).toBe(false);
  await phone.home();
  await button(phone.page, 'Your sign-ins').click();
  await phone.page.getByText('No browser is signed in as you').waitFor();
});

test('a drop too large for one transaction takes one scan, and the phone hears that its end was cancelled', async () => {
  const { group, phone, ask, begin } = await newWorkspace('Gamma');
  const hash = `0x${createHash('sha256').update('x').digest('hex')}`;
  const folder = `/${'long-'.repeat(180)}`;
  const ops = Array.from({ length: 100 }, (_, index) => ({
    op: 'upload',
    path: `${folder}/${index}`,
    hash,
    size: 1,
  }));
  const first = await begin(ops);
  const second = await begin(ops.slice(first.taken), { after: first.secret });
  await phone.open(first.link);
  await heading(phone.page, 'Upload 100 new files?');
  await phone.pressApprove();
  await heading(phone.page, 'Waiting for the result');

  const holding = ({ secret }) => ({ authorization: `Bearer ${secret}` });
  await ask('PUT', `/batches/${first.id}/content`, 'x'.repeat(first.taken), holding(first));
  await ask('DELETE', `/batches/${second.id}`, undefined, holding(second));
  await heading(phone.page, 'Partly done');
  expect(await phone.text()).toContain('1 of 2 parts went through');
  expect(await group.contentOf(`${folder}/0`)).toBe(hash);
});
