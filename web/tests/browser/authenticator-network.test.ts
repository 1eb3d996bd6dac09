/** The phone behind a provider that lags, fails, stalls or drops the time override. */

import { toHex } from 'viem';
import { expect, onTestFinished, test } from 'vitest';
import { invitationLink, NO_CONTENT, READ, WRITE } from '../../src/library/index.ts';
import { button, heading } from '../support/browser.ts';
import { newKey } from '../support/chain.ts';
import { hostAuthenticator, useSetting } from '../support/phone-site.ts';
import { Phone } from '../support/phone.ts';
import { seeds, startProxy } from '../support/proxy.ts';

const setting = useSetting();

async function behindProxy({ key, seed, chainId = setting.owner.roster.chainId }) {
  const proxy = await startProxy(setting.chain.url, seed);
  const chains = [{ chainId, rpcUrl: proxy.url, stores: [setting.chain.store] }];
  const host = await hostAuthenticator(JSON.stringify({ version: 1, chains }));
  onTestFinished(() => Promise.all([proxy.stop(), host.close()]));
  return { proxy, phone: await Phone.open(setting, { key, url: `${host.url}/authenticator/` }) };
}

test.each(seeds(1))('a hosted provider’s faults do not stop an approval (seed %i)', async (seed) => {
  const [{ group, member }, site] = [await setting.team(), await setting.site()];
  const { phone } = await behindProxy({ key: member.key, seed });
  const contentHash = newKey().key;
  const upload = {
    method: 'recordWork',
    resource: '/docs/a',
    operation: WRITE,
    contentHash,
    previousHash: NO_CONTENT,
  };
  await phone.open(phone.url + site.offer(site.part(group, [upload])));
  await heading(phone.page, 'Upload a new file?');
  await phone.audit('one-file');
  await phone.approve();
  await phone.page.getByText('It is recorded on chain').waitFor();
  expect([await group.contentOf('/docs/a'), site.approvals.length]).toEqual([contentHash, 1]);
});

test('a provider that drops the time override will do once another block comes', async () => {
  const { group } = await setting.team();
  const invitation = await group.invite({ path: '/', rights: READ });
  const { proxy, phone } = await behindProxy({});
  await proxy.set({ chances: { ignoreOverrides: 1 } });
  const now = (await setting.chain.client.getBlock()).timestamp + 2n;
  await phone.setClock(now);
  // The block comes when the override has been tried, however long that took.
  let mined;
  await phone.page.route(`${proxy.url}/**`, async (route) => {
    if (route.request().postData()?.includes('"time"'))
      await (mined ??= setting.chain.client.request({ method: 'evm_mine', params: [toHex(now)] }));
    await route.continue();
  });
  await phone.open(invitationLink(phone.url, invitation));
  await heading(phone.page, 'You are invited as a guest');
  expect(mined).toBeDefined();
});

test('on Arbitrum, a provider that has stalled is an error and no answer', async () => {
  const { group } = await setting.team();
  const invitation = { ...(await group.invite({ path: '/', rights: READ })), chainId: 42161 };
  const { proxy, phone } = await behindProxy({ chainId: 42161 });
  await proxy.set({ chainId: 42161, backdateSeconds: 3600 });
  await phone.open(invitationLink(phone.url, invitation));
  await heading(phone.page, 'The code could not be checked');
  expect(await phone.text()).toContain('The provider has stalled');
  await phone.audit('unchecked');

  await proxy.set({ chainId: 42161 });
  await phone.setClock((await setting.chain.client.getBlock()).timestamp);
  await button(phone.page, 'Try again').click();
  await heading(phone.page, 'You are invited as a guest');
});
