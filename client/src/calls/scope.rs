//! The calls that a path stands for.

use std::fmt;

use alloy::primitives::{Address, Selector};
use roster_contracts::{calls, path::covers};
use serde::{Serialize, Serializer, ser::SerializeStruct};

use crate::Resource;

/// Some calls. In JSON it is a `contract` and a `selector`, each null for all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    /// Every function of every contract.
    Everything,
    /// Every function of one contract.
    Contract(Address),
    /// One function of one contract.
    Function(Address, Selector),
}

impl Scope {
    /// The calls that a grant on the path covers, if any.
    pub fn of(path: &str) -> Option<Self> {
        if covers(path, calls::ROOT) {
            return Some(Self::Everything);
        }
        let mut segments = path.split('/').skip(2);
        let contract = segments.next()?.parse().ok()?;
        let scope = match segments.next() {
            Some(selector) => Self::Function(contract, selector.parse().ok()?),
            None => Self::Contract(contract),
        };
        // The contract looks up one spelling only.
        (*scope.path() == *path).then_some(scope)
    }

    /// The path on which they are granted.
    pub fn path(self) -> Resource {
        match self.contract() {
            Some(contract) => Resource::calls(contract, self.selector()),
            None => Resource::exact(calls::ROOT).expect("the root of calls is a path"),
        }
    }

    /// The contract, unless it is all of them.
    pub fn contract(self) -> Option<Address> {
        match self {
            Self::Everything => None,
            Self::Contract(contract) | Self::Function(contract, _) => Some(contract),
        }
    }

    /// The function, unless it is all of them.
    pub fn selector(self) -> Option<Selector> {
        match self {
            Self::Function(_, selector) => Some(selector),
            _ => None,
        }
    }

    /// Whether it includes all of the other's calls.
    pub fn covers(self, other: Self) -> bool {
        match self {
            Self::Everything => true,
            Self::Contract(contract) => other.contract() == Some(contract),
            Self::Function(..) => self == other,
        }
    }

    /// Whether the two have a call in common.
    pub fn overlaps(self, other: Self) -> bool {
        self.covers(other) || other.covers(self)
    }
}

impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Everything => write!(f, "every function of every contract"),
            Self::Contract(contract) => write!(f, "every function of {contract}"),
            Self::Function(contract, selector) => write!(f, "{selector} of {contract}"),
        }
    }
}

impl Serialize for Scope {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Scope", 2)?;
        fields.serialize_field("contract", &self.contract())?;
        fields.serialize_field("selector", &self.selector())?;
        fields.end()
    }
}
