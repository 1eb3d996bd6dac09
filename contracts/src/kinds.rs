//! The enumerations that the ABI carries as `uint8`.

/// Where a group's members get their rights. Fixed at creation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum GroupType {
    /// Every member holds every right.
    Public = 0,
    /// All members share one ACL.
    Anonymous = 1,
    /// Each member has an ACL.
    OwnerDefined = 2,
    /// Each member has an ACL, and may lend from it to temporary accounts.
    UserDefined = 3,
}

impl GroupType {
    /// The four types, in the order of their numbers.
    pub const ALL: [Self; 4] = [Self::Public, Self::Anonymous, Self::OwnerDefined, Self::UserDefined];

    /// The type with this number.
    pub const fn from_u8(number: u8) -> Option<Self> {
        match number {
            0 => Some(Self::Public),
            1 => Some(Self::Anonymous),
            2 => Some(Self::OwnerDefined),
            3 => Some(Self::UserDefined),
            _ => None,
        }
    }
}

/// Where a session stands. It only moves forward.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum SessionStatus {
    /// The contract has not seen it.
    Unknown = 0,
    /// Anyone may submit its approval.
    Open = 1,
    /// Its work is recorded.
    Approved = 2,
    /// Its requester withdrew it.
    Cancelled = 3,
}

impl SessionStatus {
    /// The status with this number.
    pub const fn from_u8(number: u8) -> Option<Self> {
        match number {
            0 => Some(Self::Unknown),
            1 => Some(Self::Open),
            2 => Some(Self::Approved),
            3 => Some(Self::Cancelled),
            _ => None,
        }
    }
}
