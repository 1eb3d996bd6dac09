//! Arbitrum's precompiles, as far as Stylus and a dev chain need them. What they remember is in
//! their own accounts' storage, so it reverts, rewinds and persists with the rest of the state.

mod activation;
mod admin;
mod call;
pub(crate) mod interface;
mod roles;
mod settings;
mod wasm;

use std::sync::LazyLock;

use alloy::primitives::map::AddressSet;
use alloy::primitives::{Address, Bytes, U256, address, utils::Unit};
use revm::bytecode::opcode::INVALID;
use revm::handler::{EthPrecompiles, PrecompileProvider};
use revm::interpreter::{CallInputs, InterpreterResult};
use revm::primitives::hardfork::SpecId;

use crate::params::{DEV_ADDRESS, DEV_BALANCE_IN_ETHER};
use crate::state::{Account, Changes};
use crate::vm::{Ctx, SPEC};
pub(crate) use activation::{Activation, Inactive};
use call::{Call, Methods};
pub(crate) use settings::{Setting, Version};

const ARB_SYS: Address = Address::with_last_byte(0x64);
const ARB_OWNER_PUBLIC: Address = Address::with_last_byte(0x6b);
const ARB_OWNER: Address = Address::with_last_byte(0x70);
pub(crate) const ARB_WASM: Address = Address::with_last_byte(0x71);
pub(crate) const ARB_WASM_CACHE: Address = Address::with_last_byte(0x72);
const ARB_DEBUG: Address = Address::with_last_byte(0xff);
const ARBOS_ACTS: Address = address!("0x00000000000000000000000000000000000a4b05");

fn addresses() -> impl Iterator<Item = Address> {
    (0x64..=0x69).chain(0x6b..=0x73).map(Address::with_last_byte).chain([ARB_DEBUG, ARBOS_ACTS])
}

/// Ethereum's precompiles and Arbitrum's.
static ALL: LazyLock<AddressSet> =
    LazyLock::new(|| EthPrecompiles::new(SPEC).warm_addresses().iter().copied().chain(addresses()).collect());

/// The first state: a dev node after its set-up script has run.
pub(crate) fn genesis() -> Changes {
    let mut changes = Changes::default();
    // Solidity will not call an address without code.
    addresses().for_each(|address| changes.create_with_code(address, Bytes::from_static(&[INVALID])));
    let balance = U256::from(DEV_BALANCE_IN_ETHER) * Unit::ETHER.wei();
    changes.set_account(DEV_ADDRESS, Account { balance, ..Account::default() });
    roles::CHAIN_OWNERS.found(&mut changes, DEV_ADDRESS);
    Setting::Version.preset(&mut changes, U256::from(Version::default() as u64));
    changes
}

pub(crate) struct Precompiles(EthPrecompiles);

impl Precompiles {
    pub(crate) fn new() -> Self {
        Self(EthPrecompiles::new(SPEC))
    }
}

impl<'a> PrecompileProvider<Ctx<'a>> for Precompiles {
    type Output = InterpreterResult;

    fn set_spec(&mut self, _: SpecId) -> bool {
        false
    }

    fn run(&mut self, ctx: &mut Ctx<'a>, inputs: &CallInputs) -> Result<Option<InterpreterResult>, String> {
        let methods: Methods = match inputs.bytecode_address {
            other if !ALL.contains(&other) => return Ok(None),
            other if self.0.contains(&other) => return self.0.run(ctx, inputs),
            ARB_WASM => wasm::arb_wasm,
            ARB_WASM_CACHE => wasm::arb_wasm_cache,
            ARB_SYS => admin::arb_sys,
            ARB_OWNER => admin::arb_owner,
            ARB_OWNER_PUBLIC => admin::arb_owner_public,
            ARB_DEBUG => admin::arb_debug,
            _ => |call| Err(call.unknown_method()),
        };
        Ok(Some(Call::run(ctx, inputs, methods)))
    }

    fn warm_addresses(&self) -> &AddressSet {
        &ALL
    }
}
