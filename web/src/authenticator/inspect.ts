/** Checks what a link claims against the chain, before any of it is shown as true. */

import { createClient, http, zeroAddress, type Address, type LocalAccount } from 'viem';
import { privateKeyToAccount, privateKeyToAddress } from 'viem/accounts';
import {
  MAX_SESSION_SECONDS,
  Roster,
  RosterError,
  type ApprovalRequest,
  type Delegation,
  type Group,
  type Invitation,
  type SessionHandle,
} from '../library/index.ts';
import { sameAddress } from '../ui/format.ts';
import { loadConfig, type TrustedChain } from './config.ts';
import { loadKeys, type StoredKey } from './keys/keyring.ts';
import { unlock, type Lock } from './keys/locks.ts';

/** A link that is well formed but must not be acted on. Trying again will not help. */
export class Refusal extends Error {
  constructor(
    readonly title: string,
    message: string,
  ) {
    super(message);
  }
}

export interface Signer {
  address: Address;
  label: string;
  stored?: StoredKey;
  hasRight: boolean;
  unlock: (lock: Lock) => Promise<LocalAccount>;
}

export interface InspectedRequest {
  chainName: string;
  session: SessionHandle;
  /** In this device's `Date.now()`. */
  deadline: number;
  /** Those who hold the right come first. */
  signers: Signer[];
}

export const EXPIRED = new Refusal('This request has expired', 'Start again on the site to get a new code.');

/** Devices' clocks differ a little, and the contract has the last word. */
const CLOCK_SLACK_SECONDS = 120;

/** Tries `lookUp` on each trusted store of the chain, until one knows the group. */
async function inTrustedStore<T>(
  chainId: number,
  lookUp: (roster: Roster) => Promise<T>,
): Promise<[TrustedChain, T]> {
  const chain = (await loadConfig()).find((trusted) => trusted.chainId === chainId);
  if (!chain) throw new Refusal('Unknown chain', `This authenticator is not set up for chain ${chainId}.`);
  const client = createClient({ transport: http(chain.rpcUrl, { retryCount: 1 }) });
  for (const store of chain.stores) {
    const roster = await Roster.connect({ client, store });
    if (roster.chainId !== chainId) throw new Error(`The node set up for ${chain.name} is on another chain.`);
    try {
      return [chain, await lookUp(roster)];
    } catch (error) {
      if (!(error instanceof RosterError)) throw error;
      if (error.code === 'foreign-session') throw new Refusal('Do not trust this request', error.message);
      if (error.code !== 'unknown-group') throw error;
    }
  }
  throw new Refusal(
    'Unknown group',
    'No store that this authenticator trusts lists the group. It may be a look-alike.',
  );
}

function signersOn({ sampleKey }: TrustedChain): Omit<Signer, 'hasRight'>[] {
  const stored = loadKeys().map((key) => ({
    address: key.address,
    label: key.label,
    stored: key,
    unlock: async (lock: Lock) => privateKeyToAccount(await unlock(key, lock)),
  }));
  if (!sampleKey) return stored;
  const sample = privateKeyToAccount(sampleKey);
  return [
    ...stored,
    {
      address: sample.address,
      label: 'Sample member',
      unlock: () => Promise.resolve(sample),
    },
  ];
}

export async function inspectRequest(request: ApprovalRequest): Promise<InspectedRequest> {
  const { operation, account } = request.session;
  if (operation === 0) throw new Refusal('Do not trust this request', 'It names no operation.');
  const [chain, session] = await inTrustedStore(request.chainId, (roster) => roster.review(request));

  const state = await session.state();
  if (state.status === 'expired') throw EXPIRED;
  if (state.status === 'cancelled') throw new Refusal('This request was cancelled', 'The site withdrew it.');
  if (state.status === 'approved')
    throw new Refusal('This request was already approved', 'A code works only once.');
  if (state.secondsLeft > MAX_SESSION_SECONDS + CLOCK_SLACK_SECONDS) {
    throw new Refusal(
      'Do not trust this request',
      'It could be used more than an hour from now. If you expected it, check this phone’s clock.',
    );
  }
  const deadline = Date.now() + state.secondsLeft * 1000;

  const eligible = signersOn(chain).filter(
    ({ address }) => account === zeroAddress || sameAddress(account, address),
  );
  const signers = await Promise.all(
    eligible.map(async (signer) => ({ ...signer, hasRight: await session.admits(signer.address) })),
  );
  signers.sort((one, other) => Number(other.hasRight) - Number(one.hasRight));
  return { chainName: chain.name, session, deadline, signers };
}

export async function inspectInvitation(
  invitation: Invitation,
): Promise<{ group: Group; delegation: Delegation }> {
  const [, group] = await inTrustedStore(invitation.chainId, (roster) => roster.group(invitation.group));
  const delegation = await group.delegationOf(privateKeyToAddress(invitation.privateKey));
  if (!delegation) {
    throw new Refusal(
      'This invitation has ended',
      'It expired or was revoked. Ask whoever invited you for a new one.',
    );
  }
  return { group, delegation };
}
