//! The words for the contracts' enumerations.

use roster_contracts::{GroupType, SessionStatus};

/// `public`, `anonymous`, `owner-defined` or `user-defined`.
pub const fn group_type_name(group_type: GroupType) -> &'static str {
    match group_type {
        GroupType::Public => "public",
        GroupType::Anonymous => "anonymous",
        GroupType::OwnerDefined => "owner-defined",
        GroupType::UserDefined => "user-defined",
    }
}

/// `unknown`, `open`, `approved` or `cancelled`.
pub const fn session_status_name(status: SessionStatus) -> &'static str {
    match status {
        SessionStatus::Unknown => "unknown",
        SessionStatus::Open => "open",
        SessionStatus::Approved => "approved",
        SessionStatus::Cancelled => "cancelled",
    }
}
