//! What an AccessManager has and a group has not.

use std::fmt;

use alloy::primitives::{Address, Selector};
use serde::Serialize;

use super::{
    Manager,
    interface::{ADMIN_ROLE, PUBLIC_ROLE},
    manager::Holding,
};
use crate::time::{self, format_span};

/// Something that a migration does not carry over. It displays as a sentence that says what happens instead.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's sentence describes it and its fields")]
pub enum Omission {
    ExecutionDelay { role: String, account: Address, seconds: u32 },
    PendingGrant { role: String, account: Address, since: u64 },
    GrantDelay { role: String, seconds: u32 },
    Guardian { role: String, guardian: String },
    PublicRoleAdmin { role: String },
    PublicFunction { contract: Address, selector: Selector },
    ClosedTarget { contract: Address },
    AdminDelay { contract: Address, seconds: u32 },
    OtherAuthority { contract: Address, authority: Option<Address> },
    UnassignedFunctions { admins: Vec<Address> },
}

impl fmt::Display for Omission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let span = |seconds: &u32| format_span((*seconds).into());
        let sentence = match self {
            Self::ExecutionDelay { role, account, seconds } => format!(
                "{account} has {role} with an execution delay of {}. A group has no delays, so it is left off the team.",
                span(seconds)
            ),
            Self::PendingGrant { role, account, since } => format!(
                "{account} has a pending grant of {role}, which begins at {}. It is left off the team.",
                time::format(*since)
            ),
            Self::GrantDelay { role, seconds } => format!(
                "{role} has a grant delay of {}. Joining a team takes effect at once, so the team gets no leads.",
                span(seconds)
            ),
            Self::Guardian { role, guardian } => {
                format!(
                    "{guardian} is the guardian of {role}. A group schedules nothing, so it has no guardians."
                )
            }
            Self::PublicRoleAdmin { role } => {
                format!("Anyone may grant {role}, as its admin is the public role. The team gets no leads.")
            }
            Self::PublicFunction { contract, selector } => format!(
                "{selector} of {contract} has the public role. A group has no right for strangers, so only its owner \
                 will be able to call it."
            ),
            Self::ClosedTarget { contract } => format!(
                "{contract} is closed, so nothing is granted on it. A group cannot close a contract to its owner."
            ),
            Self::AdminDelay { contract, seconds } => format!(
                "{contract} has an admin delay of {}. It still holds up the move, but no change after it.",
                span(seconds)
            ),
            Self::OtherAuthority { contract, authority: Some(authority) } => {
                format!("{contract} has the authority {authority} and not this manager, so it is left alone.")
            }
            Self::OtherAuthority { contract, authority: None } => {
                format!(
                    "{contract} names no authority, so it cannot move: a group makes no calls for its members."
                )
            }
            Self::UnassignedFunctions { admins } => format!(
                "The admin role ({}) runs the manager, and has every function that was given to no role. The \
                 group's owner takes its place, and nobody is made an admin. A contract with no function assigned \
                 leaves no trace in the manager, so it may not be listed here. It is checked for gains all the same.",
                match &admins[..] {
                    [] => "nobody".to_owned(),
                    _ => admins.iter().map(Address::to_string).collect::<Vec<_>>().join(", "),
                }
            ),
        };
        f.write_str(&sentence)
    }
}

pub(super) fn omissions(manager: &Manager) -> Vec<Omission> {
    let mut omissions = Vec::new();
    for (&id, known) in &manager.roles {
        let role = || manager.role_name(id);
        omissions.extend(known.holders.iter().filter_map(|(&account, &holding)| match holding {
            Holding::Immediate => None,
            Holding::Delayed(seconds) => Some(Omission::ExecutionDelay { role: role(), account, seconds }),
            Holding::Pending(since) => Some(Omission::PendingGrant { role: role(), account, since }),
        }));
        if known.grant_delay != 0 {
            omissions.push(Omission::GrantDelay { role: role(), seconds: known.grant_delay });
        }
        if known.guardian != ADMIN_ROLE {
            omissions.push(Omission::Guardian { role: role(), guardian: manager.role_name(known.guardian) });
        }
        if known.admin == PUBLIC_ROLE {
            omissions.push(Omission::PublicRoleAdmin { role: role() });
        }
    }
    for (&contract, target) in &manager.targets {
        if target.authority != Some(manager.address) {
            omissions.push(Omission::OtherAuthority { contract, authority: target.authority });
            continue;
        }
        if target.closed {
            omissions.push(Omission::ClosedTarget { contract });
        }
        if target.admin_delay != 0 {
            omissions.push(Omission::AdminDelay { contract, seconds: target.admin_delay });
        }
        let public = target.functions.iter().filter(|&(_, &role)| role == PUBLIC_ROLE);
        omissions.extend(public.map(|(&selector, _)| Omission::PublicFunction { contract, selector }));
    }
    let admins = manager.roles.get(&ADMIN_ROLE).into_iter().flat_map(|role| role.members()).collect();
    omissions.push(Omission::UnassignedFunctions { admins });
    omissions
}
