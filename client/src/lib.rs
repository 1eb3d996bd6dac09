//! The Rust library for Roster: all that the `roster` command does, as functions.
//!
//! A [`Client`] is a node and a key. A [`Deployer`] or [`Store::open`] gives the [`Store`], the one address to trust,
//! and the store gives each [`Group`].
//!
//! ```no_run
//! use roster_client::{Client, Deployer, GroupType, NEVER, keys, rights::READ};
//!
//! # async fn example(alice: alloy::primitives::Address) -> roster_client::Result<()> {
//! let client = Client::connect("http://127.0.0.1:8547").await?.with_signer(keys::dev_key())?;
//! let store = Deployer::new(&client).deploy().await?;
//! let (group, _) = store.create_group("Lab", GroupType::UserDefined).await?;
//!
//! group.add_members(&[alice]).await?;
//! group.grant(&[alice], &"/docs".parse()?, READ, NEVER).await?;
//! assert!(group.check(alice, &"/docs/plan.md".parse()?, READ).await?);
//! # Ok(()) }
//! ```

pub mod address;
pub mod calls;
mod chain;
mod change;
mod deployment;
mod error;
mod group;
mod http;
pub mod index;
pub mod keys;
pub mod migrate;
mod names;
pub mod origin;
mod resource;
pub mod rights;
mod session;
pub mod sheet;
mod store;
pub mod text;
pub mod time;

pub use roster_contracts::{ANY_CONTENT, EVERYONE, GroupType, NEVER, SessionStatus};

pub use crate::{
    chain::{Client, Gas, Moment, Receipt, Revert, Unsent},
    change::{Change, split, split_within},
    deployment::{
        Activation, Contract, Deployer, Deployment, Deployments, Health, Program, ProgramHealth, Step,
    },
    error::{Error, InputError, Result},
    group::{Delegation, Group, GroupInfo, LastChange, Team, Verdict, Work, hash_file},
    names::{group_type_name, session_status_name},
    resource::Resource,
    session::{ApprovalRequest, BatchJson, BatchLink, BatchPart, BatchRequest, Invitation, Link, LinkError},
    store::{Groups, Store},
};

/// Has the manual's examples compiled.
#[cfg(doctest)]
#[doc = include_str!("../../docs/rust-client.md")]
struct Manual;
