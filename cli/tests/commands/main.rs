//! The real `roster` binary, run as a user runs it.

mod batches;
mod calls;
mod failures;
mod groups;
mod guide;
mod migrating;
mod network;
mod peers;
mod reports;
mod sessions;
mod shell;
mod teams;
mod unsent;
mod version_1;
mod whole;
