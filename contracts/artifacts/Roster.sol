// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.23;

// Generated from Roster's contracts/src/interface.rs, which documents each method.

interface IUserGroup {
    event AdminSet(address indexed account, bool admin);
    event AuthorityUpdated(address indexed target, address indexed newAuthority);
    event Changed(address indexed actor, uint64 previousBlock, uint64 eventCount);
    event Delegated(address indexed sponsor, address indexed temporary, string resource, uint32 rights, uint64 expiresAt);
    event DelegationRevoked(address indexed temporary);
    event MemberAdded(address indexed account);
    event MemberRemoved(address indexed account);
    event OwnershipTransferStarted(address indexed previousOwner, address indexed newOwner);
    event OwnershipTransferred(address indexed previousOwner, address indexed newOwner);
    event RightsSet(address indexed account, string resource, uint32 rights, uint64 expiresAt);
    event SignInLimitSet(uint32 limit);
    event SignedIn(address indexed member, address indexed key, string resource, uint32 rights, uint64 expiresAt);
    event TeamMemberAdded(uint8 indexed team, address indexed account);
    event TeamMemberRemoved(uint8 indexed team, address indexed account);
    event TeamRightsSet(uint8 indexed team, string resource, uint32 rights, uint64 expiresAt);
    event TeamSet(uint8 indexed team, string name, uint8 leads);
    event WorkRecorded(address indexed actor, address indexed member, string resource, uint32 operation, bytes32 contentHash, bytes32 sessionId);

    function acceptOwnership() external;
    function actFor(address actor, bytes[] memory calls, bytes32 sessionId) external returns (address);
    function addMembers(address[] memory accounts) external;
    function addToTeam(uint8 team, address[] memory accounts) external;
    function canCall(address caller, address target, bytes4 selector) external view returns (bool);
    function contentOf(string memory resource) external view returns (bytes32);
    function createTeam(uint8 team, string memory name) external;
    function delegate(address temporary, string memory resource, uint32 rights, uint64 expiresAt) external;
    function delegationOf(address temporary) external view returns (address sponsor, uint32 rights, uint64 expiresAt);
    function grantOf(address account, string memory resource) external view returns (uint32 rights, uint64 expiresAt);
    function groupType() external view returns (uint8);
    function initialize(address owner, uint8 groupType, address sessionAuth, string memory name) external;
    function isAdmin(address account) external view returns (bool);
    function isMember(address account) external view returns (bool);
    function lastChange() external view returns (uint64 blockNumber, uint64 eventCount);
    function leave() external;
    function memberCount() external view returns (uint256);
    function members(uint256 offset, uint256 limit) external view returns (address[] memory);
    function multicall(bytes[] memory calls) external;
    function name() external view returns (string memory);
    function owner() external view returns (address);
    function pendingOwner() external view returns (address);
    function recordSessionWork(address actor, string memory resource, uint32 operation, bytes32 contentHash, bytes32 previousHash, bytes32 sessionId) external returns (address member);
    function recordWork(string memory resource, uint32 operation, bytes32 contentHash, bytes32 previousHash) external;
    function removeFromTeam(uint8 team, address[] memory accounts) external;
    function removeMembers(address[] memory accounts) external;
    function revokeDelegation(address temporary) external;
    function rightsOf(address account, string memory resource) external view returns (uint32);
    function sessionAuth() external view returns (address);
    function setAdmin(address account, bool admin) external;
    function setRights(address[] memory accounts, string memory resource, uint32 rights, uint64 expiresAt) external;
    function setSharedRights(string memory resource, uint32 rights, uint64 expiresAt) external;
    function setSignInLimit(uint32 limit) external;
    function setTeamRights(uint8 team, string memory resource, uint32 rights, uint64 expiresAt) external;
    function signIn(address key, string memory resource, uint32 rights, uint64 expiresAt) external;
    function signInLimit() external view returns (uint32);
    function store() external view returns (address);
    function teamCount() external view returns (uint8);
    function teamGrantOf(uint8 team, string memory resource) external view returns (uint32 rights, uint64 expiresAt);
    function teamOf(uint8 team) external view returns (string memory name, uint8 leads);
    function teamsOf(address account) external view returns (uint256);
    function transferOwnership(address newOwner) external;
    function updateAuthority(address target, address newAuthority) external;
    function updateTeam(uint8 team, string memory name, uint8 leads) external;
    function verifyGroupMember(address account) external view returns (bool);
    function verifyPermission(address account, string memory resource, uint32 rights) external view returns (bool);
    function version() external view returns (uint32);
}

