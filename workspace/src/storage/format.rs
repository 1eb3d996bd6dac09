//! The object that names the storage's layout. In a folder it is also the lock that keeps a second server out.

use std::{
    fs::{File, TryLockError},
    io::{Read, Write},
    path::Path,
};

use object_store::{ObjectStore, ObjectStoreExt};

use crate::database::OpenError;

pub(super) const VERSION: &str = "1";
const MARKER: &str = "roster-format";
pub(super) const NEWER: &str = "a newer Roster wrote it: upgrade";

pub(super) fn claim_folder(folder: &Path) -> Result<File, OpenError> {
    let mut marker = lock_alone(&folder.join(MARKER))?;
    let mut found = Vec::new();
    marker.read_to_end(&mut found)?;
    if found.is_empty() {
        marker.write_all(VERSION.as_bytes())?;
        marker.sync_all()?;
    } else if found != VERSION.as_bytes() {
        return Err(NEWER.into());
    }
    Ok(marker)
}

/// Writes the marker even if it is there, which proves that the key may write.
pub(super) async fn mark_bucket(store: &dyn ObjectStore) -> Result<(), OpenError> {
    let marker = MARKER.into();
    match async { store.get(&marker).await?.bytes().await }.await {
        Ok(found) if found != VERSION => return Err(NEWER.into()),
        Ok(_) | Err(object_store::Error::NotFound { .. }) => {}
        Err(cause) => return Err(cause.into()),
    }
    store.put(&marker, VERSION.into()).await?;
    Ok(())
}

/// Opens or creates a file that no other server has open.
pub(crate) fn lock_alone(path: &Path) -> Result<File, OpenError> {
    let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err("another `roster serve` is using it".into()),
        Err(TryLockError::Error(cause)) => Err(cause.into()),
    }
}
