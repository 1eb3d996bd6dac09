/** The contracts' errors, as sentences. */

import { decodeErrorResult, type DecodeErrorResultReturnType, type Hex } from 'viem';
import { errorsAbi } from './abi.ts';
import { RosterError, type RosterErrorCode } from './errors.ts';
import { GROUP_TYPES, MAX_TEAMS } from './vocabulary.ts';

export type Revert = DecodeErrorResultReturnType<typeof errorsAbi>;

function explain({ errorName, args }: Revert): [RosterErrorCode, string] {
  switch (errorName) {
    case 'PermissionDenied':
      return ['not-allowed', `${args[0]} does not hold that right on ${args[1]}.`];
    case 'NotOwner':
      return ['not-allowed', `${args[0]} may not do that. The group's owner, ${args[1]}, may.`];
    case 'NotPendingOwner':
      return ['not-allowed', `${args[0]} has not been nominated as the next owner.`];
    case 'CannotRevoke':
      return [
        'not-allowed',
        'Only a guest or signed-in key itself, its member or an administrator can end its access.',
      ];
    case 'NotRequester':
      return ['not-allowed', `Only the session's requester, ${args[1]}, can do that.`];
    case 'WrongSigner':
      return ['not-allowed', `Only ${args[1]} can approve this session.`];
    case 'InvalidSignature':
      return ['bad-signature', `The signature is not that of ${args[0]} for this session.`];
    case 'SessionExpired':
      return ['expired', 'The session has expired.'];
    case 'SessionTooLong':
      return ['reverted', 'A session must end within an hour.'];
    case 'WrongSessionStatus':
      return ['reverted', `The session is already ${['known', 'open', 'approved', 'cancelled'][args[1]]}.`];
    case 'ContentChanged':
      return ['reverted', `Someone else changed ${args[0]} in the meantime.`];
    case 'OwnerMustStay':
      return ['reverted', 'The owner can neither leave nor be removed. Hand the group over first.'];
    case 'NotMember':
      return ['reverted', `${args[0]} is not a member of the group.`];
    case 'AlreadyMember':
      return ['reverted', `${args[0]} is a member, and so cannot be a guest.`];
    case 'AlreadyDelegated':
      return ['reverted', `${args[0]} is already a guest of ${args[1]}.`];
    case 'WrongGroupType':
      return ['reverted', `That cannot be done in a group of the ${GROUP_TYPES[args[0]]} type.`];
    case 'ExpiryInPast':
      return ['reverted', 'The expiry is in the past.'];
    case 'NoRights':
      return ['reverted', 'A guest must be given at least one right.'];
    case 'ZeroAddress':
      return ['reverted', 'The zero address cannot be an owner, a member or a guest.'];
    case 'OwnerIsAdmin':
      return ['reverted', 'The owner is always an admin.'];
    case 'CannotRemoveAdmin':
      return ['not-allowed', `${args[1]} is an admin, whom only the owner can remove.`];
    case 'UnknownTeam':
      return ['reverted', `The group has no team ${args[0]}.`];
    case 'WrongTeamNumber':
      return [
        'reverted',
        `The next team is number ${args[1]}, not ${args[0]}. Someone may have just made one.`,
      ];
    case 'TooManyTeams':
      return ['reverted', `A group has at most ${MAX_TEAMS} teams. Rename an empty one and use it again.`];
    case 'TeamIsEveryone':
      return ['reverted', '"Everyone" takes grants, and no other change.'];
    case 'SignInDisabled':
      return ['not-allowed', "The group's owner has not allowed signing in."];
    case 'SignInTooLong':
      return ['reverted', "A sign-in must have an end, within the group's limit."];
    case 'SignInLimitTooLong':
      return ['reverted', 'The sign-in limit is at most 30 days.'];
    case 'EmptyBatch':
      return ['reverted', 'A batch must hold at least one call.'];
    case 'NotBatchable':
      return [
        'not-allowed',
        `The method ${args[0]} cannot be part of this batch. It needs a transaction of its own.`,
      ];
    case 'NoCode':
      return ['reverted', `There is no contract at ${args[0]}.`];
    case 'CallFailed':
      return ['reverted', `The call to ${args[0]} failed.`];
    default:
      return ['reverted', `The contract refused: ${errorName}(${args?.join(', ') ?? ''}).`];
  }
}

export function refusalBy(revert: Revert, cause?: unknown): RosterError {
  return new RosterError(...explain(revert), { cause, reason: revert.errorName });
}

/** The error for the data with which a call reverted. */
export function refusalOf(data: Hex, cause?: unknown): RosterError {
  try {
    return refusalBy(decodeErrorResult({ abi: errorsAbi, data }), cause);
  } catch {
    const message =
      data === '0x'
        ? 'The contract failed without a reason. `roster doctor` shows whether its program has expired.'
        : `The contract refused with the unknown error ${data.slice(0, 266)}.`;
    return new RosterError('reverted', message, { cause });
  }
}

/** Whether a contract said no, as opposed to nobody having found out. */
export function isRefusal(error: unknown): error is RosterError {
  return error instanceof RosterError && (error.reason !== undefined || error.code === 'reverted');
}
