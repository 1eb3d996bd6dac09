//! Moving from OpenZeppelin's AccessManager to a group.
//!
//! Each role becomes a team that may call the role's functions, led by the team of its admin role. The result is held
//! against the manager, and there are changes to send only if nobody but the group's owner would gain a call.
//!
//! ```no_run
//! use roster_client::{calls, migrate::Manager};
//!
//! # async fn example(index: roster_client::index::Index, manager: alloy::primitives::Address) -> roster_client::Result<()> {
//! let (group, client) = (index.group(), index.group().client());
//! let migration = Manager::read(client, manager, None).await?.migration(&index).await?;
//! migration.omissions.iter().for_each(|omission| println!("{omission}"));
//! group.apply_in_parts(migration.changes()?, drop).await?;
//! for &contract in &migration.contracts {
//!     client.send_unsent(&calls::replacement(client, contract, group.address()).await?).await?;
//! }
//! # Ok(()) }
//! ```

mod gains;
mod interface;
mod logs;
mod manager;
mod omission;
mod teams;

use alloy::primitives::Address;
use serde::Serialize;

pub use self::{gains::Gain, manager::Manager, omission::Omission, teams::RoleTeam};
use crate::{Change, Error, GroupType, InputError, Result, calls, group_type_name, index::Index};

/// How a group would take an AccessManager's place.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Migration {
    /// The contracts that ask the manager and that it or the group names. Nothing changes for one until its authority
    /// is replaced.
    pub contracts: Vec<Address>,
    /// A team for each role.
    pub teams: Vec<RoleTeam>,
    /// What has no equivalent.
    pub omissions: Vec<Omission>,
    /// Whether the group lets members lend their calls to other accounts, as guests or by signing in.
    pub members_can_lend: bool,
    /// What stops it.
    pub gains: Vec<Gain>,
    #[serde(skip)]
    changes: Vec<Change>,
}

impl Manager {
    /// Syncs the index, and plans the move to its group.
    pub async fn migration(&self, index: &Index) -> Result<Migration> {
        index.group().require_version_2("guarding contracts").await?;
        let now = index.sync().await?.time;
        let state = index.state()?;
        if !matches!(state.group_type(), GroupType::OwnerDefined | GroupType::UserDefined) {
            let kind = group_type_name(state.group_type());
            return Err(InputError(format!(
                "the group is {kind}, so it has no teams; use an owner-defined one"
            ))
            .into());
        }
        let granted = calls::permissions(&state, now);
        let manager = &self.including(granted.iter().filter_map(|it| it.scope.contract()).collect()).await?;
        let teams = teams::teams(manager, &state)?;
        let changes = teams::changes(&teams, &state, now)?;
        Ok(Migration {
            contracts: manager.guarded().map(|(contract, _)| contract).collect(),
            omissions: omission::omissions(manager),
            members_can_lend: state.group_type() == GroupType::UserDefined || state.sign_in_limit() != 0,
            gains: gains::gains(manager, &state, &calls::foresee(&state, &changes, now), now).await?,
            teams,
            changes,
        })
    }
}

impl Migration {
    /// What the group lacks, or [`Error::WouldGain`].
    pub fn changes(&self) -> Result<&[Change]> {
        if self.gains.is_empty() { Ok(&self.changes) } else { Err(Error::WouldGain(self.gains.clone())) }
    }
}
