//! What the relayer may spend for each group in any 24 hours, however many accounts the group gives itself.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use alloy::primitives::{Address, U256};
use rusqlite::params;
use serde::{Deserialize, Serialize};
use tokio::sync::{OwnedMutexGuard, OwnedSemaphorePermit, Semaphore};

use crate::{
    database::{Database, now},
    error::{Code, Problem, Result},
    lock,
};

const GWEI: u128 = 1_000_000_000;
const DAY_MINUTES: i64 = 24 * 60;
/// A fee is known only afterwards, so a group can pass its budget by this many transactions.
const TRANSACTIONS_AT_ONCE: usize = 4;

/// How far past the budget an approval may go. Whoever has used it up must not thereby become impossible to remove.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Priority {
    #[default]
    Work,
    /// By a quarter.
    Administration,
    /// Without end: there are only as many sign-ins, guests and members to end as were made before.
    Revocation,
}

pub(crate) struct Budget {
    /// In wei.
    pub(crate) limit: u128,
    register: Database,
    turns: Mutex<HashMap<Address, Arc<Semaphore>>>,
    turns_beyond: Mutex<HashMap<Address, Arc<tokio::sync::Mutex<()>>>>,
}

impl Budget {
    pub(crate) fn new(limit: u128, register: Database) -> Self {
        Self { limit, register, turns: Mutex::default(), turns_beyond: Mutex::default() }
    }

    /// The wei spent in the last 24 hours, and the seconds until the oldest of that no longer counts.
    pub(crate) async fn spent(&self, group: Address) -> Result<(u128, u32)> {
        let query = "SELECT coalesce(sum(gwei), 0), coalesce(min(minute), ?2) FROM spending WHERE grp = ?1 AND minute > ?2";
        let since = now() / 60 - DAY_MINUTES;
        let (gwei, oldest): (i64, i64) = (self.register)
            .run(move |db| {
                let mut query = db.prepare_cached(query)?;
                Ok(query
                    .query_row(params![group.into_array(), since], |row| Ok((row.get(0)?, row.get(1)?)))?)
            })
            .await?;
        Ok((gwei as u128 * GWEI, (oldest - since).max(1) as u32 * 60))
    }

    pub(crate) async fn check(&self, group: Address, priority: Priority) -> Result<()> {
        let limit = match priority {
            Priority::Work => self.limit,
            Priority::Administration => self.limit.saturating_add(self.limit / 4),
            Priority::Revocation => return Ok(()),
        };
        let (spent, seconds) = self.spent(group).await?;
        if spent < limit {
            return Ok(());
        }
        let message = "The group has used what this workspace pays for it in a day, so nothing was changed. \
            Try later, or ask the operator to raise --group-budget.";
        Err(Problem { retry_after: Some(seconds), ..Code::OverBudget.because(message) })
    }

    /// The turn to send one transaction, which is to be kept until that is charged.
    pub(super) async fn turn(&self, group: Address, priority: Priority) -> Result<OwnedSemaphorePermit> {
        let turns = lock(&self.turns)
            .entry(group)
            .or_insert_with(|| Semaphore::new(TRANSACTIONS_AT_ONCE).into())
            .clone();
        let turn = turns.acquire_owned().await.map_err(Problem::internal)?;
        self.check(group, priority).await.map(|()| turn)
    }

    /// The turn of one revocation that the budget has no room for.
    pub(crate) async fn turn_beyond(&self, group: Address) -> OwnedMutexGuard<()> {
        let turn = lock(&self.turns_beyond).entry(group).or_default().clone();
        turn.lock_owned().await
    }

    /// A failure is logged, and must not hide that the transaction went through.
    pub(super) async fn charge(&self, group: Address, wei: U256) {
        let gwei = wei.saturating_to::<u128>().div_ceil(GWEI).min(1 << 40) as i64;
        let (group, minute) = (group.into_array(), now() / 60);
        let add =
            "INSERT INTO spending VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET gwei = gwei + excluded.gwei";
        let charged = self.register.run(move |db| {
            db.prepare_cached("DELETE FROM spending WHERE grp = ? AND minute <= ?")?
                .execute(params![group, minute - DAY_MINUTES])?;
            Ok(db.prepare_cached(add)?.execute(params![group, minute, gwei])?)
        });
        charged.await.ok();
    }
}
