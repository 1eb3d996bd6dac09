//! ArbWasm and ArbWasmCache: activation, expiry, keepalive and the cache.

use std::sync::Arc;

use alloy::primitives::{Address, B256, Bytes, U256};
use revm::context::journaled_state::account::JournaledAccountTr;
use revm::context::{ContextTr, JournalTr};
use revm::interpreter::gas::{COLD_ACCOUNT_ACCESS_COST, WARM_STORAGE_READ_COST};

use super::activation::{Activation, DAY, EXPIRY_DAYS, Inactive, KEEPALIVE_DAYS, now};
use super::call::{Access, Call, Failure, READ_GAS, Returned, WRITE_GAS, returns};
use super::interface::ArbWasm::ArbWasmCalls as Wasm;
use super::interface::ArbWasmCache::ArbWasmCacheCalls as Cache;
use super::interface::{
    ProgramActivated, ProgramInsufficientValue, ProgramKeepaliveTooSoon, ProgramLifetimeExtended,
    ProgramNeedsUpgrade, ProgramNotWasm, ProgramUpToDate, UpdateProgramCache,
};
use super::roles::{CACHE_MANAGERS, CHAIN_OWNERS};
use super::{ARB_WASM, Setting, Version};
use crate::stylus::{self, Program, Refusal};
use crate::vm::peek;

/// Nitro charges this much, and more by the work of compiling, which is not modelled here.
const ACTIVATION_GAS: u64 = 1_659_168;

pub(super) fn arb_wasm(call: &mut Call) -> Returned {
    let method = call.method(|method| match method {
        Wasm::activateProgram(_) | Wasm::codehashKeepalive(_) => Access::Payable,
        _ => Access::View,
    })?;
    call.pay(WARM_STORAGE_READ_COST)?;
    match method {
        Wasm::activateProgram(args) => activate(call, args.program),
        Wasm::codehashKeepalive(args) => keep_alive(call, args.codehash),
        Wasm::codehashVersion(args) => returns(active(call, args.codehash)?.version),
        Wasm::programVersion(args) => returns(active_at(call, args.program)?.0.version),
        Wasm::programTimeLeft(args) => {
            let (activation, _) = active_at(call, args.program)?;
            returns(EXPIRY_DAYS * DAY - activation.age(call.ctx))
        }
        Wasm::programInitGas(args) => {
            let (_, program) = active_at(call, args.program)?;
            returns((program.entry_gas(false), program.entry_gas(true)))
        }
        Wasm::programMemoryFootprint(args) => returns(active_at(call, args.program)?.1.initial_pages),
        Wasm::stylusVersion(_) => returns(call.version().stylus()),
        Wasm::inkPrice(_) => returns(stylus::INK_PER_GAS),
        Wasm::maxStackDepth(_) => returns(stylus::STACK_WORDS),
        Wasm::freePages(_) => returns(stylus::FREE_PAGES),
        Wasm::pageGas(_) => returns(stylus::PAGE_GAS),
        Wasm::pageLimit(_) => returns(stylus::MAX_PAGES),
        Wasm::minInitGas(_) => returns((stylus::BASE_UNCACHED_GAS, stylus::BASE_CACHED_GAS)),
        Wasm::expiryDays(_) => returns(EXPIRY_DAYS),
        Wasm::keepaliveDays(_) => returns(KEEPALIVE_DAYS),
        Wasm::activationGas(_) if call.version() < Version::V60 => Err(call.unknown_method()),
        Wasm::activationGas(_) => returns(Setting::ActivationGas.read(call.ctx)),
    }
}

pub(super) fn arb_wasm_cache(call: &mut Call) -> Returned {
    let method = call.method(|method| match method {
        Cache::cacheProgram(_) | Cache::evictCodehash(_) => Access::Write,
        _ => Access::View,
    })?;
    call.pay(READ_GAS)?;
    match method {
        Cache::cacheProgram(args) => {
            let (hash, _) = code_at(call, args.program)?;
            set_cached(call, hash, true)
        }
        Cache::evictCodehash(args) => set_cached(call, args.codehash, false),
        Cache::codehashIsCached(args) => returns(Activation::read(call.ctx, args.codehash).cached),
        Cache::isCacheManager(args) => returns(CACHE_MANAGERS.has(call.ctx, args.manager)),
        Cache::allCacheManagers(_) => returns(CACHE_MANAGERS.members(call.ctx)),
    }
}

