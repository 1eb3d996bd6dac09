//! Work: recording an operation on a file by its SHA-256, and holding a file against the record.

use std::{fs::File, path::Path};

use alloy::primitives::B256;
use roster_contracts::interface::IUserGroup;
use serde::Serialize;
use sha2::{Digest, Sha256};

use super::Group;
use crate::{Change, Error, Receipt, Resource, Result, rights};

/// One operation on one resource.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Work {
    /// What it is done to.
    pub resource: Resource,
    /// The rights that it needs.
    pub operation: u32,
    /// The content read or written; writing zero deletes.
    pub content_hash: B256,
    /// The content that a write replaces: zero for none, [`ANY_CONTENT`](crate::ANY_CONTENT) for whatever is there.
    pub previous_hash: B256,
}

impl Work {
    /// Reading this content.
    pub fn read(resource: Resource, content_hash: B256) -> Self {
        Self { resource, operation: rights::READ, content_hash, previous_hash: B256::ZERO }
    }

    /// Writing this content over the previous one.
    pub fn write(resource: Resource, content_hash: B256, previous_hash: B256) -> Self {
        Self { resource, operation: rights::WRITE, content_hash, previous_hash }
    }
}

/// How a file compares with what is recorded for a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Verdict {
    /// It is the current content.
    Current,
    /// The current content is another.
    Differs,
    /// The path has no content.
    Absent,
}

/// The SHA-256 of a file of any size.
pub fn hash_file(path: &Path) -> Result<B256> {
    let mut hasher = Sha256::new();
    let hashed = File::open(path).and_then(|mut file| std::io::copy(&mut file, &mut hasher));
    hashed.map_err(|error| Error::file(path, error))?;
    Ok(B256::from_slice(&hasher.finalize()))
}

impl Group {
    /// Records the client's own work.
    ///
    /// ```no_run
    /// # use roster_client::{Group, Resource, Work, hash_file};
    /// # async fn example(group: Group) -> roster_client::Result<()> {
    /// let path: Resource = "/docs/plan.md".parse()?;
    /// let seen = group.content_of(&path).await?;
    /// group.record(&Work::write(path, hash_file("plan.md".as_ref())?, seen)).await?;
    /// # Ok(()) }
    /// ```
    pub async fn record(&self, work: &Work) -> Result<Receipt> {
        self.apply(&[Change::Record(work.clone())]).await
    }

    /// The hash of the last write to the path; zero for none.
    pub async fn content_of(&self, path: &Resource) -> Result<B256> {
        self.call(IUserGroup::contentOfCall { resource: path.to_string() }).await
    }

    /// Holds a hash against the path's current content.
    pub async fn verify(&self, path: &Resource, hash: B256) -> Result<Verdict> {
        Ok(match self.content_of(path).await? {
            B256::ZERO => Verdict::Absent,
            current if current == hash => Verdict::Current,
            _ => Verdict::Differs,
        })
    }
}
