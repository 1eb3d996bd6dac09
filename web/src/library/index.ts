/** Roster for web DApps: groups, rights on paths and approvals by QR code. */

export { groupStoreAbi, sessionAuthAbi, userGroupAbi } from './abi.ts';
export {
  fetchBatch,
  notesNonce,
  sendApproval,
  sendDecline,
  signApproval,
  type AnyRequest,
  type FetchedBatch,
  type Wallet,
} from './answer.ts';
export {
  batchApprovalTypedData,
  batchFromJson,
  batchId,
  batchToJson,
  type Batch,
  type BatchPointer,
  type BatchRequest,
} from './batch.ts';
export { callPath, parseCallPath, type ContractFunction } from './call-paths.ts';
export { decodeCall, encodeCall, type GroupCall, type OnChainGrant } from './calls.ts';
export { RosterError, type RosterErrorCode } from './errors.ts';
export type { Delegation, Grant, Group, Page } from './group.ts';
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
export { Relay, type Approved, type WaitOptions } from './relay.ts';
export type { SessionOptions, Work } from './requests.ts';
export { Roster, type RosterOptions } from './roster.ts';
export type { SessionHandle, SessionState } from './session-handle.ts';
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
export {
  ALL_RIGHTS,
  ANY_CONTENT,
  CALL,
  checkedAddress,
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
