//! The three programs as uncompressed WASM, as `scripts/build-contracts` made them.

/// The GroupStore program.
pub const GROUP_STORE: &[u8] = include_bytes!("../artifacts/group_store.wasm");
/// The UserGroup program, of which every group is a clone.
pub const USER_GROUP: &[u8] = include_bytes!("../artifacts/user_group.wasm");
/// The SessionAuth program.
pub const SESSION_AUTH: &[u8] = include_bytes!("../artifacts/session_auth.wasm");
