//! ArbSys, ArbOwner, ArbOwnerPublic and ArbDebug: what it takes to prepare a dev chain.

use alloy::primitives::{Address, U256};

use super::call::{Access, Call, Failure, READ_GAS, Returned, WRITE_GAS, returns};
use super::interface::ArbDebug::ArbDebugCalls;
use super::interface::ArbOwner::ArbOwnerCalls;
use super::interface::ArbOwnerPublic::ArbOwnerPublicCalls;
use super::interface::ArbSys::ArbSysCalls;
use super::roles::{CACHE_MANAGERS, CHAIN_OWNERS, Role};
use crate::params::{ARBOS_VERSION, CHAIN_ID};

/// `arbOSVersion` counts on from the versions that came before Nitro.
const CLASSIC_VERSIONS: u64 = 55;

pub(super) fn arb_sys(call: &mut Call) -> Returned {
    match call.method(|_| Access::View)? {
        ArbSysCalls::arbBlockNumber(_) => returns(call.ctx.block.number),
        ArbSysCalls::arbChainID(_) => returns(CHAIN_ID),
        ArbSysCalls::arbOSVersion(_) => returns(CLASSIC_VERSIONS + ARBOS_VERSION),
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
        ArbOwnerCalls::setL1PricePerUnit(args) if args.price == U256::ZERO => Ok(Vec::new()),
        ArbOwnerCalls::setL1PricePerUnit(_) => Err(Failure::Misuse("this node has no L1 fee to set".into())),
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

fn assign(call: &mut Call, role: Role, account: Address, holds: bool) -> Returned {
    call.pay(WRITE_GAS)?;
    if role.set(call.ctx, account, holds) {
        Ok(Vec::new())
    } else {
        Err(Failure::Misuse("this node keeps at most 255 holders of a role".into()))
    }
}
