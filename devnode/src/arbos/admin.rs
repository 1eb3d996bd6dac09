//! ArbSys, ArbOwner, ArbOwnerPublic and ArbDebug: what it takes to prepare a dev chain.

use alloy::primitives::{Address, U256};
use revm::context::ContextTr;

use super::call::{Access, Call, Failure, READ_GAS, Returned, WRITE_GAS, returns};
use super::interface::ArbDebug::ArbDebugCalls;
use super::interface::ArbOwner::ArbOwnerCalls;
use super::interface::ArbOwnerPublic::ArbOwnerPublicCalls;
use super::interface::ArbSys::ArbSysCalls;
use super::interface::InvalidBlockNumber;
use super::roles::{CACHE_MANAGERS, CHAIN_OWNERS, Role};
use super::{Setting, Version};
use crate::params::CHAIN_ID;

/// `arbOSVersion` counts on from the versions that came before Nitro.
const CLASSIC_VERSIONS: u64 = 55;
const HASHES_KEPT: U256 = U256::from_limbs([256, 0, 0, 0]);

pub(super) fn arb_sys(call: &mut Call) -> Returned {
    match call.method(|_| Access::View)? {
        ArbSysCalls::arbBlockNumber(_) => returns(call.ctx.block.number),
        ArbSysCalls::arbBlockHash(args) => block_hash(call, args.number),
        ArbSysCalls::arbChainID(_) => returns(CHAIN_ID),
        ArbSysCalls::arbOSVersion(_) => returns(CLASSIC_VERSIONS + call.version() as u64),
    }
}

fn block_hash(call: &Call, requested: U256) -> Returned {
    let current = call.ctx.block.number;
    match u64::try_from(requested) {
        Ok(number) if requested < current && current - requested <= HASHES_KEPT => {
            returns(call.ctx.db_ref().true_hash(number))
        }
        _ => Err(Failure::error(InvalidBlockNumber { requested, current })),
    }
}

pub(super) fn arb_owner(call: &mut Call) -> Returned {
    if !CHAIN_OWNERS.has(call.ctx, call.sender()) {
        return Err(Failure::Halt("unauthorized caller to access-controlled method".into()));
    }
    match call.method(|_| Access::Write)? {
        ArbOwnerCalls::addChainOwner(args) => assign(call, CHAIN_OWNERS, args.owner, true),
        ArbOwnerCalls::removeChainOwner(args) => assign(call, CHAIN_OWNERS, args.owner, false),
        ArbOwnerCalls::addWasmCacheManager(args) => assign(call, CACHE_MANAGERS, args.manager, true),
        ArbOwnerCalls::removeWasmCacheManager(args) => assign(call, CACHE_MANAGERS, args.manager, false),
        ArbOwnerCalls::setL1PricePerUnit(args) => set(call, Setting::L1Price, args.price),
        ArbOwnerCalls::setWasmActivationGas(_) if call.version() < Version::V60 => Err(call.unknown_method()),
        ArbOwnerCalls::setWasmActivationGas(args) => set(call, Setting::ActivationGas, U256::from(args.gas)),
    }
}

pub(super) fn arb_owner_public(call: &mut Call) -> Returned {
    call.pay(READ_GAS)?;
    match call.method(|_| Access::View)? {
        ArbOwnerPublicCalls::isChainOwner(args) => returns(CHAIN_OWNERS.has(call.ctx, args.account)),
        ArbOwnerPublicCalls::getAllChainOwners(_) => returns(CHAIN_OWNERS.members(call.ctx)),
    }
}

pub(super) fn arb_debug(call: &mut Call) -> Returned {
    let ArbDebugCalls::becomeChainOwner(_) = call.method(|_| Access::Write)?;
    assign(call, CHAIN_OWNERS, call.sender(), true)
}

fn set(call: &mut Call, setting: Setting, value: U256) -> Returned {
    call.pay(WRITE_GAS)?;
    setting.write(call.ctx, value);
    Ok(Vec::new())
}

fn assign(call: &mut Call, role: Role, account: Address, holds: bool) -> Returned {
    call.pay(WRITE_GAS)?;
    if role.set(call.ctx, account, holds) {
        Ok(Vec::new())
    } else {
        Err(Failure::Misuse("this node keeps at most 255 holders of a role".into()))
    }
}