fn activate(call: &mut Call, address: Address) -> Returned {
    let surcharge: u64 = Setting::ActivationGas.read(call.ctx).saturating_to();
    call.pay(surcharge.saturating_add(ACTIVATION_GAS))?;
    let (hash, code) = code_at(call, address)?;
    let before = Activation::read(call.ctx, hash);
    if before.require_active(call.ctx).is_ok() {
        return Err(Failure::error(ProgramUpToDate));
    }
    if code.is_empty() || call.version() >= Version::V60 && !stylus::is_program(&code) {
        return Err(Failure::error(ProgramNotWasm));
    }
    let program = compile(hash, &code)?;
    program.check_for(call.version()).map_err(refused)?;
    if call.ctx.chain.pages.open() + program.initial_pages > stylus::MAX_PAGES {
        return Err(Failure::Halt("program activation failed: too many memory pages are open".into()));
    }

    let version = call.version().stylus();
    let fee = renew(call, hash, Activation { version, wasm_bytes: program.wasm_bytes, ..before })?;
    // Nitro's module hash names its prover's form of the program. There is no prover here.
    call.emit(ProgramActivated {
        codehash: hash,
        moduleHash: hash,
        program: address,
        dataFee: fee,
        version,
    })?;
    returns((version, fee))
}

fn keep_alive(call: &mut Call, hash: B256) -> Returned {
    let activation = active(call, hash)?;
    let age = activation.age(call.ctx);
    if age < KEEPALIVE_DAYS * DAY {
        return Err(Failure::error(ProgramKeepaliveTooSoon { age }));
    }
    let fee = renew(call, hash, activation)?;
    call.emit(ProgramLifetimeExtended { codehash: hash, dataFee: fee })?;
    Ok(Vec::new())
}

/// Starts the program's year anew. Burns the data fee, which it returns, and sends back the rest.
fn renew(call: &mut Call, hash: B256, activation: Activation) -> Result<U256, Failure> {
    call.pay(WRITE_GAS)?;
    let (have, fee) = (call.value(), data_fee(activation.wasm_bytes));
    let change =
        have.checked_sub(fee).ok_or_else(|| Failure::error(ProgramInsufficientValue { have, want: fee }))?;
    let sender = call.sender();
    let journal = call.ctx.journal_mut();
    let Ok(_) = journal.load_account_mut(ARB_WASM).map(|mut account| account.decr_balance(have));
    let Ok(()) = journal.balance_incr(sender, change);
    Activation { activated_at: now(call.ctx), ..activation }.write(call.ctx, hash);
    Ok(fee)
}

/// From 0.00006 ether to 0.0001 at 128 KiB, the range seen on Nitro. Its own fee also follows demand.
fn data_fee(wasm_bytes: u64) -> U256 {
    const GWEI: u64 = 1_000_000_000;
    U256::from(60_000 + 40_000 * u128::from(wasm_bytes) / (128 << 10)) * U256::from(GWEI)
}

fn set_cached(call: &mut Call, hash: B256, cached: bool) -> Returned {
    let sender = call.sender();
    if !CACHE_MANAGERS.has(call.ctx, sender) && !CHAIN_OWNERS.has(call.ctx, sender) {
        return Err(Failure::Misuse("only a chain owner or cache manager may change the cache".into()));
    }
    let activation = Activation::read(call.ctx, hash);
    if cached {
        let current = call.version().stylus();
        activation.require_active(call.ctx).map_err(|inactive| match inactive {
            Inactive::Never => Failure::error(ProgramNeedsUpgrade { version: 0, stylusVersion: current }),
            expired => expired.into(),
        })?;
    }
    if activation.cached != cached {
        call.pay(WRITE_GAS)?;
        call.emit(UpdateProgramCache { manager: sender, codehash: hash, cached })?;
        Activation { cached, ..activation }.write(call.ctx, hash);
    }
    Ok(Vec::new())
}

fn active(call: &mut Call, hash: B256) -> Result<Activation, Failure> {
    call.pay(READ_GAS)?;
    let activation = Activation::read(call.ctx, hash);
    activation.require_active(call.ctx)?;
    Ok(activation)
}

fn active_at(call: &mut Call, address: Address) -> Result<(Activation, Arc<Program>), Failure> {
    let (hash, code) = code_at(call, address)?;
    Ok((active(call, hash)?, compile(hash, &code)?))
}

fn compile(hash: B256, code: &[u8]) -> Result<Arc<Program>, Failure> {
    Program::load(hash, code).map_err(refused)
}

fn refused(refusal: Refusal) -> Failure {
    Failure::Halt(format!("program activation failed: {refusal}"))
}

fn code_at(call: &mut Call, address: Address) -> Result<(B256, Bytes), Failure> {
    call.pay(COLD_ACCOUNT_ACCESS_COST)?;
    let account = peek(call.ctx, address);
    Ok((account.code_hash, account.code.unwrap_or_default().original_bytes()))
}
