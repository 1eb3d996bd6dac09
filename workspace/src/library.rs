//! A group's files: the chain's versions, matched with the bytes that this workspace holds.
//!
//! A version has bytes only if they were uploaded to the path at which that very file wrote it. The index follows a
//! file through a move only when the mover read it, so neither a hash nor a move opens what its user could not read.

use std::{cell::Cell, collections::HashMap, sync::Arc};

use alloy::primitives::{Address, B256};
use roster_client::{
    Resource,
    index::{Index, Version},
};
use serde::Serialize;

use crate::{
    error::Result,
    groups::Hosted,
    people::{Erasure, People},
    sessions::Journal,
    storage::{Blob, Catalog, Files, Upload},
};

#[derive(Clone)]
pub(crate) struct Library {
    pub(crate) files: Arc<Files>,
    pub(crate) journal: Arc<Journal>,
    pub(crate) people: People,
}

/// One group at one moment. Its reads block.
pub(crate) struct View {
    pub(crate) group: Address,
    pub(crate) index: Index,
    /// The chain's time.
    pub(crate) now: u64,
    pub(crate) people: People,
    catalog: Arc<Catalog>,
    journal: Arc<Journal>,
    /// The last answer of [`Self::is_outside`], which a listing asks about one batch many times in a row.
    last_asked: Cell<(Option<B256>, bool)>,
}

/// What this workspace has of a version.
#[derive(Serialize)]
pub(crate) struct Holding {
    pub(crate) size: Option<u64>,
    pub(crate) outside: bool,
    pub(crate) erased: bool,
}

impl Library {
    pub(crate) async fn read<T: Send + 'static>(
        &self,
        hosted: &Hosted,
        read: impl FnOnce(&View) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (group, journal, people) = (hosted.address(), self.journal.clone(), self.people.clone());
        let (catalog, last_asked) = (self.files.catalog(group).await?, Cell::new((None, true)));
        hosted
            .read(move |at| {
                read(&View { group, index: at.index, now: at.now, people, catalog, journal, last_asked })
            })
            .await
    }
}

impl View {
    /// Whether the work was recorded by something other than this workspace.
    pub(crate) fn is_outside(&self, session: Option<B256>) -> Result<bool> {
        if self.last_asked.get().0 != session {
            self.last_asked
                .set((session, session.map_or(Ok(true), |id| self.journal.knows(id).map(|known| !known))?));
        }
        Ok(self.last_asked.get().1)
    }

    /// For the newest version of the file at `path`. `is_only` spares the search of a file that has no other.
    pub(crate) fn holding(&self, path: &str, version: &Version, is_only: bool) -> Result<Holding> {
        if let size @ Some(_) = self.own_size(version)? {
            return Ok(Holding { size, outside: self.is_outside(version.session)?, erased: false });
        }
        let mut versions =
            if is_only { Vec::new() } else { self.alike(&Resource::exact(path)?, version.hash)? };
        versions.insert(0, version.clone());
        Ok(self.holdings(&versions)?.swap_remove(0))
    }

    /// For each of one file's versions. Those with the same content share their bytes.
    pub(crate) fn holdings(&self, versions: &[Version]) -> Result<Vec<Holding>> {
        let mut contents = HashMap::<B256, (Option<u64>, bool)>::new();
        for version in versions {
            let (size, erased) = contents.entry(version.hash).or_default();
            *size = size.or(self.own_size(version)?);
            *erased |= size.is_none() && self.was_erased(version)?;
        }
        let holding = |version: &Version| {
            let (size, erased) = contents[&version.hash];
            Ok(Holding { size, outside: self.is_outside(version.session)?, erased: erased && size.is_none() })
        };
        versions.iter().map(holding).collect()
    }

    /// Every blob that holds this version of the file, newest first, with the time of its record.
    pub(crate) fn copies(&self, path: &Resource, hash: B256) -> Result<Vec<(Upload, u64)>> {
        let mut copies: Vec<(Upload, u64)> = Vec::new();
        for version in self.alike(path, hash)? {
            if copies.iter().all(|(copy, _)| copy.path != version.path)
                && let Some(size) = self.own_size(&version)?
            {
                copies.push((Upload { path: version.path, hash, size }, version.time));
            }
        }
        Ok(copies)
    }

    /// Every write of this content in the file's past.
    pub(crate) fn erasures(&self, path: &Resource, hash: B256) -> Result<Vec<Erasure>> {
        Ok(self.alike(path, hash)?.iter().map(Erasure::of).collect())
    }

    /// Whether any file has its bytes in this blob. Two can: one that was moved away, and the next at its path.
    pub(crate) fn needs(&self, path: &Resource, hash: B256) -> Result<bool> {
        for write in self.index.versions(path)? {
            if write.hash == hash && self.owns_blob(&write)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn alike(&self, path: &Resource, hash: B256) -> Result<Vec<Version>> {
        Ok(self
            .index
            .lineage(path)?
            .into_iter()
            .filter(|it| it.hash == hash && it.moved_from.is_none())
            .collect())
    }

    /// The size of the bytes that came with this very write.
    fn own_size(&self, version: &Version) -> Result<Option<u64>> {
        let Some(size) = self.catalog.size_of(&self.blob(version)) else { return Ok(None) };
        Ok(self.owns_blob(version)?.then_some(size))
    }

    /// Whether the bytes under a write's path and hash are its own. A move comes with none.
    fn owns_blob(&self, version: &Version) -> Result<bool> {
        if version.moved_from.is_some() || self.was_erased(version)? {
            return Ok(false);
        }
        // The workspace records a write only for someone who has sent the bytes, or whose file has them already.
        Ok(!self.is_outside(version.session)? || !self.may_be_anothers(version)?)
    }

    fn was_erased(&self, version: &Version) -> Result<bool> {
        self.people.was_erased(self.group, &Erasure::of(version))
    }

    /// Whether the bytes that a record from elsewhere names may be those of another file that once had its path.
    fn may_be_anothers(&self, version: &Version) -> Result<bool> {
        let path = Resource::exact(&version.path)?;
        if !self.index.was_moved_away(&path, version.hash)? {
            return Ok(false);
        }
        let mut writes = self.index.versions(&path)?;
        writes.retain(|write| write.hash == version.hash);
        for write in &writes {
            if !self.is_outside(write.session)? {
                return Ok(true);
            }
        }
        // None was recorded here, so the journal was lost. The first of them is then the upload.
        Ok(writes.last().is_none_or(|first| first.transaction != version.transaction))
    }

    fn blob<'a>(&self, version: &'a Version) -> Blob<'a> {
        Blob { group: self.group, path: &version.path, hash: version.hash }
    }
}