interface IGroupStore {
    event GroupCreated(address indexed group, address indexed owner, uint8 groupType, string name);
    event GroupOwnerChanged(address indexed group, address indexed previousOwner, address indexed newOwner);

    function createGroup(string memory name, uint8 groupType) external returns (address group);
    function groupCount() external view returns (uint256);
    function groupImplementation() external view returns (address);
    function groups(uint256 offset, uint256 limit) external view returns (address[] memory);
    function initialize(address groupImplementation, address sessionAuth) external;
    function ownerOf(address group) external view returns (address);
    function sessionAuth() external view returns (address);
    function syncOwner(address newOwner) external;
    function version() external view returns (uint32);
}

interface ISessionAuth {
    struct Batch {
        address group;
        bytes[] calls;
        address account;
        address requester;
        string origin;
        bytes32 nonce;
        uint64 expiresAt;
    }
    struct Session {
        address group;
        string resource;
        uint32 operation;
        bytes32 contentHash;
        bytes32 previousHash;
        address account;
        address requester;
        string origin;
        bytes32 nonce;
        uint64 expiresAt;
    }

    event BatchApproved(bytes32 indexed id, address indexed group, address indexed signer, address requester, string origin);
    event SessionApproved(bytes32 indexed id, address indexed group, address indexed signer, address requester, string origin);
    event SessionCancelled(bytes32 indexed id);
    event SessionOpened(bytes32 indexed id, address indexed group, address indexed requester, Session session);

    function approveBatch(Batch memory batch, address signer, bytes memory signature) external returns (bytes32 id);
    function approveSession(Session memory session, address signer, bytes memory signature) external returns (bytes32 id);
    function batchId(Batch memory batch) external view returns (bytes32);
    function cancelBatch(Batch memory batch) external;
    function cancelSession(Session memory session) external;
    function eip712Domain() external view returns (bytes1 fields, string memory name, string memory version, uint256 chainId, address verifyingContract, bytes32 salt, uint256[] memory extensions);
    function openSession(Session memory session) external returns (bytes32 id);
    function sessionId(Session memory session) external view returns (bytes32);
    function sessionOf(bytes32 id) external view returns (uint8 status, address signer);
    function version() external view returns (uint32);
}

interface IRosterErrors {
    error AlreadyDelegated(address temporary, address sponsor);
    error AlreadyInitialized();
    error AlreadyMember(address account);
    error CallFailed(address target);
    error CannotRemoveAdmin(address caller, address admin);
    error CannotRevoke(address caller, address temporary);
    error ContentChanged(string resource, bytes32 expected, bytes32 actual);
    error EmptyBatch();
    error EtherNotAccepted(uint256 value);
    error ExpiryInPast(uint64 expiresAt, uint64 currentTime);
    error InvalidGroupType(uint8 groupType);
    error InvalidName(uint256 length);
    error InvalidOrigin(uint256 length);
    error InvalidPath(bytes resource, uint8 fault);
    error InvalidSignature(address signer);
    error MalformedCalldata();
    error NoCode(address target);
    error NoRights();
    error NotBatchable(bytes4 selector);
    error NotInitialized();
    error NotMember(address account);
    error NotOwner(address caller, address owner);
    error NotPendingOwner(address caller, address pendingOwner);
    error NotRequester(address caller, address requester);
    error NotSessionAuth(address caller);
    error OwnerIsAdmin(address owner);
    error OwnerMustStay(address owner);
    error PathTooLong(uint256 length);
    error PermissionDenied(address account, string resource, uint32 rights);
    error SessionExpired(uint64 expiresAt, uint64 currentTime);
    error SessionTooLong(uint64 expiresAt, uint64 latest);
    error SignInDisabled();
    error SignInLimitTooLong(uint32 limit, uint32 longest);
    error SignInTooLong(uint64 expiresAt, uint64 latest);
    error TeamIsEveryone();
    error TooManyTeams();
    error UnknownGroup(address caller);
    error UnknownMethod(bytes4 selector);
    error UnknownTeam(uint8 team);
    error WrongGroupType(uint8 groupType);
    error WrongSessionStatus(bytes32 id, uint8 status);
    error WrongSigner(address signer, address account);
    error WrongTeamNumber(uint8 team, uint8 next);
    error ZeroAddress();
}
