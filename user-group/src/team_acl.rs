//! The teams' grants, kept by path so that a check costs the same however many teams the member is in.
//!
//! A path's word says which teams may read, write and call there for good. A grant that those three masks cannot
//! tell whole, because it expires or has other rights, is also in a table.

use alloy_primitives::B256;
use roster_contracts::NEVER;
use roster_contracts::rights::{CALL, READ, WRITE};
use roster_contracts::runtime::Path;

use crate::filter;
use crate::state::{self, Grant, TeamMasks};

/// Those of the `wanted` rights that any of the `teams` holds on the path. It stops reading once it has them all.
pub(crate) fn rights_on(teams: u64, path: Path, wanted: u32) -> u32 {
    // Calls are mostly granted on a function or its contract, and trying those first saves reading the filter.
    if wanted == CALL && path.ancestors().rev().take(2).any(|it| rights_at(teams, it.hash(), CALL) == CALL) {
        return CALL;
    }
    let (head, mut held) = (state::teams_slot().get(), 0);
    let mut marked = filter::marked_ancestors(&head.filter, path);
    while held != wanted
        && let Some(hash) = marked.next()
    {
        held |= rights_at(teams, hash, wanted & !held);
    }
    held
}

/// The same for one very path.
fn rights_at(teams: u64, path_hash: B256, wanted: u32) -> u32 {
    let masks = state::team_masks_slot(path_hash).get();
    let (mut held, mut unread) = (masks.lasting_rights(teams) & wanted, masks.in_table & teams);
    while held != wanted && unread != 0 {
        let team = unread.trailing_zeros() as u8;
        held |= state::team_grant_slot(team, path_hash).get().rights_now() & wanted;
        unread &= unread - 1;
    }
    held
}

/// The team's grant on that very path.
pub(crate) fn grant_on(team: u8, path: Path) -> Grant {
    let hash = path.hash();
    let masks = state::team_masks_slot(hash).get();
    if masks.in_table & 1 << team == 0 {
        Grant { rights: masks.lasting_rights(1 << team), expires_at: NEVER }
    } else {
        state::team_grant_slot(team, hash).get()
    }
}

/// Replaces the team's grant on the path.
pub(crate) fn set(team: u8, path: Path, grant: Grant) {
    let hash = path.hash();
    let before = state::team_masks_slot(hash).get();
    let lasting = if grant.expires_at == NEVER { grant.rights & (READ | WRITE | CALL) } else { 0 };
    let needs_table = lasting != grant.rights;
    let with = |mask: u64, is_set: bool| mask & !(1 << team) | u64::from(is_set) << team;

    state::team_masks_slot(hash).set(TeamMasks {
        read: with(before.read, lasting & READ != 0),
        write: with(before.write, lasting & WRITE != 0),
        call: with(before.call, lasting & CALL != 0),
        in_table: with(before.in_table, needs_table),
    });
    // A row is read only while its bit is set, so one that is left behind gives nothing.
    if needs_table {
        state::team_grant_slot(team, hash).set(grant);
    }
    if grant.rights != 0 {
        let mut head = state::teams_slot().get();
        filter::mark(&mut head.filter, path);
        state::teams_slot().set(head);
    }
}

impl TeamMasks {
    fn lasting_rights(&self, teams: u64) -> u32 {
        let given = |mask: u64, right: u32| if mask & teams == 0 { 0 } else { right };
        given(self.read, READ) | given(self.write, WRITE) | given(self.call, CALL)
    }
}
