//! A change in words, for whoever is asked to approve it. It leaves out no account, since that is where a trick would hide.

use std::fmt;

use alloy::primitives::Address;
use roster_contracts::EVERYONE;

use super::Change;
use crate::{ANY_CONTENT, NEVER, Resource, Work, rights, text::printable, time};

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sentence = match self {
            Self::AddMembers(accounts) => format!("add {} to the group", list(accounts)),
            Self::RemoveMembers(accounts) => format!("remove {} from the group", list(accounts)),
            Self::Leave => "leave the group".to_owned(),
            Self::TransferOwnership(Some(nominee)) => format!("nominate {nominee} as the next owner"),
            Self::TransferOwnership(None) => "withdraw the nomination of the next owner".to_owned(),
            Self::AcceptOwnership => "accept the group's ownership".to_owned(),
            Self::Grant { members, path, rights, expires_at } => {
                grant(&list(members), path, *rights, *expires_at)
            }
            Self::GrantShared { path, rights, expires_at }
            | Self::GrantTeam { team: EVERYONE, path, rights, expires_at } => {
                grant("everyone", path, *rights, *expires_at)
            }
            Self::GrantTeam { team, path, rights, expires_at } => {
                grant(&format!("team {team}"), path, *rights, *expires_at)
            }
            Self::Delegate { guest, path, rights, expires_at } => {
                format!("lend the guest {guest} {}", terms(path, *rights, *expires_at))
            }
            Self::SignIn { key, path, rights, expires_at } => {
                format!(
                    "sign in the key {key}, which may then act as you with {}",
                    terms(path, *rights, *expires_at)
                )
            }
            Self::Revoke(temporary) => format!("end the delegation or sign-in of {temporary}"),
            Self::SetAdmin { account, admin: true } => format!("make {account} an admin"),
            Self::SetAdmin { account, admin: false } => format!("end the admin role of {account}"),
            Self::CreateTeam { team, name } => format!("create team {team}, \"{name}\""),
            Self::UpdateTeam { team, name, leads: 0 } => {
                format!("name team {team} \"{name}\", with no leads")
            }
            Self::UpdateTeam { team, name, leads } => {
                format!("name team {team} \"{name}\", led by team {leads}")
            }
            Self::AddToTeam { team, accounts } => format!("put {} in team {team}", list(accounts)),
            Self::RemoveFromTeam { team, accounts } => format!("take {} out of team {team}", list(accounts)),
            Self::SetSignInLimit(0) => "allow no new sign-ins".to_owned(),
            Self::SetSignInLimit(limit) => {
                format!("allow sign-ins of up to {}", time::format_span((*limit).into()))
            }
            Self::UpdateAuthority { target, new_authority } => {
                format!("make {new_authority} the authority of the contract {target}")
            }
            Self::Record(done) => work(done),
        };
        f.write_str(&printable(&sentence))
    }
}

fn list(accounts: &[Address]) -> String {
    if accounts.is_empty() {
        return "nobody".to_owned();
    }
    accounts.iter().map(Address::to_string).collect::<Vec<_>>().join(", ")
}

fn grant(holder: &str, path: &Resource, rights: u32, expires_at: u64) -> String {
    match rights {
        0 => format!("clear the grant of {holder} on {path}"),
        _ => format!("grant {holder} {}", terms(path, rights, expires_at)),
    }
}

fn terms(path: &Resource, rights: u32, expires_at: u64) -> String {
    let end = if expires_at == NEVER {
        "with no end".to_owned()
    } else {
        format!("until {}", time::format(expires_at))
    };
    format!("{} on {path}, {end}", rights::format(rights))
}

fn work(&Work { ref resource, operation, content_hash, previous_hash }: &Work) -> String {
    let also = match operation & !rights::WRITE {
        0 => String::new(),
        others => format!(", also recording {}", rights::format(others)),
    };
    if operation & rights::WRITE == 0 {
        format!("record {} of {resource}", rights::format(operation))
    } else if content_hash.is_zero() {
        format!("delete {resource}{also}")
    } else if previous_hash.is_zero() {
        format!("write the new file {resource}{also}")
    } else if previous_hash == ANY_CONTENT {
        format!("write {resource} over whatever is there{also}")
    } else {
        format!("replace {resource}{also}")
    }
}
