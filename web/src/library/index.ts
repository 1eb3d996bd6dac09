/** Roster for web DApps: groups, rights on paths and approvals by QR code. */

export { groupStoreAbi, sessionAuthAbi, userGroupAbi } from './abi.ts';
export { checkedAddress } from './address.ts';
export { sendApproval, sendDecline, signApproval, type AnyRequest, type Wallet } from './answer.ts';
export {
  batchApprovalTypedData,
  batchFromJson,
  batchId,
  batchToJson,
  type Batch,
  type BatchPointer,
  type BatchRequest,
} from './batch.ts';
export type { BatchHandle } from './batch-handle.ts';
export { callPath, parseCallPath, type ContractFunction } from './call-paths.ts';
export { decodeCall, encodeCall, type GroupCall, type OnChainGrant } from './calls.ts';
export { RosterError, type RosterErrorCode } from './errors.ts';
export { fetchBatch, notesNonce, type FetchedBatch } from './fetch-batch.ts';
export type { Calling } from './group/calling.ts';
export type { Delegation } from './group/checks.ts';
export type { Team, TeamRef } from './group/team-names.ts';
export type { Group } from './group/group.ts';
export type { Calls, Grant, Holder, Page, UnsentTransaction } from './group/inputs.ts';
export type { SessionState } from './handle.ts';
export type { GroupEvent } from './history/events.ts';
export type { HeldGrant, Snapshot, TemporaryAccount } from './history/snapshot.ts';
export type { Position } from './history/trail.ts';
export type { WatchOptions } from './history/watch.ts';
export { joinTypedData, sendJoin, type Join, type JoinOffer, type JoinState } from './join.ts';
export {
  approvalLink,
  batchLink,
  invitationLink,
  joinLink,
  parseAnyLink,
  parseLink,
  type AnyLink,
  type Invitation,
  type Link,
} from './links.ts';
export { covers, isCanonicalPath, normalizePath } from './path.ts';
export { Relay } from './relay.ts';
export type { RequestOptions, SessionOptions, Work } from './requests.ts';
export { Roster, type RosterOptions } from './roster.ts';
export type { SessionHandle } from './session-handle.ts';
export {
  approvalTypedData,
  MAX_SESSION_SECONDS,
  sessionId,
  type Approval,
  type ApprovalRequest,
  type Session,
} from './session.ts';
export { normalizeSignature } from './signature.ts';
export { isWebOrigin } from './site.ts';
export type { Verdict } from './verdict.ts';
export {
  ALL_RIGHTS,
  ANY_CONTENT,
  CALL,
  EVERYONE,
  fromExpiry,
  GROUP_TYPES,
  MAX_SIGN_IN_SECONDS,
  MAX_TEAMS,
  NO_CONTENT,
  READ,
  toExpiry,
  WRITE,
  type GroupType,
} from './vocabulary.ts';
export type { Approved, WaitOptions } from './waiter.ts';
