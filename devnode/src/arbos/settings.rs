//! The chain's ArbOS version and what its owner has set: slots of ArbSys, which stores nothing else.

use alloy::primitives::U256;

use super::ARB_SYS;
use super::call::{load, store};
use crate::state::{Changes, View};
use crate::vm::Ctx;

#[derive(Clone, Copy)]
pub(crate) enum Setting {
    Version,
    /// Wei for each unit of a transaction's data on the parent chain.
    L1Price,
    /// What every activation burns first.
    ActivationGas,
}

impl Setting {
    /// As it was before the transaction.
    pub(crate) fn in_view(self, view: View) -> U256 {
        view.slot(ARB_SYS, self.slot())
    }

    pub(crate) fn preset(self, changes: &mut Changes, value: U256) {
        changes.set_slot(ARB_SYS, self.slot(), value);
    }

    pub(super) fn read(self, ctx: &mut Ctx) -> U256 {
        load(ctx, ARB_SYS, self.slot())
    }

    pub(super) fn write(self, ctx: &mut Ctx, value: U256) {
        store(ctx, ARB_SYS, self.slot(), value);
    }

    fn slot(self) -> U256 {
        U256::from(self as u8)
    }
}

/// A chain keeps the version that it began with, so that its programs stay active and its past calls cost the same.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Version {
    /// That of chains which store none.
    V51 = 51,
    #[default]
    V60 = 60,
}

impl Version {
    pub(crate) fn of(view: View) -> Self {
        if Setting::Version.in_view(view).is_zero() { Self::V51 } else { Self::V60 }
    }

    pub(super) fn stylus(self) -> u16 {
        match self {
            Self::V51 => 2,
            Self::V60 => 3,
        }
    }
}
