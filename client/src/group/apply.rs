//! Sending changes: alone, as one batch, in parts, or not at all.

use alloy::{
    primitives::{Address, Bytes},
    sol_types::SolCall,
};
use roster_contracts::interface::IUserGroup;

use super::Group;
use crate::{
    Change, Error, InputError, Receipt, Result, Unsent,
    change::{MAX_CALLDATA_BYTES, TRANSACTION_GAS, split_each},
    split,
};

impl Group {
    /// Makes all the changes or none, in one transaction. A version 1 group takes only one at a time.
    pub async fn apply(&self, changes: &[Change]) -> Result<Receipt> {
        let outcome = self.send_timely(&self.transaction(changes).await?).await;
        outcome.map_err(|error| blame_size(changes, error))
    }

    /// Makes the changes in as few transactions as fit, in order, and reports each. A failure stops the rest.
    pub async fn apply_in_parts(&self, changes: &[Change], mut report: impl FnMut(Receipt)) -> Result<()> {
        for transaction in self.transactions(changes).await? {
            report(self.send_timely(&transaction).await?);
        }
        Ok(())
    }

    /// What [`apply_in_parts`](Self::apply_in_parts) would send, for another wallet to send.
    pub async fn transactions(&self, changes: &[Change]) -> Result<Vec<Unsent>> {
        self.require_methods(changes).await?;
        let parts = match changes.len() > 1 && self.version().await? < 2 {
            true => split_each(changes),
            false => split(changes),
        };
        Ok(parts.iter().map(|part| Unsent::new(self.address, calldata_of(part))).collect())
    }

    /// Whether `from` could [`apply`](Self::apply) the changes now. It costs nothing.
    pub async fn rehearse(&self, from: Address, changes: &[Change]) -> Result<()> {
        self.transaction(changes).await?;
        let calls = changes.iter().map(Change::calldata).collect();
        let outcome = self.rehearse_calls(from, calls, joined).await;
        outcome.map_err(|error| blame_size(changes, error))
    }

    async fn transaction(&self, changes: &[Change]) -> Result<Unsent> {
        self.require_methods(changes).await?;
        match changes.len() {
            0 => return Err(InputError("there are no changes to make".to_owned()).into()),
            1 => {}
            _ => self.require_version_2("batches").await?,
        }
        let data = calldata_of(changes);
        if data.len() > MAX_CALLDATA_BYTES {
            return Err(Error::TooLarge { parts: split(changes).len() });
        }
        Ok(Unsent::new(self.address, data))
    }

    async fn require_methods(&self, changes: &[Change]) -> Result<()> {
        match changes.iter().find_map(Change::novelty) {
            Some(novelty) => self.require_version_2(novelty).await,
            None => Ok(()),
        }
    }
}

pub(crate) fn calldata_of(changes: &[Change]) -> Bytes {
    joined(changes.iter().map(Change::calldata).collect())
}

fn joined(mut calls: Vec<Bytes>) -> Bytes {
    if calls.len() == 1 { calls.remove(0) } else { IUserGroup::multicallCall { calls }.abi_encode().into() }
}

/// A transaction that runs out of gas fails without a reason of its own.
fn blame_size(changes: &[Change], error: Error) -> Error {
    let has_no_reason =
        error.is_failed_execution() && error.revert().is_none_or(|revert| revert.data().is_empty());
    if has_no_reason && changes.iter().map(Change::gas).sum::<u64>() > TRANSACTION_GAS {
        Error::TooLarge { parts: split(changes).len() }
    } else {
        error
    }
}
