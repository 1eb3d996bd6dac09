//! A session, from the QR code to the record on chain.
//!
//! 1. [`begin`]: a browser says what it wants and gets a secret. This costs memory only.
//! 2. [`answer`]: a signer approves. The chain is asked, without gas, whether it would accept that; only then
//!    is the session journaled.
//! 3. [`bytes`]: an upload is checked against its hash and made durable.
//! 4. [`record`]: the approval is submitted, again and again if the node is away, until the chain has decided.
//! 5. [`bytes`]: a download is sent, once.
//!
//! Each step is in the journal before its effects begin, so [`recover`] can go on from wherever a crash left it.

mod answer;
mod begin;
mod bytes;
mod entry;
mod journal;
mod model;
mod record;
mod recover;
mod table;

pub(crate) use begin::{Occasion, Request};
pub(crate) use entry::Entry;
pub(crate) use journal::Journal;
pub(crate) use model::{Kind, SessionJson, Signed, State, Status};
pub(crate) use table::Sessions;
