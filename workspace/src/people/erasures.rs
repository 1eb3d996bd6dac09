//! Erased versions. Each write is noted by itself, because its blob may have to stay for another file.

use alloy::primitives::{Address, B256};
use roster_client::index::Version;
use rusqlite::{Connection, params};
use serde::{Deserialize, Serialize};

use super::{Approved, People};
use crate::{database::now, error::Result, storage::Blob};

/// A write that is to lose its bytes.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Erasure {
    pub(crate) path: String,
    hash: B256,
    transaction: B256,
    pub(crate) session: Option<B256>,
}

impl Erasure {
    pub(crate) fn of(write: &Version) -> Self {
        Self {
            path: write.path.clone(),
            hash: write.hash,
            transaction: write.transaction,
            session: write.session,
        }
    }

    pub(crate) fn blob(&self, group: Address) -> Blob<'_> {
        Blob { group, path: &self.path, hash: self.hash }
    }
}

impl People {
    /// Blocks.
    pub(crate) fn was_erased(&self, group: Address, write: &Erasure) -> Result<bool> {
        self.0.read(|db| {
            let mut query =
                db.prepare_cached("SELECT 1 FROM erased WHERE grp = ? AND tx = ? AND blob = ?")?;
            Ok(query.exists(params![group.into_array(), write.transaction.0, write.blob(group).name()])?)
        })
    }
}

pub(super) fn note(db: &Connection, Approved { group, signer, erased, .. }: &Approved) -> Result<()> {
    for write in erased {
        db.execute(
            "INSERT OR REPLACE INTO erased VALUES (?, ?, ?, ?, ?)",
            params![
                group.into_array(),
                write.transaction.0,
                write.blob(*group).name(),
                signer.into_array(),
                now()
            ],
        )?;
    }
    Ok(())
}
