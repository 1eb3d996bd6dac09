//! The interface and vocabulary that Roster's contracts and clients share.
//!
//! With the `stylus` feature it also holds `guard`, with which any Stylus contract checks a caller's rights.
//! Modules hidden from these docs serve Roster's own programs and are no part of the API.

#![no_std]

extern crate alloc;

#[doc(hidden)]
pub mod abi;
#[cfg(not(target_arch = "wasm32"))]
pub mod artifacts;
pub mod calls;
pub mod eip712;
#[cfg(feature = "json")]
#[doc(hidden)]
pub mod export;
#[cfg(feature = "stylus")]
pub mod guard;
pub mod interface;
mod kinds;
pub mod path;
pub mod rights;
#[cfg(feature = "stylus")]
#[doc(hidden)]
pub mod runtime;
pub mod text;

pub use kinds::{GroupType, SessionStatus};

/// What the three contracts' `version()` answers.
pub const VERSION: u32 = 2;

/// The team that holds every member.
pub const EVERYONE: u8 = 0;

/// The most teams in a group, and so the highest team number.
pub const MAX_TEAMS: u8 = 63;

/// The highest sign-in limit, in seconds.
pub const MAX_SIGN_IN_SECONDS: u32 = 30 * 24 * 3600;

/// The `expiresAt` of a grant or delegation that does not expire.
pub const NEVER: u64 = 0;

/// The `previousHash` with which a write replaces whatever content there is.
pub const ANY_CONTENT: alloy_primitives::B256 = alloy_primitives::B256::repeat_byte(0xff);

/// How far ahead a session may end, in seconds.
pub const MAX_SESSION_SECONDS: u64 = 3600;

/// Whether a grant or delegation still holds at the time `now`.
pub const fn holds_at(expires_at: u64, now: u64) -> bool {
    expires_at == NEVER || now < expires_at
}
