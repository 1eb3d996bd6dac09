//! The three contracts' interface: every method, event and error, declared once.
//!
//! Selectors, topics, the JSON ABIs and the clients' bindings all come from here.

// The macro's fields and variants have no docs of their own, and its constructors take what the ABI takes.
#![allow(missing_docs, clippy::too_many_arguments)]

/// `sol!`, with JSON ABIs when the `json` feature is on: the contracts themselves build without it.
macro_rules! declare {
    ($($items:tt)*) => {
        #[cfg(feature = "json")]
        alloy_sol_types::sol! { #![sol(abi, all_derives)] $($items)* }
        #[cfg(not(feature = "json"))]
        alloy_sol_types::sol! { #![sol(all_derives)] $($items)* }
    };
}

declare! {
    /// One operation on one resource, waiting for a member's approval.
    struct Session {
        address group;
        string resource;
        uint32 operation;
        bytes32 contentHash;
        bytes32 previousHash;
        /// The one signer who may approve; zero for anyone with the right.
        address account;
        /// Who opens or cancels the session, or submits its approval unopened.
        address requester;
        /// The asking site, which the phone shows.
        string origin;
        bytes32 nonce;
        uint64 expiresAt;
    }

    /// The EIP-712 message that the phone signs.
    struct Approval {
        address signer;
        Session session;
    }

    /// Calls of a group's changing methods, waiting for one approval.
    struct Batch {
        address group;
        bytes[] calls;
        /// The one signer who may approve; zero for anyone for whom the calls succeed.
        address account;
        /// Who submits the approval, or cancels.
        address requester;
        /// The asking site, which the phone shows.
        string origin;
        bytes32 nonce;
        uint64 expiresAt;
    }

    /// The EIP-712 message that approves a batch.
    struct BatchApproval {
        address signer;
        Batch batch;
    }

    /// Creates groups and vouches for them. It has no administrator.
    interface IGroupStore {
        event GroupCreated(address indexed group, address indexed owner, uint8 groupType, string name);
        event GroupOwnerChanged(address indexed group, address indexed previousOwner, address indexed newOwner);

        /// Wires the store, once. Errors: `AlreadyInitialized`, `ZeroAddress`.
        function initialize(address groupImplementation, address sessionAuth) external;
        /// Creates a group that the caller owns. Logs `GroupCreated`.
        /// Errors: `NotInitialized`, `InvalidName`, `InvalidGroupType`, `NoCode`, `CallFailed`.
        function createGroup(string name, uint8 groupType) external returns (address group);
        function groupCount() external view returns (uint256);
        /// A page of the groups, oldest first; short or empty past the end.
        function groups(uint256 offset, uint256 limit) external view returns (address[]);
        /// Zero unless the group was made here.
        function ownerOf(address group) external view returns (address);
        /// How a group reports its new owner. Logs `GroupOwnerChanged`. Errors: `UnknownGroup`, `ZeroAddress`.
        function syncOwner(address newOwner) external;
        function groupImplementation() external view returns (address);
        function sessionAuth() external view returns (address);
        /// Version 1 has no such method, and fails with `UnknownMethod`.
        function version() external view returns (uint32);
    }

    /// One group: its members, their teams, their rights, their guests and their work.
    ///
    /// Every method that takes a `resource` fails with `InvalidPath` or `PathTooLong` unless it is canonical.
    /// Admins do all that the owner does to members, grants, teams and delegations; anyone else gets `NotOwner`.
    interface IUserGroup {
        event OwnershipTransferStarted(address indexed previousOwner, address indexed newOwner);
        /// Neither of the two is an admin afterwards, but for the new owner's standing as owner.
        event OwnershipTransferred(address indexed previousOwner, address indexed newOwner);
        event MemberAdded(address indexed account);
        /// Also ends the member's grants, teams, delegations, nomination and place as an admin.
        event MemberRemoved(address indexed account);
        /// Account zero is the shared ACL.
        event RightsSet(address indexed account, string resource, uint32 rights, uint64 expiresAt);
        event Delegated(address indexed sponsor, address indexed temporary, string resource, uint32 rights, uint64 expiresAt);
        event DelegationRevoked(address indexed temporary);
        /// `member` gets the credit: the actor, or its sponsor. `sessionId` is zero for direct work.
        event WorkRecorded(address indexed actor, address indexed member, string resource, uint32 operation, bytes32 contentHash, bytes32 sessionId);
        event AdminSet(address indexed account, bool admin);
        event TeamSet(uint8 indexed team, string name, uint8 leads);
        event TeamMemberAdded(uint8 indexed team, address indexed account);
        event TeamMemberRemoved(uint8 indexed team, address indexed account);
        event TeamRightsSet(uint8 indexed team, string resource, uint32 rights, uint64 expiresAt);
        event SignInLimitSet(uint32 limit);
        event SignedIn(address indexed member, address indexed key, string resource, uint32 rights, uint64 expiresAt);
        event AuthorityUpdated(address indexed target, address indexed newAuthority);
        /// Ends every call that logs anything. `eventCount` counts the group's logs, this one included, and
        /// `previousBlock` is the block of the `Changed` before, or 0.
        event Changed(address indexed actor, uint64 previousBlock, uint64 eventCount);

        /// Sets the group up, once; the caller becomes its store. Logs `OwnershipTransferred`, `MemberAdded`.
        /// Errors: `AlreadyInitialized`, `ZeroAddress`, `InvalidGroupType`, `InvalidName`.
        function initialize(address owner, uint8 groupType, address sessionAuth, string name) external;
        function name() external view returns (string);
        function groupType() external view returns (uint8);
        function store() external view returns (address);
        function sessionAuth() external view returns (address);
        /// Version 1 has no such method, and fails with `UnknownMethod`.
        function version() external view returns (uint32);
        /// The block and the count of the newest `Changed`.
        function lastChange() external view returns (uint64 blockNumber, uint64 eventCount);

        function owner() external view returns (address);
        function pendingOwner() external view returns (address);
        /// Nominates the next owner; zero withdraws. Logs `OwnershipTransferStarted`. Errors: `NotOwner`.
        function transferOwnership(address newOwner) external;
        /// Makes the nominee owner and member, and tells the store. Logs `OwnershipTransferred`, and
        /// `MemberAdded` for a newcomer. Errors: `NotPendingOwner`, `CallFailed`.
        function acceptOwnership() external;
        /// For the owner alone. Logs `AdminSet`. Errors: `NotOwner`, `OwnerIsAdmin`, `NotMember`.
        function setAdmin(address account, bool admin) external;
        /// True for the owner too.
        function isAdmin(address account) external view returns (bool);

        /// Skips those who are members. Logs `MemberAdded`. Errors: `NotOwner`, `ZeroAddress`.
        function addMembers(address[] accounts) external;
        /// Skips those who are not members. Logs `MemberRemoved`. Errors: `NotOwner`, `OwnerMustStay`,
        /// `CannotRemoveAdmin`.
        function removeMembers(address[] accounts) external;
        /// Logs `MemberRemoved`. Errors: `NotMember`, `OwnerMustStay`.
        function leave() external;
        /// False for temporary accounts.
        function isMember(address account) external view returns (bool);
        function memberCount() external view returns (uint256);
        /// A page of the members; short or empty past the end. A removal changes the order.
        function members(uint256 offset, uint256 limit) external view returns (address[]);

        /// `team` must be `teamCount() + 1`. Logs `TeamSet`.
        /// Errors: `NotOwner`, `WrongGroupType`, `TooManyTeams`, `WrongTeamNumber`, `InvalidName`.
        function createTeam(uint8 team, string name) external;
        /// The members of the team `leads` may add to this one and remove from it; 0 is nobody. Logs `TeamSet`.
        /// Errors: `NotOwner`, `WrongGroupType`, `TeamIsEveryone`, `UnknownTeam`, `InvalidName`.
        function updateTeam(uint8 team, string name, uint8 leads) external;
        function teamCount() external view returns (uint8);
        /// Team 0, which is every member, has no name and no leads. Errors: `UnknownTeam`.
        function teamOf(uint8 team) external view returns (string name, uint8 leads);
        /// Also for the team's leads. Skips those who are in it. Logs `TeamMemberAdded`.
        /// Errors: `NotOwner`, `WrongGroupType`, `TeamIsEveryone`, `UnknownTeam`, `NotMember`.
        function addToTeam(uint8 team, address[] accounts) external;
        /// Also for the team's leads. Skips those who are not in it. Logs `TeamMemberRemoved`.
        /// Errors: `NotOwner`, `WrongGroupType`, `TeamIsEveryone`, `UnknownTeam`.
        function removeFromTeam(uint8 team, address[] accounts) external;
        /// Bit n is team n. Bit 0 is set for every member.
        function teamsOf(address account) external view returns (uint256);
        /// Replaces the team's grant on the path; no rights clears it. Logs `TeamRightsSet`.
        /// Errors: `NotOwner`, `WrongGroupType`, `UnknownTeam`, `ExpiryInPast`.
        function setTeamRights(uint8 team, string resource, uint32 rights, uint64 expiresAt) external;
        /// The grant on that very path, even if it has expired. Not a check. Errors: `UnknownTeam`.
        function teamGrantOf(uint8 team, string resource) external view returns (uint32 rights, uint64 expiresAt);

        /// Replaces each member's grant on the path; no rights clears it. Logs `RightsSet`.
        /// Errors: `NotOwner`, `WrongGroupType`, `ExpiryInPast`, `NotMember`.
        function setRights(address[] accounts, string resource, uint32 rights, uint64 expiresAt) external;
        /// Replaces an anonymous group's grant on the path. Logs `RightsSet`.
        /// Errors: `NotOwner`, `WrongGroupType`, `ExpiryInPast`.
        function setSharedRights(string resource, uint32 rights, uint64 expiresAt) external;
        /// Lends rights that the caller holds on the path. Logs `Delegated`. Errors: `WrongGroupType`, `NotMember`,
        /// `ZeroAddress`, `NoRights`, `ExpiryInPast`, `PermissionDenied`, `AlreadyMember`, `AlreadyDelegated`.
        function delegate(address temporary, string resource, uint32 rights, uint64 expiresAt) external;
        /// Does nothing unless a delegation is live. Logs `DelegationRevoked`. Errors: `CannotRevoke`.
        function revokeDelegation(address temporary) external;
        /// The grant on that very path, even if it has expired; account zero is the shared ACL. Not a check.
        function grantOf(address account, string resource) external view returns (uint32 rights, uint64 expiresAt);
        /// Zeros unless the delegation is live.
        function delegationOf(address temporary) external view returns (address sponsor, uint32 rights, uint64 expiresAt);

        /// For the owner alone: how many seconds a sign-in may last. Lowering it ends none. Logs `SignInLimitSet`.
        /// Errors: `NotOwner`, `SignInLimitTooLong`.
        function setSignInLimit(uint32 limit) external;
        function signInLimit() external view returns (uint32);
        /// Makes `key` a temporary account of the calling member, in any type of group. Logs `SignedIn`. Errors:
        /// `NotMember`, `SignInDisabled`, `ExpiryInPast`, `SignInTooLong`, `ZeroAddress`, `NoRights`,
        /// `AlreadyMember`, `AlreadyDelegated`.
        function signIn(address key, string resource, uint32 rights, uint64 expiresAt) external;

        /// Runs the group's changing methods in order, as the caller: all or nothing.
        /// Errors: `EmptyBatch`, `NotBatchable`, and the first of the calls'.
        function multicall(bytes[] calls) external;
        /// `multicall` for the signer of a batch, who is returned. It also refuses `transferOwnership` and
        /// `updateAuthority`. Errors: also `NotSessionAuth`.
        function actFor(address actor, bytes[] calls, bytes32 sessionId) external returns (address);

        /// Whether the caller holds the highest right on `/calls/0xTARGET/0xSELECTOR`.
        function canCall(address caller, address target, bytes4 selector) external view returns (bool);
        /// For the owner alone: calls `setAuthority(newAuthority)` on the target. Logs `AuthorityUpdated`.
        /// Errors: `NotOwner`, `NoCode`, `CallFailed`, and the target's.
        function updateAuthority(address target, address newAuthority) external;

        /// True for members and live temporary accounts.
        function verifyGroupMember(address account) external view returns (bool);
        /// True when every asked bit is held; asking for none is false.
        function verifyPermission(address account, string resource, uint32 rights) external view returns (bool);
        /// All that the account holds on the resource now.
        function rightsOf(address account, string resource) external view returns (uint32);

        /// Records the caller's work. A write replaces the content if that is still `previousHash` (all ones skips
        /// the test). Logs `WorkRecorded`. Errors: `PermissionDenied`, `ContentChanged`.
        function recordWork(string resource, uint32 operation, bytes32 contentHash, bytes32 previousHash) external;
        /// `recordWork` for the signer of a session. Errors: also `NotSessionAuth`.
        function recordSessionWork(address actor, string resource, uint32 operation, bytes32 contentHash, bytes32 previousHash, bytes32 sessionId) external returns (address member);
        /// The hash of the last write; zero for none.
        function contentOf(string resource) external view returns (bytes32);
    }

    /// Turns a signature made on a phone into work recorded in a group.
    interface ISessionAuth {
        event SessionOpened(bytes32 indexed id, address indexed group, address indexed requester, Session session);
        event SessionApproved(bytes32 indexed id, address indexed group, address indexed signer, address requester, string origin);
        event SessionCancelled(bytes32 indexed id);
        event BatchApproved(bytes32 indexed id, address indexed group, address indexed signer, address requester, string origin);

        /// The EIP-712 digest of any session, valid or not.
        function sessionId(Session session) external view returns (bytes32);
        /// Lets anyone submit the approval. Logs `SessionOpened`. Errors: `NotRequester`, `InvalidPath`,
        /// `PathTooLong`, `InvalidOrigin`, `SessionExpired`, `SessionTooLong`, `WrongSessionStatus`.
        function openSession(Session session) external returns (bytes32 id);
        /// Checks the signature and has the group record the work. Logs `SessionApproved`. Errors: those of
        /// `openSession` and of the group's `recordWork`, `WrongSigner`, `InvalidSignature`, `NoCode`, `CallFailed`.
        function approveSession(Session session, address signer, bytes signature) external returns (bytes32 id);
        /// Ends a session, opened or not. Logs `SessionCancelled`. Errors: `NotRequester`, `WrongSessionStatus`.
        function cancelSession(Session session) external;
        /// The EIP-712 digest of any batch, valid or not.
        function batchId(Batch batch) external view returns (bytes32);
        /// Checks the signature and has the group run the calls as the signer. Logs `BatchApproved`. Errors:
        /// `WrongSessionStatus`, `NotRequester`, `InvalidOrigin`, `SessionExpired`, `SessionTooLong`, `WrongSigner`,
        /// `InvalidSignature`, `NoCode`, `CallFailed`, and those of the group's `actFor`.
        function approveBatch(Batch batch, address signer, bytes signature) external returns (bytes32 id);
        /// Logs `SessionCancelled`. Errors: `NotRequester`, `WrongSessionStatus`.
        function cancelBatch(Batch batch) external;
        /// For a session's id or a batch's. Status 0 is unknown, 1 open, 2 approved, 3 cancelled.
        function sessionOf(bytes32 id) external view returns (uint8 status, address signer);
        /// ERC-5267.
        function eip712Domain() external view returns (bytes1 fields, string name, string version, uint256 chainId, address verifyingContract, bytes32 salt, uint256[] extensions);
        /// Version 1 has no such method, and fails with `UnknownMethod`. The domain's version stays "1".
        function version() external view returns (uint32);
    }

    /// Every refusal. The contracts share one list because a group's errors pass through the other two.
    interface IRosterErrors {
        /// The calldata is cut short, points outside itself or has dirty high bits.
        error MalformedCalldata();
        error UnknownMethod(bytes4 selector);
        error EtherNotAccepted(uint256 value);
        /// The contract that had to be called does not exist.
        error NoCode(address target);
        /// The contract failed without a reason, or its answer has the wrong shape.
        error CallFailed(address target);
        error AlreadyInitialized();
        error NotInitialized();
        error ZeroAddress();

        /// `fault` is a [`PathFault`](crate::path::PathFault).
        error InvalidPath(bytes resource, uint8 fault);
        error PathTooLong(uint256 length);
        /// A name is 1 to 64 bytes of UTF-8 without control bytes.
        error InvalidName(uint256 length);
        /// An origin is at most 256 bytes of UTF-8 without control bytes.
        error InvalidOrigin(uint256 length);
        error InvalidGroupType(uint8 groupType);
        error UnknownGroup(address caller);

        error NotOwner(address caller, address owner);
        error NotPendingOwner(address caller, address pendingOwner);
        error OwnerMustStay(address owner);
        error NotMember(address account);
        /// A member cannot be a temporary account.
        error AlreadyMember(address account);
        /// The method is not for a group of this type.
        error WrongGroupType(uint8 groupType);
        error ExpiryInPast(uint64 expiresAt, uint64 currentTime);
        /// A delegation must lend something.
        error NoRights();
        error AlreadyDelegated(address temporary, address sponsor);
        /// Only the sponsor, the owner, an admin and the account itself may revoke.
        error CannotRevoke(address caller, address temporary);
        error PermissionDenied(address account, string resource, uint32 rights);
        error ContentChanged(string resource, bytes32 expected, bytes32 actual);
        error NotSessionAuth(address caller);

        error NotRequester(address caller, address requester);
        error SessionExpired(uint64 expiresAt, uint64 currentTime);
        /// A session ends within the hour: at `latest` or before.
        error SessionTooLong(uint64 expiresAt, uint64 latest);
        /// The session cannot move on from `status`.
        error WrongSessionStatus(bytes32 id, uint8 status);
        /// The session names another account.
        error WrongSigner(address signer, address account);
        error InvalidSignature(address signer);

        /// The owner administers for as long as they own the group.
        error OwnerIsAdmin(address owner);
        /// Only the owner may remove an admin.
        error CannotRemoveAdmin(address caller, address admin);
        error UnknownTeam(uint8 team);
        /// A new team's number must be `next`.
        error WrongTeamNumber(uint8 team, uint8 next);
        /// A group has at most 63 teams.
        error TooManyTeams();
        /// Team 0 takes grants, and no other change.
        error TeamIsEveryone();
        /// The group's sign-in limit is 0.
        error SignInDisabled();
        /// A sign-in must end, at `latest` or before.
        error SignInTooLong(uint64 expiresAt, uint64 latest);
        error SignInLimitTooLong(uint32 limit, uint32 longest);
        error EmptyBatch();
        /// The method is none that this batch may hold.
        error NotBatchable(bytes4 selector);
    }

    /// How a guarded contract is given another authority.
    interface IManaged {
        function setAuthority(address newAuthority) external;
    }

    /// Arbitrum's precompile at `0x64`.
    interface IArbSys {
        function arbBlockNumber() external view returns (uint256);
    }

    /// How a contract vouches for a signature.
    interface IERC1271 {
        function isValidSignature(bytes32 hash, bytes signature) external view returns (bytes4 magicValue);
    }
}
