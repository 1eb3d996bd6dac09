//! The methods for tests, as Hardhat and Anvil have them. Nitro has none.

use std::num::NonZeroU64;

use alloy::primitives::U64;

use super::{Methods, Params, RpcError, Shared, lock};
use crate::ledger::LedgerError;

pub(super) fn register(methods: &mut Methods) {
    methods.add("evm_increaseTime", |shared, params| {
        Ok(shared.write().increase_time(params.required::<U64>(0)?.to())?)
    });
    methods.add("evm_mine", |shared, params| {
        shared.write().mine(NonZeroU64::MIN, params.optional::<U64>(0)?.map(|timestamp| timestamp.to()))?;
        Ok(U64::ZERO)
    });
    methods.add("anvil_mine", mine_many);
    methods.add("evm_snapshot", |shared, _| {
        let ledger = shared.read();
        let mut snapshots = lock(&shared.snapshots);
        snapshots.push(Some(ledger.snapshot()));
        Ok(U64::from(snapshots.len()))
    });
    methods.add("evm_revert", revert);
}

/// Takes a count, and the seconds by which each block moves the clock.
fn mine_many(shared: &Shared, params: Params) -> Result<(), RpcError> {
    let count = params.optional::<U64>(0)?.map_or(1, |count| count.to());
    let interval: u64 = params.optional::<U64>(1)?.unwrap_or_default().to();
    let Some(count) = NonZeroU64::new(count) else { return Ok(()) };
    let mut ledger = shared.write();
    let end = ledger.now().saturating_add(interval.saturating_mul(count.get()));
    Ok(ledger.mine(count, Some(end))?)
}

/// Uses up the snapshot and all later ones. Their ids are not given out again.
fn revert(shared: &Shared, params: Params) -> Result<bool, RpcError> {
    let index = params.required::<U64>(0)?.saturating_to::<usize>().wrapping_sub(1);
    let mut ledger = shared.write();
    let mut snapshots = lock(&shared.snapshots);
    let Some(&Some(snapshot)) = snapshots.get(index) else { return Ok(false) };
    ledger.restore(snapshot).map_err(LedgerError::from)?;
    snapshots[index..].fill(None);
    lock(&shared.filters).rewind(ledger.head().number);
    Ok(true)
}
