/** What each of a group's calls logs, by which a wallet's transaction is shown to have made it. */

import { zeroAddress, zeroHash, type Address, type ContractEventName } from 'viem';
import { userGroupAbi } from '../abi.ts';
import type { GroupCall } from '../calls.ts';
import type { GroupViews } from '../connection.ts';
import { logging, type Effect } from '../network/proof.ts';

function fact(kind: string, account: Address): string {
  return `${kind} ${account.toLowerCase()}`;
}

export function effectsOf(views: GroupViews, call: GroupCall, actor: Address): Effect[] {
  // An event's fields are mostly named like the call's.
  const logs = (event: ContractEventName<typeof userGroupAbi>, more = {}, sets?: string): Effect => ({
    ...logging(views.address, userGroupAbi, event, { ...call, ...more }),
    sets,
  });

  switch (call.method) {
    case 'addMembers':
    case 'removeMembers': {
      const joins = call.method === 'addMembers';
      return call.accounts.map((account) => ({
        ...logs(joins ? 'MemberAdded' : 'MemberRemoved', { account }, fact('member', account)),
        holdsAt: async (block) => (await views.read('isMember', [account], { block })) === joins,
      }));
    }
    case 'addToTeam':
    case 'removeFromTeam': {
      const [joins, bit] = [call.method === 'addToTeam', 1n << BigInt(call.team)];
      return call.accounts.map((account) => ({
        ...logs(
          joins ? 'TeamMemberAdded' : 'TeamMemberRemoved',
          { account },
          fact(`team ${call.team}`, account),
        ),
        endsWith: fact('member', account),
        holdsAt: async (block) =>
          ((await views.read('teamsOf', [account], { block })) & bit) === (joins ? bit : 0n),
      }));
    }
    case 'revokeDelegation': {
      const holdsAt = async (block: bigint): Promise<boolean> =>
        (await views.read('delegationOf', [call.temporary], { block }))[0] === zeroAddress;
      return [{ ...logs('DelegationRevoked', {}, fact('key', call.temporary)), holdsAt }];
    }
    case 'leave':
      return [logs('MemberRemoved', { account: actor }, fact('member', actor))];
    case 'transferOwnership':
      return [logs('OwnershipTransferStarted', { previousOwner: actor })];
    case 'acceptOwnership':
      return [logs('OwnershipTransferred', { newOwner: actor })];
    case 'setAdmin':
      return [logs('AdminSet')];
    case 'setRights':
      return call.accounts.map((account) => logs('RightsSet', { account }));
    case 'setSharedRights':
      return [logs('RightsSet', { account: zeroAddress })];
    case 'setTeamRights':
      return [logs('TeamRightsSet')];
    case 'createTeam':
      return [logs('TeamSet', { leads: 0 })];
    case 'updateTeam':
      return [logs('TeamSet')];
    case 'delegate':
      return [logs('Delegated', { sponsor: actor }, fact('key', call.temporary))];
    case 'setSignInLimit':
      return [logs('SignInLimitSet')];
    case 'signIn':
      return [logs('SignedIn', { member: actor }, fact('key', call.key))];
    case 'recordWork':
      return [logs('WorkRecorded', { actor, sessionId: zeroHash })];
    case 'updateAuthority':
      return [logs('AuthorityUpdated')];
  }
}
