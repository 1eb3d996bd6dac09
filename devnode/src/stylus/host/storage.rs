//! Storage, behind a cache that belongs to the frame, and transient storage.

use std::collections::{BTreeMap, BTreeSet, btree_map::Entry};

use alloy::primitives::U256;
use revm::context::{ContextTr, JournalTr};
use revm::interpreter::gas::{CALL_STIPEND, COLD_SLOAD_COST, WARM_STORAGE_READ_COST};

use super::hooks::Args;
use super::{Answer, EVM, HOST, Host, POINTER, Reply, Stop};
use crate::params::MAX_CALL_GAS;
use crate::stylus::INK_PER_GAS;

/// The gas for asking the EVM, which a load pays only when it misses the cache.
const MISS_GAS: u64 = EVM / INK_PER_GAS;
/// The most that one access to the cache costs.
const CACHE_GAS: u64 = 10;
/// No transaction has the gas to flush more slots. Without this bound, a program that writes and
/// never flushes could fill most of a gigabyte.
const MAX_SLOTS_ADDED: u64 = MAX_CALL_GAS / WARM_STORAGE_READ_COST;

#[derive(Default)]
pub(super) struct StorageCache {
    slots: BTreeMap<U256, Slot>,
    /// The keys written since the last flush, so that a flush need not walk the whole cache.
    written: BTreeSet<U256>,
    reads: u32,
    writes: u32,
}

#[derive(Default)]
struct Slot {
    value: U256,
    /// What this frame last saw in storage.
    stored: Option<U256>,
}

impl StorageCache {
    fn count_read(&mut self) -> u64 {
        self.reads += 1;
        match self.reads {
            ..=32 => 0,
            33..=128 => 2,
            _ => CACHE_GAS,
        }
    }

    fn count_write(&mut self) -> u64 {
        self.writes += 1;
        match self.writes {
            ..=8 => 0,
            9..=64 => 7,
            _ => CACHE_GAS,
        }
    }

    /// The slots that storage is not known to hold already. From now on it is.
    fn take_changes(&mut self) -> Vec<(U256, U256)> {
        let changed = std::mem::take(&mut self.written).into_iter().filter_map(|key| {
            let slot = self.slots.get_mut(&key)?;
            (slot.stored.replace(slot.value) != Some(slot.value)).then_some((key, slot.value))
        });
        changed.collect()
    }
}

pub(super) fn storage_load_bytes32(host: &mut Host, [key, destination, ..]: Args) -> Answer {
    host.pay_ink(HOST + 2 * POINTER)?;
    host.require_gas(COLD_SLOAD_COST + MISS_GAS + CACHE_GAS)?;
    let key = host.read_word(key)?;
    let mut gas = host.frame.storage.count_read();
    let slot = host.frame.storage.slots.entry(key).or_insert_with(|| {
        let Ok(load) = host.ctx.journal_mut().sload(host.frame.address, key);
        gas += MISS_GAS + if load.is_cold { COLD_SLOAD_COST } else { WARM_STORAGE_READ_COST };
        Slot { value: load.data, stored: Some(load.data) }
    });
    let value = slot.value;
    host.pay_gas(gas)?;
    host.write_word(destination, value)
}

pub(super) fn storage_cache_bytes32(host: &mut Host, [key, value, ..]: Args) -> Answer {
    host.pay_ink(HOST + 2 * POINTER)?;
    host.require_gas(CALL_STIPEND + CACHE_GAS)?;
    let (key, value) = (host.read_word(key)?, host.read_word(value)?);
    let cache = &mut host.frame.storage;
    let entry = cache.slots.entry(key);
    host.ctx.chain.slots_added += u64::from(matches!(entry, Entry::Vacant(_)));
    if host.ctx.chain.slots_added > MAX_SLOTS_ADDED {
        return Err(Stop::OutOfInk);
    }
    entry.or_default().value = value;
    cache.written.insert(key);
    let gas = cache.count_write();
    host.pay_gas(gas)?;
    Ok(Reply::Nothing)
}

pub(super) fn storage_flush_cache(host: &mut Host, [clear, ..]: Args) -> Answer {
    host.pay_ink(HOST + EVM)?;
    host.require_gas(CALL_STIPEND)?;
    for (key, value) in host.frame.storage.take_changes() {
        host.require_writable()?;
        let Ok(store) = host.ctx.journal_mut().sstore(host.frame.address, key, value);
        let prices = &host.ctx.cfg.gas_params;
        host.frame.refund += prices.sstore_refund(true, &store.data);
        host.pay_gas(
            prices.sstore_static_gas() + prices.sstore_dynamic_gas(true, &store.data, store.is_cold),
        )?;
    }
    if clear != 0 {
        host.frame.storage.slots.clear();
    }
    Ok(Reply::Nothing)
}

pub(super) fn transient_load_bytes32(host: &mut Host, [key, destination, ..]: Args) -> Answer {
    host.pay_ink(HOST + 2 * POINTER + EVM)?;
    host.pay_gas(WARM_STORAGE_READ_COST)?;
    let key = host.read_word(key)?;
    let value = host.ctx.journal_mut().tload(host.frame.address, key);
    host.write_word(destination, value)
}

pub(super) fn transient_store_bytes32(host: &mut Host, [key, value, ..]: Args) -> Answer {
    host.pay_ink(HOST + 2 * POINTER + EVM)?;
    host.pay_gas(WARM_STORAGE_READ_COST)?;
    let (key, value) = (host.read_word(key)?, host.read_word(value)?);
    host.require_writable()?;
    host.ctx.journal_mut().tstore(host.frame.address, key, value);
    Ok(Reply::Nothing)
}
