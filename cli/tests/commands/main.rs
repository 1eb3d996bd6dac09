//! The real `roster` binary, run as a user runs it.

mod failures;
mod groups;
mod reports;
mod sessions;
mod shell;
mod whole;
