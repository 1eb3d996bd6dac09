/** Roster for web DApps: groups, rights on paths and approvals by QR code. */

export { groupStoreAbi, sessionAuthAbi, userGroupAbi } from './abi.ts';
export { isWebOrigin, sendApproval, sendDecline, signApproval, type Wallet } from './answer.ts';
export { RosterError, type RosterErrorCode } from './errors.ts';
export type { Delegation, Grant, Group, Page } from './group.ts';
export { approvalLink, invitationLink, parseLink, type Invitation, type Link } from './links.ts';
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
export {
  ALL_RIGHTS,
  ANY_CONTENT,
  GROUP_TYPES,
  NO_CONTENT,
  READ,
  WRITE,
  type GroupType,
} from './vocabulary.ts';
