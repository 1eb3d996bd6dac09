//! What Roster's three programs run on: the entry point, the host, packed storage and checked paths.

mod entry;
pub mod host;
mod resource;
pub mod storage;

pub use entry::{Call, version};
pub use resource::Path;
