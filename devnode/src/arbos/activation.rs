//! What the chain knows about a code hash: whether and when it was activated, and if it is cached.

use alloy::primitives::{B256, U256};

use super::ARB_WASM;
use super::call::{Failure, load, store};
use super::interface::{ProgramExpired, ProgramNotActivated};
use crate::vm::Ctx;

pub(super) const DAY: u64 = 24 * 60 * 60;
pub(super) const EXPIRY_DAYS: u64 = 365;
pub(super) const KEEPALIVE_DAYS: u64 = 31;

/// One slot of ArbWasm, under the code hash. The fields are its four limbs, lowest first.
#[derive(Clone, Copy)]
pub(crate) struct Activation {
    /// Zero if the code was never activated.
    pub(super) version: u16,
    pub(super) activated_at: u64,
    pub(crate) cached: bool,
    pub(super) wasm_bytes: u64,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Inactive {
    #[error("program not activated")]
    Never,
    #[error("program expired: it was activated {age} seconds ago")]
    Expired { age: u64 },
}

impl From<Inactive> for Failure {
    fn from(inactive: Inactive) -> Self {
        match inactive {
            Inactive::Never => Self::error(ProgramNotActivated),
            Inactive::Expired { age } => Self::error(ProgramExpired { age }),
        }
    }
}

impl Activation {
    pub(crate) fn read(ctx: &mut Ctx, code_hash: B256) -> Self {
        let [version, activated_at, cached, wasm_bytes] = load(ctx, ARB_WASM, code_hash.into()).into_limbs();
        Self { version: version as u16, activated_at, cached: cached != 0, wasm_bytes }
    }

    pub(super) fn write(self, ctx: &mut Ctx, code_hash: B256) {
        let limbs = [self.version.into(), self.activated_at, self.cached.into(), self.wasm_bytes];
        store(ctx, ARB_WASM, code_hash.into(), U256::from_limbs(limbs));
    }

    pub(super) fn age(self, ctx: &Ctx) -> u64 {
        now(ctx).saturating_sub(self.activated_at)
    }

    pub(crate) fn require_active(self, ctx: &Ctx) -> Result<(), Inactive> {
        match self.age(ctx) {
            _ if self.version == 0 => Err(Inactive::Never),
            age if age > EXPIRY_DAYS * DAY => Err(Inactive::Expired { age }),
            _ => Ok(()),
        }
    }
}

pub(super) fn now(ctx: &Ctx) -> u64 {
    ctx.block.timestamp.saturating_to()
}
