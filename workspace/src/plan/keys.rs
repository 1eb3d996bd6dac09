//! Giving a member who lost their key a new one, with all that the old one held.

use alloy::primitives::Address;
use roster_client::{Change, Resource, index::GroupState};

use crate::error::{Code, Result};

pub(super) fn replace(state: &GroupState, old: Address, new: Address, now: u64) -> Result<Vec<Change>> {
    let refuse = |message: String| Err(Code::BadRequest.because(message));
    if old == state.owner() {
        return refuse(
            "The owner's key can be replaced only by handing the group over with that key.".into(),
        );
    }
    if !state.is_member(old) {
        return refuse(format!("{old} is not a member, so it has nothing to pass on."));
    }
    // Else two people's work could be shown as one's.
    if state.is_member(new) {
        return refuse(format!("{new} is a member already, so it cannot take another's place."));
    }
    let mut changes = vec![Change::AddMembers(vec![new])];
    changes
        .extend(state.teams_of(old).into_iter().map(|team| Change::AddToTeam { team, accounts: vec![new] }));
    for grant in state.grants(old, now) {
        let (path, rights, expires_at) = (Resource::exact(&grant.path)?, grant.rights, grant.expires_at);
        changes.push(Change::Grant { members: vec![new], path, rights, expires_at });
    }
    if state.is_admin(old) {
        changes.push(Change::SetAdmin { account: new, admin: true });
    }
    changes.push(Change::RemoveMembers(vec![old]));
    Ok(changes)
}
