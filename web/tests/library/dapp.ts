/** What the tests of sessions and batches share. */

import { getRequestListener } from '@hono/node-server';
import { createWalletClient } from 'viem';
import { READ, Relay, Roster, WRITE } from '../../src/library/index.ts';
import { newKey, startChain, type Chain, type Person } from '../support/chain.ts';
import { intercepting } from '../support/library.ts';
import { listen } from '../support/processes.ts';

/** The store as `person` uses it through a node that estimates at an old block, where the call would revert. */
export function withoutEstimates(chain: Chain, person: Person) {
  const transport = intercepting(chain, ({ method }, pass) =>
    method === 'eth_estimateGas' ? Promise.reject({ code: 3, message: 'execution reverted' }) : pass(),
  );
  const wallet = createWalletClient({ account: person.wallet.account, transport });
  return Roster.connect({ client: wallet, wallet, store: chain.store });
}

/** A DApp whose site has a relay, and whose group has a member with no ether and rights on `/docs`. */
export async function startDapp() {
  const [chain, relay, member] = [await startChain(), new Relay(), newKey()];
  const site = await listen(getRequestListener(relay.fetch, { overrideGlobalObjects: false }));
  const dapp = await chain.funded();
  const group = await dapp.roster.createGroup('Lab', 'owner-defined');
  await group.addMembers([member.address]);
  await group.grant(member.address, { path: '/docs', rights: READ | WRITE });
  return { chain, relay, site, dapp, group, member, stop: () => Promise.all([site.close(), chain.stop()]) };
}
