//! Guards the methods of any Stylus contract with a Roster group.
//!
//! ```no_run
//! # use alloy_primitives::Address;
//! use roster_contracts::{guard, rights::WRITE};
//!
//! fn post(vm: &impl stylus_sdk::prelude::Host, group: Address) -> Result<(), Vec<u8>> {
//!     guard::require(vm, group, "/board", WRITE)?;
//!     // Only callers who may write to /board get here.
//!     Ok(())
//! }
//! ```
//!
//! Choose the group's address with care: anyone can deploy a look-alike that says yes to all.

use alloc::vec::Vec;

use alloy_primitives::{Address, B256};
use stylus_sdk::{call::RawCall, prelude::Host};

use crate::abi::{Str, encode_call, refuse};
use crate::interface::IRosterErrors::{CallFailed, PermissionDenied};
use crate::interface::IUserGroup::verifyPermissionCall;

/// Passes if the caller holds `rights` on `resource`. The error is revert data: `PermissionDenied`, or what
/// [`allows`] fails with.
pub fn require(vm: &impl Host, group: Address, resource: &str, rights: u32) -> Result<(), Vec<u8>> {
    let caller = vm.msg_sender();
    if allows(vm, group, caller, resource, rights)? {
        return Ok(());
    }
    Err(refuse::<PermissionDenied>((caller, Str(resource.as_bytes()), rights)).into_data())
}

/// Whether `account` holds `rights` on `resource`.
///
/// The error is revert data: the group's own, such as `InvalidPath`, or `CallFailed` when no group gave a clear
/// answer, as when the address has no code or the program has expired.
pub fn allows(
    vm: &impl Host,
    group: Address,
    account: Address,
    resource: &str,
    rights: u32,
) -> Result<bool, Vec<u8>> {
    let calldata = encode_call::<verifyPermissionCall>((account, Str(resource.as_bytes()), rights));
    // SAFETY: a static call changes no storage, so the caller's cache stays true.
    match unsafe { RawCall::new_static(vm).call(group, &calldata) } {
        Ok(word) if word == B256::with_last_byte(1).0 => Ok(true),
        Ok(word) if word == B256::ZERO.0 => Ok(false),
        Err(refusal) if !refusal.is_empty() => Err(refusal),
        _ => Err(refuse::<CallFailed>(group).into_data()),
    }
}
