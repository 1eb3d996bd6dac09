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
    }

    /// One group: its members, their rights, their guests and their work.
    ///
    /// Every method that takes a `resource` fails with `InvalidPath` or `PathTooLong` unless it is canonical.
    interface IUserGroup {
        event OwnershipTransferStarted(address indexed previousOwner, address indexed newOwner);
        event OwnershipTransferred(address indexed previousOwner, address indexed newOwner);
        event MemberAdded(address indexed account);
        /// Also ends the member's grants, delegations and nomination.
        event MemberRemoved(address indexed account);
        /// Account zero is the shared ACL.
        event RightsSet(address indexed account, string resource, uint32 rights, uint64 expiresAt);
        event Delegated(address indexed sponsor, address indexed temporary, string resource, uint32 rights, uint64 expiresAt);
        event DelegationRevoked(address indexed temporary);
        /// `member` gets the credit: the actor, or its sponsor. `sessionId` is zero for direct work.
        event WorkRecorded(address indexed actor, address indexed member, string resource, uint32 operation, bytes32 contentHash, bytes32 sessionId);

        /// Sets the group up, once; the caller becomes its store. Logs `OwnershipTransferred`, `MemberAdded`.
        /// Errors: `AlreadyInitialized`, `ZeroAddress`, `InvalidGroupType`, `InvalidName`.
        function initialize(address owner, uint8 groupType, address sessionAuth, string name) external;
        function name() external view returns (string);
        function groupType() external view returns (uint8);
        function store() external view returns (address);
        function sessionAuth() external view returns (address);

        function owner() external view returns (address);
        function pendingOwner() external view returns (address);
        /// Nominates the next owner; zero withdraws. Logs `OwnershipTransferStarted`. Errors: `NotOwner`.
        function transferOwnership(address newOwner) external;
        /// Makes the nominee owner and member, and tells the store. Logs `OwnershipTransferred`, and
        /// `MemberAdded` for a newcomer. Errors: `NotPendingOwner`, `CallFailed`.
        function acceptOwnership() external;

        /// Skips those who are members. Logs `MemberAdded`. Errors: `NotOwner`, `ZeroAddress`.
        function addMembers(address[] accounts) external;
        /// Skips those who are not members. Logs `MemberRemoved`. Errors: `NotOwner`, `OwnerMustStay`.
        function removeMembers(address[] accounts) external;
        /// Logs `MemberRemoved`. Errors: `NotMember`, `OwnerMustStay`.
        function leave() external;
        /// False for temporary accounts.
        function isMember(address account) external view returns (bool);
        function memberCount() external view returns (uint256);
        /// A page of the members; short or empty past the end. A removal changes the order.
        function members(uint256 offset, uint256 limit) external view returns (address[]);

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
        /// Status 0 is unknown, 1 open, 2 approved, 3 cancelled.
        function sessionOf(bytes32 id) external view returns (uint8 status, address signer);
        /// ERC-5267.
        function eip712Domain() external view returns (bytes1 fields, string name, string version, uint256 chainId, address verifyingContract, bytes32 salt, uint256[] extensions);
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
        /// Only the sponsor, the owner and the account itself may revoke.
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
    }

    /// How a contract vouches for a signature.
    interface IERC1271 {
        function isValidSignature(bytes32 hash, bytes signature) external view returns (bytes4 magicValue);
    }
}
