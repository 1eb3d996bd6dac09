//! A notice board that a Roster group guards: writers of `/board` post, and moderators take notices down.

extern crate alloc;

use alloy_primitives::Address;
use alloy_sol_types::SolError;
use roster_contracts::interface::IRosterErrors::AlreadyInitialized;
use roster_contracts::{guard, rights::WRITE};
use stylus_sdk::prelude::*;
use stylus_sdk::storage::{StorageAddress, StorageString};

/// A right of this application's own. Roster only uses bits 1 and 2.
const MODERATE: u32 = 4;

#[storage]
#[cfg_attr(target_arch = "wasm32", entrypoint)]
pub struct NoticeBoard {
    group: StorageAddress,
    notice: StorageString,
}

// SAFETY: this is the contract's only storage. On WASM, `entrypoint` says so.
#[cfg(not(target_arch = "wasm32"))]
unsafe impl TopLevelStorage for NoticeBoard {}

#[public]
impl NoticeBoard {
    /// Names the group, once. Whoever deploys reads `group` back, in case someone else came first.
    pub fn initialize(&mut self, group: Address) -> Result<(), Vec<u8>> {
        if !self.group.get().is_zero() {
            return Err(AlreadyInitialized {}.abi_encode());
        }
        self.group.set(group);
        Ok(())
    }

    pub fn post(&mut self, notice: String) -> Result<(), Vec<u8>> {
        guard::require(self.vm(), self.group.get(), "/board", WRITE)?;
        self.notice.set_str(notice);
        Ok(())
    }

    pub fn take_down(&mut self) -> Result<(), Vec<u8>> {
        guard::require(self.vm(), self.group.get(), "/board", MODERATE)?;
        self.notice.erase();
        Ok(())
    }

    pub fn notice(&self) -> String {
        self.notice.get_string()
    }

    pub fn group(&self) -> Address {
        self.group.get()
    }
}
