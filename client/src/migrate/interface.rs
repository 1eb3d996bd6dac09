//! What is read of OpenZeppelin's AccessManager.

alloy::sol! {
    interface IAccessManager {
        function PUBLIC_ROLE() view returns (uint64);
        function canCall(address caller, address target, bytes4 selector) view returns (bool immediate, uint32 delay);
        function getAccess(uint64 role, address account) view returns (uint48 since, uint32 delay, uint32 pendingDelay, uint48 effect);
        function getRoleAdmin(uint64 role) view returns (uint64);
        function getRoleGuardian(uint64 role) view returns (uint64);
        function getRoleGrantDelay(uint64 role) view returns (uint32);
        function getTargetFunctionRole(address target, bytes4 selector) view returns (uint64);
        function getTargetAdminDelay(address target) view returns (uint32);
        function isTargetClosed(address target) view returns (bool);
        function multicall(bytes[] calls) returns (bytes[]);

        event RoleLabel(uint64 indexed role, string label);
        event RoleGranted(uint64 indexed role, address indexed account, uint32 delay, uint48 since, bool newMember);
        event RoleAdminChanged(uint64 indexed role, uint64 indexed admin);
        event RoleGrantDelayChanged(uint64 indexed role, uint32 delay, uint48 since);
        event TargetClosed(address indexed target, bool closed);
        event TargetFunctionRoleUpdated(address indexed target, bytes4 selector, uint64 indexed role);
        event TargetAdminDelayUpdated(address indexed target, uint32 delay, uint48 since);
    }
}

/// The role that administers a manager, and has every function that was given to no other.
pub(super) const ADMIN_ROLE: u64 = 0;
/// The role that every address has.
pub(super) const PUBLIC_ROLE: u64 = u64::MAX;
