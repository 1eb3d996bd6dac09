/** Finds a group in a store that this authenticator trusts. */

import { createClient, http, type Address } from 'viem';
import { Roster, RosterError, type Group } from '../../library/index.ts';
import { loadConfig, type TrustedChain } from '../config.ts';

/** A link that must not be acted on. Trying again will not help. */
export class Refusal extends Error {
  constructor(
    readonly title: string,
    message: string,
  ) {
    super(message);
  }
}

export const EXPIRED = new Refusal('This request has expired', 'Start again on the site to get a new code.');

export function distrust(why: string): Refusal {
  return new Refusal('Do not trust this request', why);
}

export async function trustedChain(chainId: number): Promise<TrustedChain> {
  const chain = (await loadConfig()).find((trusted) => trusted.chainId === chainId);
  if (!chain) throw new Refusal('Unknown chain', `This authenticator is not set up for chain ${chainId}.`);
  return chain;
}

export async function trustedGroup(
  chain: TrustedChain,
  address: Address,
): Promise<{ roster: Roster; group: Group }> {
  // The library does the retrying.
  const client = createClient({ transport: http(chain.rpcUrl, { retryCount: 0 }) });
  for (const store of chain.stores) {
    const roster = await Roster.connect({ client, store });
    if (roster.chainId !== chain.chainId)
      throw new Error(`The node set up for ${chain.name} is on another chain.`);
    try {
      return { roster, group: await roster.group(address) };
    } catch (error) {
      if (!(error instanceof RosterError && error.code === 'unknown-group')) throw error;
    }
  }
  throw new Refusal(
    'Unknown group',
    'No store that this authenticator trusts lists the group. It may be a look-alike.',
  );
}
