//! Where Roster is on a chain, how it gets there, and how it is kept alive.

mod arb_wasm;
mod code;
mod deployer;
mod doctor;
mod program;
mod saved;

use std::fmt;

use alloy::primitives::{Address, B256, b256};
use roster_contracts::artifacts;
use serde::{Deserialize, Serialize};

pub(crate) use self::arb_wasm::ArbWasm;
pub use self::{
    deployer::Deployer,
    doctor::{Health, ProgramHealth},
    program::{Activation, Program},
    saved::Deployments,
};
use crate::Receipt;

/// One of the three programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Contract {
    /// Creates groups and vouches for them.
    GroupStore,
    /// The code of which every group is a clone.
    UserGroup,
    /// Turns signatures into recorded work.
    SessionAuth,
}

impl Contract {
    /// In the order of deployment: the store last, to leave little time between its activation and its wiring.
    const ALL: [Self; 3] = [Self::UserGroup, Self::SessionAuth, Self::GroupStore];

    fn wasm(self) -> &'static [u8] {
        match self {
            Self::GroupStore => artifacts::GROUP_STORE,
            Self::UserGroup => artifacts::USER_GROUP,
            Self::SessionAuth => artifacts::SESSION_AUTH,
        }
    }

    /// The fingerprint of version 1's release, whose modules the library no longer carries.
    fn first_release(self) -> B256 {
        match self {
            Self::GroupStore => b256!("0x0a9335f4428170fba087bbf9acf7edae5f682dc1fb9da9128a1c1845d36691fe"),
            Self::UserGroup => b256!("0x47563abf37ff5cb13a5714132c1dbb7203b53c6ebce312405e374beda9ca8721"),
            Self::SessionAuth => b256!("0x909c03c961677d28ab5d884fa3773f15f5733bc6f910c3b88eebdfa74894518a"),
        }
    }
}

impl fmt::Display for Contract {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}"))
    }
}

/// Where Roster is on a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Deployment {
    /// The chain.
    pub chain_id: u64,
    /// The GroupStore.
    pub store: Address,
    /// The UserGroup program.
    pub group_implementation: Address,
    /// The SessionAuth.
    pub session_auth: Address,
}

impl Deployment {
    fn address(&self, contract: Contract) -> Address {
        match contract {
            Contract::GroupStore => self.store,
            Contract::UserGroup => self.group_implementation,
            Contract::SessionAuth => self.session_auth,
        }
    }
}

/// A transaction that a deploy or a keepalive sent.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// What it did: `deploy`, `activate`, `cache`, `wire` or `extend`.
    pub action: &'static str,
    /// To which program.
    pub contract: Contract,
    /// Its receipt.
    #[serde(flatten)]
    pub receipt: Receipt,
}
