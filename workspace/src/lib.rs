//! The server behind `roster serve`: it serves the two pages, keeps a group's files and relays approvals, so that
//! members need no ether. It knows no users and no passwords: the chain alone says who may do what.
//!
//! ```no_run
//! use roster_workspace::{Settings, Workspace};
//!
//! # async fn example(store: roster_client::Store, group: alloy::primitives::Address) -> Result<(), roster_workspace::StartError> {
//! let mut settings = Settings::new("/var/lib/roster");
//! settings.groups.push(group);
//! let workspace = Workspace::start(store, settings).await?;
//! println!("Open {}", workspace.url());
//! # Ok(()) }
//! ```

mod chain;
mod database;
mod error;
mod groups;
mod http;
mod joining;
mod lanes;
mod library;
mod limits;
mod parts;
mod people;
mod plan;
mod relayer;
mod sample;
mod sessions;
mod settings;
mod storage;
mod tasks;
mod workspace;

use std::sync::{Mutex, MutexGuard, PoisonError};

use alloy::primitives::B256;
use sha2::{Digest, Sha256};

pub use crate::{
    error::StartError,
    settings::{Limits, Settings},
    storage::Storage,
    workspace::Workspace,
};

fn sha256(bytes: impl AsRef<[u8]>) -> B256 {
    B256::from_slice(&Sha256::digest(bytes))
}

/// A request that panicked must not take the others with it, and no lock here guards a change of several steps.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs disk work where it does not hold up other requests.
async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> error::Result<T> + Send + 'static,
) -> error::Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(error::Problem::internal)?
}
