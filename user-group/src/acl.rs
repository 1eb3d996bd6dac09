//! An ACL: a member's own or the shared one. Its grants add up along a path.
//!
//! The head holds the grant on `/` and a filter of the other granted paths, whose grants are in a table.

use roster_contracts::abi::{Result, ensure};
use roster_contracts::holds_at;
use roster_contracts::interface::IRosterErrors::ExpiryInPast;
use roster_contracts::runtime::{Path, host, storage::Narrow};

use crate::filter;
use crate::state::{Acl, Grant, grant_slot};

/// The latest expiry that the head can hold, in the year 36812. A grant on `/` that lasts as long or longer is cut
/// to this in the head, and kept whole in the table.
const FAR: u64 = Narrow::<5>::MAX;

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
        let mut held = self.root().rights_now() & wanted;
        let mut marked = filter::marked_ancestors(&self.filter, path);
        while held != wanted
            && let Some(hash) = marked.next()
        {
            held |= grant_slot(membership, hash).get().rights_now() & wanted;
        }
        held
    }

    /// The grant on that very path.
    pub(crate) fn grant_on(&self, membership: u32, path: Path) -> Grant {
        if path.is_root() && self.root_expires_at.0 != FAR {
            self.root()
        } else {
            grant_slot(membership, path.hash()).get()
        }
    }

    /// Replaces the grant on the path. The caller stores the head.
    pub(crate) fn set(&mut self, membership: u32, path: Path, grant: Grant) {
        if path.is_root() {
            let was_in_table = self.root_expires_at.0 == FAR;
            (self.root_rights, self.root_expires_at) = (grant.rights, Narrow(grant.expires_at.min(FAR)));
            if grant.expires_at < FAR {
                if was_in_table {
                    grant_slot(membership, path.hash()).clear();
                }
                return;
            }
        }
        grant_slot(membership, path.hash()).set(grant);
        if grant.rights != 0 {
            filter::mark(&mut self.filter, path);
        }
    }

    fn root(&self) -> Grant {
        Grant { rights: self.root_rights, expires_at: self.root_expires_at.0 }
    }
}
