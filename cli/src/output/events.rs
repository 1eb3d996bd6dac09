//! Events as sentences.

use alloy::primitives::Address;
use roster_client::{
    index::{Change, Event},
    rights::{self, WRITE},
    time,
};
use roster_contracts::EVERYONE;

use super::sentences::terms;

/// What an event says and who caused it, with each account called by `name`.
pub(crate) fn sentence(event: &Event, name: impl Fn(Address) -> String) -> String {
    let team = || team_name(event).map_or("everyone".to_owned(), |team| format!("team {team}"));
    let grant = |holder: String, path: &str, rights: u32, expires_at: u64| match rights {
        0 => format!("{holder} had the grant on {path} revoked"),
        _ => format!("{holder} was granted {}", terms(path, rights, expires_at)),
    };
    let work = |actor: &Address, member: &Address, did: String, is_session: bool| {
        let (who, how) = match event.signed_in {
            true => (member, format!(", signed in with the key {}", name(*actor))),
            false if actor != member => (actor, format!(", as a guest of {}", name(*member))),
            false => (actor, String::new()),
        };
        format!("{} {did}{how}{}", name(*who), if is_session { ", through a session" } else { "" })
    };
    let done_to = match &event.change {
        Change::Work { actor, member, path, operation, hash, session, changed } => {
            let verb = match *operation {
                rights::READ => "read".to_owned(),
                _ if operation & WRITE != 0 && hash.is_zero() => "deleted".to_owned(),
                WRITE => "wrote".to_owned(),
                other => format!("did {} on", rights::format(other)),
            };
            let in_vain = if operation & WRITE != 0 && !changed { ", changing nothing" } else { "" };
            return work(actor, member, format!("{verb} {path}{in_vain}"), session.is_some());
        }
        Change::Moved { actor, member, from, path, session, .. } => {
            return work(actor, member, format!("moved {from} to {path}"), session.is_some());
        }
        Change::Delegated { account, sponsor, path, rights, expires_at } => {
            return format!(
                "{} was lent {} by {}",
                name(*account),
                terms(path, *rights, *expires_at),
                name(*sponsor)
            );
        }
        Change::SignedIn { key, member, path, rights, expires_at } => {
            return format!(
                "{} signed in the key {} for {}",
                name(*member),
                name(*key),
                terms(path, *rights, *expires_at)
            );
        }
        Change::OwnerNominated { account, previous_owner } if account.is_zero() => {
            return format!("{} withdrew the nomination of a new owner", name(*previous_owner));
        }
        Change::OwnerChanged { account, previous_owner } if previous_owner.is_zero() => {
            return format!("{} created the group", name(*account));
        }
        Change::OwnerChanged { account, previous_owner } => {
            return format!("{} became the owner after {}", name(*account), name(*previous_owner));
        }
        Change::OwnerNominated { account, .. } => format!("{} was nominated as owner", name(*account)),
        Change::MemberAdded { account } => format!("{} became a member", name(*account)),
        Change::MemberRemoved { account } => format!("{} ceased to be a member", name(*account)),
        Change::RightsSet { account, path, rights, expires_at } => {
            let holder = if account.is_zero() { "everyone".to_owned() } else { name(*account) };
            grant(holder, path, *rights, *expires_at)
        }
        Change::TeamRightsSet { path, rights, expires_at, .. } => grant(team(), path, *rights, *expires_at),
        Change::DelegationRevoked { account } => format!("{} had its delegation revoked", name(*account)),
        Change::AdminSet { account, admin: true } => format!("{} was made an admin", name(*account)),
        Change::AdminSet { account, admin: false } => format!("{} was made a plain member", name(*account)),
        Change::TeamSet { team, name, leads: 0 } => format!("team #{team} was named {name}, with no leads"),
        Change::TeamSet { team, name, leads } => {
            format!("team #{team} was named {name}, with team #{leads} as its leads")
        }
        Change::TeamMemberAdded { account, .. } => format!("{} was put in {}", name(*account), team()),
        Change::TeamMemberRemoved { account, .. } => format!("{} was taken off {}", name(*account), team()),
        Change::SignInLimitSet { limit } => {
            format!("the sign-in limit was set to {}", time::format_span((*limit).into()))
        }
        Change::AuthorityUpdated { target, new_authority } => {
            format!("the contract {} was handed to the authority {}", name(*target), name(*new_authority))
        }
        other => format!("{other:?}"),
    };
    match event.by {
        Some(by) => format!("{done_to}, by {}", name(by)),
        None => done_to,
    }
}

pub(super) fn team_name(event: &Event) -> Option<&str> {
    match &event.change {
        Change::TeamRightsSet { team: EVERYONE, .. } => None,
        Change::TeamSet { name, .. } => Some(name),
        _ => event.team_name.as_deref(),
    }
}
