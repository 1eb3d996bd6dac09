//! A session, from the QR code to the record on chain. It covers a batch of operations, or in version 1 a single one.
//!
//! 1. [`Opener`]: a browser says what it wants and gets a secret. This costs memory only.
//! 2. [`Approver`]: a signer approves. The chain is asked, without gas, whether it would accept that; only then
//!    is the session journaled.
//! 3. [`Uploads`]: each file is checked against its hash and made durable.
//! 4. [`Recorder`]: the approval is submitted, again and again if the node is away, until the chain has decided.
//! 5. [`Downloads`]: what was read is sent, once.
//!
//! Each step is in the journal before its effects begin, so [`recover`] can go on from wherever a crash left it.
//! The [`Sweeper`] removes bytes that were stored and never recorded.

mod answer;
mod authority;
mod begin;
mod download;
mod entry;
mod journal;
mod migrate;
mod model;
mod naming;
mod permit;
mod record;
mod recover;
mod sweep;
mod table;
mod terms;
mod upload;
mod zip;

pub(crate) use answer::Approver;
pub(crate) use begin::{Occasion, Opener, Request};
pub(crate) use download::{Bundle, Downloads};
pub(crate) use entry::Entry;
pub(crate) use journal::Journal;
pub(crate) use model::{State, Status};
pub(crate) use record::Recorder;
pub(crate) use recover::recover;
pub(crate) use sweep::Sweeper;
pub(crate) use table::Sessions;
pub(crate) use terms::Kind;
pub(crate) use upload::Uploads;
