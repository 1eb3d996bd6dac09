//! An ACL: a member's own or the shared one. Its grants add up along a path.
//!
//! The head marks the depth and two bits of the hash of every path ever granted. A check skips the paths that are
//! not marked. Marks are never erased, so they can cost a needless read but never change an answer.

use alloy_primitives::B256;
use roster_contracts::abi::{Result, ensure};
use roster_contracts::holds_at;
use roster_contracts::interface::IRosterErrors::ExpiryInPast;
use roster_contracts::runtime::{Path, host};

use crate::state::{Acl, Grant, grant_slot};

impl Grant {
    /// Refuses a time that is already past.
    pub(crate) fn until(rights: u32, expires_at: u64) -> Result<Self> {
        let now = host::now();
        ensure::<ExpiryInPast>(holds_at(expires_at, now), (expires_at, now))?;
        Ok(if rights == 0 { Self::default() } else { Self { rights, expires_at } })
    }

    /// What it gives at this time.
    pub(crate) fn rights_now(self) -> u32 {
        if holds_at(self.expires_at, host::now()) { self.rights } else { 0 }
    }
}

impl Acl {
    /// Those of the `wanted` rights that the ACL gives on the path. It stops reading once it has them all.
    pub(crate) fn rights_on(&self, membership: u32, path: Path, wanted: u32) -> u32 {
        let mut held = self.root.rights_now() & wanted;
        let mut prefixes = path.prefixes().enumerate();
        while held != wanted
            && let Some((depth, prefix)) = prefixes.next()
        {
            if self.depths & depth_mark(depth) == 0 {
                continue;
            }
            let hash = prefix.hash();
            if self.bloom & bloom_marks(&hash) == bloom_marks(&hash) {
                held |= grant_slot(membership, hash).get().rights_now() & wanted;
            }
        }
        held
    }

    /// The grant on that very path.
    pub(crate) fn grant_on(&self, membership: u32, path: Path) -> Grant {
        if path.is_root() { self.root } else { grant_slot(membership, path.hash()).get() }
    }

    /// Replaces the grant on the path. The caller stores the head.
    pub(crate) fn set(&mut self, membership: u32, path: Path, grant: Grant) {
        let Some(depth) = path.prefixes().count().checked_sub(1) else {
            self.root = grant;
            return;
        };
        let hash = path.hash();
        grant_slot(membership, hash).set(grant);
        if grant.rights != 0 {
            self.depths |= depth_mark(depth);
            self.bloom |= bloom_marks(&hash);
        }
    }
}

fn depth_mark(depth: usize) -> u16 {
    1 << (depth % 16)
}

fn bloom_marks(path_hash: &B256) -> u64 {
    1 << (path_hash[0] % 64) | 1 << (path_hash[1] % 64)
}
