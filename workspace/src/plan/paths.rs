//! What each path holds as a batch goes on: the index's files, with the batch's own writes laid over them.

use std::collections::BTreeMap;

use alloy::primitives::B256;
use roster_client::{ANY_CONTENT, Resource, Work, index::Index};
use roster_contracts::path::ancestors;

use crate::error::{Code, Problem, Result};

pub(super) struct Paths<'a> {
    index: &'a Index,
    looked_up: BTreeMap<String, B256>,
    written: BTreeMap<String, B256>,
}

/// A file's path, as the chain spells it.
pub(super) fn file_path(path: &str) -> Result<Resource> {
    let path = Resource::exact(path).map_err(|fault| Code::BadPath.because(format!("{fault}.")))?;
    if path == Resource::root() { Err(Code::BadPath.because("/ is a folder, not a file.")) } else { Ok(path) }
}

/// Whether the write makes a file where there is none.
pub(crate) fn creates(write: &Work) -> bool {
    write.previous_hash.is_zero() && !write.content_hash.is_zero()
}

/// Whether the files that a batch creates can still have their names. The contract sees to the contents.
pub(crate) fn check_new_names(index: &Index, writes: &[Work]) -> Result<()> {
    let mut paths = Paths::new(index, None);
    paths.written.extend(writes.iter().map(|write| (write.resource.to_string(), write.content_hash)));
    writes
        .iter()
        .filter(|write| creates(write))
        .try_for_each(|write| paths.check_name_is_free(&write.resource))
}

impl<'a> Paths<'a> {
    /// `known` overrules the index.
    pub(super) fn new(index: &'a Index, known: Option<(String, B256)>) -> Self {
        Self { index, looked_up: known.into_iter().collect(), written: BTreeMap::new() }
    }

    /// Lets the batch write `hash` where `expected` is.
    pub(super) fn write(&mut self, path: &Resource, hash: B256, expected: B256) -> Result<()> {
        if self.written.contains_key(path.as_str()) {
            return Err(Code::BadRequest.because(format!("{path} is written twice in one request.")));
        }
        let current = self.content(path)?;
        // To the contract, all ones means "whatever is there". So it stands only for a content that is all ones.
        if expected == ANY_CONTENT && current != ANY_CONTENT {
            return Err(Code::BadRequest.because("A hash must be that of a version of the file."));
        }
        if current != expected {
            return Err(Problem::conflict(path, current));
        }
        if current.is_zero() {
            self.check_name_is_free(path)?;
        }
        self.written.insert(path.to_string(), hash);
        Ok(())
    }

    fn check_name_is_free(&mut self, path: &Resource) -> Result<()> {
        for folder in ancestors(path).skip(1).filter(|folder| *folder != path.as_str()) {
            if !self.content(folder)?.is_zero() {
                return Err(Code::NameTaken.because(format!("{folder} is a file, so it cannot hold {path}.")));
            }
        }
        // '0' follows '/', so the range holds exactly the paths below.
        let mut below = self.written.range(format!("{path}/")..format!("{path}0"));
        if below.any(|(_, hash)| !hash.is_zero()) || self.index.has_files_under(path)? {
            return Err(
                Code::NameTaken.because(format!("{path} is a folder, so a file cannot have that name."))
            );
        }
        Ok(())
    }

    fn content(&mut self, path: &str) -> Result<B256> {
        if let Some(hash) = self.written.get(path).or(self.looked_up.get(path)) {
            return Ok(*hash);
        }
        let hash = self.index.file(&Resource::exact(path)?)?.map_or(B256::ZERO, |file| file.current.hash);
        self.looked_up.insert(path.to_owned(), hash);
        Ok(hash)
    }
}
