//! The `evm_*` methods, as Hardhat and Anvil have them. Nitro has none.

use alloy::primitives::U64;

use super::{Methods, Params, RpcError, Shared, lock};
use crate::ledger::LedgerError;

pub(super) fn register(methods: &mut Methods) {
    methods.add("evm_increaseTime", |shared, params| {
        Ok(shared.write().increase_time(params.required::<U64>(0)?.to())?)
    });
    methods.add("evm_mine", |shared, params| {
        shared.write().mine(params.optional::<U64>(0)?.map(|timestamp| timestamp.to()))?;
        Ok(U64::ZERO)
    });
    methods.add("evm_snapshot", |shared, _| {
        let ledger = shared.read();
        let mut snapshots = lock(&shared.snapshots);
        snapshots.push(Some(ledger.snapshot()));
        Ok(U64::from(snapshots.len()))
    });
    methods.add("evm_revert", revert);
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
