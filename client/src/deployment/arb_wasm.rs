//! The precompiles with which Arbitrum activates and caches programs.

use alloy::{
    primitives::{Address, address},
    sol,
};

use crate::{Client, Result, change::TRANSACTION_GAS};

pub(super) const ARB_WASM: Address = address!("0x0000000000000000000000000000000000000071");
pub(super) const ARB_WASM_CACHE: Address = address!("0x0000000000000000000000000000000000000072");
/// Room for the activation itself, of a program of the largest size that Roster has.
const GAS_TO_ACTIVATE: u64 = 5_000_000;

sol! {
    interface ArbWasm {
        function activateProgram(address program) payable returns (uint16 version, uint256 dataFee);
        function activationGas() returns (uint64);
        function codehashKeepalive(bytes32 codehash) payable;
        function programTimeLeft(address program) returns (uint64);
        function cacheProgram(address program);
        function codehashIsCached(bytes32 codehash) returns (bool);

        error ProgramNotWasm();
        error ProgramNotActivated();
        error ProgramUpToDate();
        error ProgramExpired(uint64 age);
        error ProgramKeepaliveTooSoon(uint64 age);
        error ProgramNeedsUpgrade(uint16 version, uint16 stylusVersion);
        error ProgramInsufficientValue(uint256 have, uint256 want);
    }
}

pub(super) fn blocks_activation(activation_gas: u64) -> bool {
    activation_gas > TRANSACTION_GAS - GAS_TO_ACTIVATE
}

impl Client {
    /// The gas that the chain burns before any activation; none if it has no such setting.
    pub(super) async fn activation_gas(&self) -> Result<Option<u64>> {
        match self.call(ARB_WASM, &ArbWasm::activationGasCall {}).await {
            Err(error) if !error.is_transient() => Ok(None),
            outcome => outcome.map(Some),
        }
    }
}
