//! What the store holds for one group, and how much of the group's quota is spoken for.

use std::{collections::HashMap, sync::Mutex};

use super::Blob;
use crate::{
    error::{Code, Result},
    lock,
};

/// The store's listing of a group, kept in step with what the server adds and removes.
#[derive(Default)]
pub(crate) struct Catalog {
    contents: Mutex<Contents>,
    /// Held from the decision that nobody wants a blob until it is gone. An upload waits for that before it begins.
    pub(crate) removing: tokio::sync::Mutex<()>,
}

#[derive(Default)]
struct Contents {
    sizes: HashMap<String, u64>,
    /// Stored or on their way in.
    bytes: u64,
}

/// Room that is set aside for an upload until this is dropped.
pub(super) struct Reservation<'a>(&'a Catalog, u64);

impl Catalog {
    pub(crate) fn size_of(&self, blob: &Blob) -> Option<u64> {
        let name = blob.name();
        lock(&self.contents).sizes.get(&name).copied()
    }

    pub(super) fn insert(&self, name: String, size: u64) {
        let mut contents = lock(&self.contents);
        let replaced = contents.sizes.insert(name, size).unwrap_or(0);
        contents.bytes = contents.bytes - replaced + size;
    }

    pub(super) fn remove(&self, name: &str) {
        let mut contents = lock(&self.contents);
        contents.bytes -= contents.sizes.remove(name).unwrap_or(0);
    }

    pub(super) fn reserve(&self, size: u64, quota: u64) -> Result<Reservation<'_>> {
        let mut contents = lock(&self.contents);
        let left = quota.saturating_sub(contents.bytes);
        if size > left {
            let message =
                format!("The group has room for {left} more bytes here, and the upload has {size}.");
            return Err(Code::QuotaExceeded.because(message));
        }
        contents.bytes += size;
        Ok(Reservation(self, size))
    }
}

impl Reservation<'_> {
    /// Gives back the room of a file that the catalog now counts by itself.
    pub(super) fn release(&mut self, size: u64) {
        self.1 -= size;
        lock(&self.0.contents).bytes -= size;
    }
}

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        self.release(self.1);
    }
}
