//! The file operations: what each needs of the group's files, and the work that records it.

use alloy::primitives::{Address, B256};
use roster_client::{ANY_CONTENT, Change, Resource, Work};

use super::{
    Note, Op, Plan, Read,
    paths::{Paths, file_path},
};
use crate::{
    error::{Author, Code, Problem, Result},
    library::View,
    people::principal,
    storage::Upload,
};

pub(super) struct FileCheck<'a> {
    view: &'a View,
    paths: Paths<'a>,
    max_file_bytes: u64,
    author: Option<Address>,
    /// The keys that the author has had, once they are needed.
    keys: Option<Vec<Address>>,
    /// Where the last operation met a conflict.
    contested: Option<Resource>,
}

impl<'a> FileCheck<'a> {
    pub(super) fn new(
        view: &'a View,
        author: Option<Address>,
        max_file_bytes: u64,
        known: Option<(String, B256)>,
    ) -> Self {
        Self {
            view,
            paths: Paths::new(&view.index, known),
            max_file_bytes,
            author,
            keys: None,
            contested: None,
        }
    }

    pub(super) fn upload(&mut self, upload: Upload, previous: B256, replace: bool) -> Result<Plan> {
        let path = if previous.is_zero() { new_path(&upload.path)? } else { file_path(&upload.path)? };
        check_hash(upload.hash)?;
        if upload.size > self.max_file_bytes {
            let message =
                format!("{path} has {} bytes, and the limit here is {}.", upload.size, self.max_file_bytes);
            return Err(Code::TooLarge.because(message));
        }
        let write = self.write(&path, upload.hash, previous)?;
        if !replace && !previous.is_zero() && previous != upload.hash && !self.has_seen(&path)? {
            self.contested = Some(path.clone());
            return Err(Problem::conflict(&path, previous));
        }
        let mut plan = Plan::of(vec![write]);
        plan.effects.uploads.push(upload);
        Ok(plan)
    }

    pub(super) fn restore(&mut self, path: &str, hash: B256, previous: B256) -> Result<Plan> {
        let path = file_path(path)?;
        self.copies(&path, hash)?;
        Ok(Plan::of(vec![self.write(&path, hash, previous)?]))
    }

    pub(super) fn read(&self, path: &str, hash: B256) -> Result<Plan> {
        let path = file_path(path)?;
        let (source, time) = self.copies(&path, hash)?.swap_remove(0);
        let mut plan = Plan::of(vec![Change::Record(Work::read(path.clone(), hash))]);
        plan.effects.reads.push(Read { path: path.to_string(), source, time });
        Ok(plan)
    }

    pub(super) fn delete(&mut self, path: &str, hash: B256) -> Result<Plan> {
        let path = file_path(path)?;
        if hash.is_zero() {
            return Err(bad_hash());
        }
        Ok(Plan::of(vec![self.write(&path, B256::ZERO, hash)?]))
    }

    /// The read is what makes it a move, and lets the file's versions follow.
    pub(super) fn rename(&mut self, from: &str, to: &str, hash: B256) -> Result<Plan> {
        let (to, mut plan) = (new_path(to)?, self.delete(from, hash)?);
        let read = Change::Record(Work::read(file_path(from)?, hash));
        plan.changes.splice(..0, [read, self.write(&to, hash, B256::ZERO)?]);
        Ok(plan)
    }

    pub(super) fn erase(&self, path: &str, hash: B256) -> Result<Plan> {
        let path = file_path(path)?;
        self.copies(&path, hash)?;
        let mut plan = Plan::default().noting(Note::Erase { path: path.to_string(), hash });
        plan.effects.erasures = self.view.erasures(&path, hash)?;
        Ok(plan)
    }

    /// The path at which an operation has just failed, and after a conflict who last changed it.
    pub(super) fn blame(&mut self, op: &Op) -> (Option<String>, Option<Author>) {
        let Some(path) = self.contested.take() else { return (op.path().map(str::to_owned), None) };
        let current = self.view.index.file(&path).ok().flatten().map(|file| file.current);
        let last = current.or_else(|| self.view.index.versions(&path).ok()?.into_iter().next());
        (
            Some(path.to_string()),
            last.map(|last| Author { member: last.member, actor: last.actor, time: last.time }),
        )
    }

    fn write(&mut self, path: &Resource, hash: B256, previous: B256) -> Result<Change> {
        self.paths.write(path, hash, previous).inspect_err(|problem| {
            self.contested = (problem.code == Code::Conflict).then(|| path.clone());
        })?;
        Ok(Change::Record(Work::write(path.clone(), hash, previous)))
    }

    fn copies(&self, path: &Resource, hash: B256) -> Result<Vec<(Upload, u64)>> {
        check_hash(hash)?;
        let copies = self.view.copies(path, hash)?;
        if copies.is_empty() { Err(Problem::not_stored(path)) } else { Ok(copies) }
    }

    /// Whether the file's present version is the author's own, or the one that they last read on any device.
    fn has_seen(&mut self, path: &Resource) -> Result<bool> {
        let (view, Some(author)) = (self.view, self.author) else { return Ok(true) };
        let Some(current) = view.index.file(path)?.map(|file| file.current) else { return Ok(true) };
        let keys = match &mut self.keys {
            Some(keys) => keys,
            none => {
                let person = principal(&*view.index.state()?, author, view.now);
                let former = view.people.replaced(view.group)?.into_iter().filter(|(_, new)| *new == person);
                none.insert(former.map(|(old, _)| old).chain([person]).collect())
            }
        };
        let writer = if current.signed_in { current.member } else { current.actor };
        Ok(keys.contains(&writer) || view.index.last_seen(keys, path)? == Some(current.hash))
    }
}

/// Another spelling would look like the composed name, and yet be another file with other rights.
fn new_path(typed: &str) -> Result<Resource> {
    let path = file_path(typed)?;
    if typed.parse().as_ref() != Ok(&path) {
        return Err(Code::BadPath
            .because(format!("A new file's path must be in Unicode's composed form (NFC): {path}")));
    }
    Ok(path)
}

/// Zero would turn an upload into a deletion, and no bytes hash to all ones.
fn check_hash(hash: B256) -> Result<()> {
    if hash.is_zero() || hash == ANY_CONTENT { Err(bad_hash()) } else { Ok(()) }
}

fn bad_hash() -> Problem {
    Code::BadRequest.because("A hash must be the SHA-256 of a version of the file.")
}
