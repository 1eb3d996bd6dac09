//! Approvals: one party asks for an operation or a batch, a member signs it, and the signer needs no ether.
//!
//! - `single` and `batch` build the two kinds of request, `link` carries them, and `answer` talks to the site that asked.
//! - `signature` signs, and puts any wallet's signature in the contract's form.
//! - `judge` asks the contracts whether a request would be approved, and `relay` sends it.

mod answer;
mod batch;
mod judge;
mod link;
mod relay;
mod signature;
mod single;
mod terms;

pub use self::{
    answer::BatchPart,
    batch::{BatchJson, BatchLink, BatchRequest},
    link::{Invitation, Link, LinkError},
    single::ApprovalRequest,
};
