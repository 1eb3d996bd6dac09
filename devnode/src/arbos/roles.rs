//! The chain's owners and cache managers: short lists of addresses in a precompile's storage.

use alloy::primitives::{Address, B256, U256};

use super::call::{load, store};
use super::{ARB_OWNER, ARB_WASM_CACHE};
use crate::state::Changes;
use crate::vm::Ctx;

pub(super) const CHAIN_OWNERS: Role = Role(ARB_OWNER);
pub(super) const CACHE_MANAGERS: Role = Role(ARB_WASM_CACHE);

/// Slot 0 of this precompile holds the count, and the slots after it the members.
pub(super) struct Role(Address);

impl Role {
    pub(super) fn found(&self, genesis: &mut Changes, member: Address) {
        genesis.set_slot(self.0, U256::ZERO, U256::ONE);
        genesis.set_slot(self.0, U256::ONE, member.into_word().into());
    }

    pub(super) fn members(&self, ctx: &mut Ctx) -> Vec<Address> {
        // A state override can put anything in the count.
        let count: u8 = load(ctx, self.0, U256::ZERO).saturating_to();
        (1..=count).map(|slot| Address::from_word(B256::from(load(ctx, self.0, U256::from(slot))))).collect()
    }

    pub(super) fn has(&self, ctx: &mut Ctx, account: Address) -> bool {
        self.members(ctx).contains(&account)
    }

    /// Gives or takes the role. Fails, changing nothing, if that would make more than 255 members.
    #[must_use]
    pub(super) fn set(&self, ctx: &mut Ctx, account: Address, holds: bool) -> bool {
        let mut members = self.members(ctx);
        members.retain(|member| *member != account);
        members.extend(holds.then_some(account));
        let Ok(count) = u8::try_from(members.len()) else { return false };
        store(ctx, self.0, U256::ZERO, U256::from(count));
        for (slot, member) in (1..=count).zip(members) {
            store(ctx, self.0, U256::from(slot), member.into_word().into());
        }
        true
    }
}
