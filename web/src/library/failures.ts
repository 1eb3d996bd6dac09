/** Turns viem's errors, and the contracts' reverts inside them, into `RosterError`s. */

import { BaseError, decodeErrorResult, isHex, type DecodeErrorResultReturnType, type Hex } from 'viem';
import { errorsAbi } from './abi.ts';
import { RosterError, type RosterErrorCode } from './errors.ts';
import { GROUP_TYPES } from './vocabulary.ts';

type Revert = DecodeErrorResultReturnType<typeof errorsAbi>;

function explain({ errorName, args }: Revert): [RosterErrorCode, string] {
  switch (errorName) {
    case 'PermissionDenied':
      return ['not-allowed', `${args[0]} does not hold that right on ${args[1]}.`];
    case 'NotOwner':
      return ['not-allowed', `Only the group's owner, ${args[1]}, can do that.`];
    case 'NotPendingOwner':
      return ['not-allowed', `${args[0]} has not been nominated as the next owner.`];
    case 'CannotRevoke':
      return ['not-allowed', "Only the guest's sponsor, the owner or the guest can end a guest's access."];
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
    default:
      return ['reverted', `The contract refused: ${errorName}(${args?.join(', ') ?? ''}).`];
  }
}

interface Cause {
  name?: string;
  code?: unknown;
  data?: unknown;
  raw?: unknown;
  cause?: Cause;
}

function causesOf(error: Cause | undefined): Cause[] {
  return error ? [error, ...causesOf(error.cause)] : [];
}

function revertAmong(causes: Cause[]): Revert | undefined {
  // Wallets nest the node's `data` one level deeper.
  const candidates = causes.flatMap(({ raw, data }) => [raw, data, (data as Cause | undefined)?.data]);
  const data = candidates.find((candidate): candidate is Hex => isHex(candidate));
  try {
    return data && decodeErrorResult({ abi: errorsAbi, data });
  } catch {
    return undefined;
  }
}

const USER_REJECTED = 4001;

function toRosterError(cause: BaseError): RosterError {
  const causes = causesOf(cause as Cause);
  const includes = (...names: string[]): boolean => causes.some(({ name }) => names.includes(name ?? ''));
  const revert = revertAmong(causes);
  if (revert) return new RosterError(...explain(revert), { cause, reason: revert.errorName });
  if (causes.some(({ code }) => code === USER_REJECTED)) {
    return new RosterError('rejected-in-wallet', 'The request was rejected in the wallet.', { cause });
  }
  if (includes('InsufficientFundsError')) {
    return new RosterError('no-funds', 'The account has too little ether to pay for gas.', { cause });
  }
  if (includes('HttpRequestError', 'TimeoutError', 'WebSocketRequestError', 'SocketClosedError')) {
    // viem's own message quotes the URL, which may hold a provider's key.
    return new RosterError('unreachable', "The chain's node cannot be reached.", { cause });
  }
  const code = includes('ExecutionRevertedError', 'ContractFunctionRevertedError')
    ? 'reverted'
    : 'node-error';
  return new RosterError(code, cause.details || cause.shortMessage, { cause });
}

/** Awaits a viem action, and rethrows its failure as a `RosterError`. */
export async function translate<T>(action: Promise<T>): Promise<T> {
  try {
    return await action;
  } catch (error) {
    throw error instanceof BaseError ? toRosterError(error) : error;
  }
}
