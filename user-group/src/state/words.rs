//! What each word holds. One word answers most checks, and one or two more the rest.

use alloy_primitives::{Address, FixedBytes};
use roster_contracts::packed;
use roster_contracts::runtime::storage::Narrow;

packed! {
    /// All that administration reads.
    pub(crate) struct Group {
        /// Zero until the group is initialised.
        pub(crate) owner: Address,
        pub(crate) group_type: u8,
        pub(crate) member_count: u32,
        pub(crate) last_membership: u32,
        pub(crate) sign_in_limit: Narrow<3>,
    }
}

packed! {
    /// The newest `Changed`, beside the address that an approval reads anyway.
    pub(crate) struct Trail {
        pub(crate) session_auth: Address,
        pub(crate) block: Narrow<6>,
        pub(crate) event_count: Narrow<6>,
    }
}

packed! {
    /// The word of an account that is a member.
    pub(crate) struct Member {
        /// The role, and a copy of the group's type, which saves a check a read. See [`kind`].
        pub(crate) kind: u8,
        /// Never given out twice. Grants and delegations hang on it, so they all end when this word is erased.
        pub(crate) membership: u32,
        /// The place in the member list.
        pub(crate) position: u32,
        /// Bit n is team n.
        pub(crate) teams: u64,
        pub(crate) acl: Acl,
    }
}

packed! {
    /// The word of an account that was delegated to. The delegation may have ended since.
    pub(crate) struct Guest {
        pub(crate) role: u8,
        pub(crate) sponsor: Address,
        pub(crate) sponsor_membership: u32,
        pub(crate) path_length: u16,
    }
}

packed! {
    /// The rest of a delegation. It means nothing unless the account's word is a [`Guest`].
    pub(crate) struct Loan {
        pub(crate) grant: Grant,
        /// As much of the path's hash as an address has of its key's.
        pub(crate) path_hash: FixedBytes<20>,
    }
}

packed! {
    /// The head of an ACL: its grant on `/`, and hints at which other paths have one.
    pub(crate) struct Acl {
        pub(crate) root_rights: u32,
        pub(crate) root_expires_at: Narrow<5>,
        pub(crate) filter: [u8; 6],
    }
}

packed! {
    /// How many teams there are, and hints at which paths any team has a grant on.
    pub(crate) struct Teams {
        pub(crate) count: u8,
        pub(crate) filter: [u8; 31],
    }
}

packed! {
    /// The teams' grants on one path. In each mask bit n is team n.
    pub(crate) struct TeamMasks {
        pub(crate) read: u64,
        pub(crate) write: u64,
        pub(crate) call: u64,
        pub(crate) in_table: u64,
    }
}

packed! {
    pub(crate) struct Grant {
        pub(crate) rights: u32,
        pub(crate) expires_at: u64,
    }
}

/// The low half of the first byte of an account's word. Zero is a stranger.
pub(crate) mod role {
    pub(crate) const GUEST: u8 = 1;
    pub(crate) const MEMBER: u8 = 2;
    pub(crate) const ADMIN: u8 = 3;
    pub(crate) const OWNER: u8 = 4;
}

pub(super) const ROLE_BITS: u8 = 0xf;

/// The first byte of a member's word.
pub(crate) fn kind(role: u8, group_type: u8) -> u8 {
    group_type << 4 | role
}

impl Member {
    pub(crate) fn role(&self) -> u8 {
        self.kind & ROLE_BITS
    }

    pub(crate) fn group_type(&self) -> u8 {
        self.kind >> 4
    }
}

/// The membership under which the shared ACL keeps its grants. Those of members count from 1.
pub(crate) const SHARED: u32 = 0;
