/** Checks what a link claims against the chain, before any of it is shown as true. */

import { zeroAddress, type Address, type Hex } from 'viem';
import { privateKeyToAddress } from 'viem/accounts';
import {
  decodeCall,
  fetchBatch,
  MAX_SESSION_SECONDS,
  RosterError,
  type ApprovalRequest,
  type BatchHandle,
  type BatchPointer,
  type Delegation,
  type Group,
  type GroupCall,
  type Invitation,
  type Roster,
  type SessionHandle,
} from '../../library/index.ts';
import { messageOf, sameAddress } from '../../ui/format.ts';
import type { TrustedChain } from '../config.ts';
import { explain, type Explanation, type Part } from '../explain/explanation.ts';
import { Inexplicable } from '../explain/phrases.ts';
import { signersOn, type Signer } from './signers.ts';
import { distrust, EXPIRED, Refusal, trustedChain, trustedGroup } from './trust.ts';

/** `handle.request` is what gets signed, and `calls` were read from it. */
export interface CheckedPart extends Part {
  handle: SessionHandle | BatchHandle;
}

interface Asked {
  chain: TrustedChain;
  group: Group;
  origin: string;
  /** The one who may approve, or the zero address. */
  account: Address;
  /** Several if the work does not fit one transaction. */
  parts: CheckedPart[];
  /** What the site calls some accounts, by lower-case address. */
  names: Record<string, string>;
}

export interface InspectedRequest extends Asked {
  explanation: Explanation;
  /** In this device's `Date.now()`. */
  deadline: number;
  /** Those whom the contract would accept come first. */
  signers: Signer[];
}

/** Devices' clocks differ a little. */
const CLOCK_SLACK_SECONDS = 120;

async function secondsLeftOf({ handle }: CheckedPart): Promise<number> {
  const state = await handle.state();
  if (state.status === 'expired') throw EXPIRED;
  if (state.status === 'cancelled') throw new Refusal('This request was cancelled', 'The site withdrew it.');
  if (state.status === 'approved')
    throw new Refusal('This request was already approved', 'A code works only once.');
  // The contract refuses such a signature today, but the site could keep it until the contract does not.
  if (state.secondsLeft > MAX_SESSION_SECONDS + CLOCK_SLACK_SECONDS)
    throw distrust(
      'It could be used more than an hour from now. If you expected it, check this phone’s clock.',
    );
  return state.secondsLeft;
}

/** Only the first part is tried, since a later one may depend on it. */
async function judged({ chain, group, account, parts: [first] }: Asked): Promise<Signer[]> {
  const eligible = signersOn(chain).filter(
    ({ address }) => account === zeroAddress || sameAddress(account, address),
  );
  const signers = await Promise.all(
    eligible.map(async (signer) => {
      const verdict = await first?.handle.judge(signer.address);
      if (verdict?.ok === false) return { ...signer, obstacle: verdict.error, fit: false };
      // The contract has no say on notes alone, and the site takes them only from someone in the group.
      const inDoubt = first?.calls.length === 0 && eligible.length > 1;
      return { ...signer, fit: !inDoubt || (await group.isMemberOrGuest(signer.address)) };
    }),
  );
  return signers.sort((one, other) => Number(other.fit) - Number(one.fit));
}

async function inspect(roster: Roster, asked: Asked): Promise<InspectedRequest> {
  const { group, parts } = asked;
  const deadline = Date.now() + Math.min(...(await Promise.all(parts.map(secondsLeftOf)))) * 1000;
  const namesTeams = parts.some(({ calls }) => calls.some((call) => 'team' in call));
  const [now, teams] = await Promise.all([roster.now(), namesTeams ? group.teams() : []]);
  const explanation = explain(parts, {
    now: now.getTime() / 1000,
    teams: new Map(teams.map(({ number, name }) => [number, name])),
  });
  return { ...asked, explanation, deadline, signers: await judged(asked) };
}

/** Tells the failures that are final from those that are worth another try. */
function refuse(error: unknown): never {
  if (error instanceof Inexplicable) throw new Refusal('This request cannot be explained', error.message);
  if (!(error instanceof RosterError)) throw error;
  if (error.code === 'foreign-session') throw distrust(error.message);
  if (error.code === 'unsupported-version') throw new Refusal('This group cannot do that', error.message);
  if (error.code === 'site-refused' && error.status === 410) throw EXPIRED;
  if (error.code === 'site-refused' && (error.status === 404 || error.status === 409))
    throw new Refusal('This request is over', 'The site no longer offers it. A code works only once.');
  throw error;
}

export async function inspectRequest(request: ApprovalRequest): Promise<InspectedRequest> {
  const { group: address, origin, account, resource, operation, contentHash, previousHash } = request.session;
  const chain = await trustedChain(request.chainId);
  const { roster, group } = await trustedGroup(chain, address);
  const calls: GroupCall[] = [{ method: 'recordWork', resource, operation, contentHash, previousHash }];
  const parts = [{ calls, handle: await roster.review(request).catch(refuse) }];
  return inspect(roster, { chain, group, origin, account, parts, names: {} }).catch(refuse);
}

function decoded(data: Hex): GroupCall {
  try {
    return decodeCall(data);
  } catch (cause) {
    throw new Inexplicable(messageOf(cause), { cause });
  }
}

export async function inspectBatch(pointer: BatchPointer): Promise<InspectedRequest> {
  const chain = await trustedChain(pointer.chainId);
  const fetched = await fetchBatch(pointer).catch(refuse);
  const { group: address, origin, account } = fetched.batch;
  const { roster, group } = await trustedGroup(chain, address);
  const parts = await Promise.all(
    [fetched, ...fetched.more].map(async (request) => ({
      calls: request.batch.calls.map(decoded),
      notes: request.notes,
      handle: await roster.reviewBatch(request),
    })),
  ).catch(refuse);
  return inspect(roster, { chain, group, origin, account, parts, names: fetched.names }).catch(refuse);
}

export async function inspectInvitation(
  invitation: Invitation,
): Promise<{ group: Group; delegation: Delegation }> {
  const { group } = await trustedGroup(await trustedChain(invitation.chainId), invitation.group);
  const delegation = await group.delegationOf(privateKeyToAddress(invitation.privateKey));
  if (!delegation) {
    throw new Refusal(
      'This invitation has ended',
      'It expired or was revoked. Ask whoever invited you for a new one.',
    );
  }
  return { group, delegation };
}
