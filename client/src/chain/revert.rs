//! A contract's refusal, as a typed error and as a sentence.

use std::fmt;

use alloy::{
    hex,
    primitives::{Bytes, U256},
    sol_types::{self, SolError, SolInterface},
};
use roster_contracts::interface::IRosterErrors::IRosterErrorsErrors as Refusal;

use super::sentences;
use crate::{deployment::ArbWasm::ArbWasmErrors, text::printable};

/// The data with which a contract reverted. It displays as a sentence.
#[derive(Clone, Debug, Eq)]
pub struct Revert {
    data: Bytes,
    fee: Option<U256>,
}

impl PartialEq for Revert {
    fn eq(&self, other: &Self) -> bool {
        self.data == other.data
    }
}

impl Revert {
    /// Wraps revert data.
    pub fn new(data: Bytes) -> Self {
        Self { data, fee: None }
    }

    pub(crate) fn of(error: impl SolError) -> Self {
        Self::new(error.abi_encode().into())
    }

    pub(super) fn having_cost(self, fee: U256) -> Self {
        Self { fee: Some(fee), ..self }
    }

    /// What the transaction cost in wei, if it was mined. One that its rehearsal stopped costs nothing.
    pub fn fee(&self) -> Option<U256> {
        self.fee
    }

    /// The raw data.
    pub fn data(&self) -> &Bytes {
        &self.data
    }

    /// The error, if it is one of Roster's.
    pub fn roster(&self) -> Option<Refusal> {
        Refusal::abi_decode(&self.data).ok()
    }

    /// The error, if it is an `E`.
    pub fn decode<E: SolError>(&self) -> Option<E> {
        E::abi_decode(&self.data).ok()
    }
}

impl fmt::Display for Revert {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sentence = if let Some(refusal) = self.roster() {
            sentences::of_roster(refusal)
        } else if let Ok(refusal) = ArbWasmErrors::abi_decode(&self.data) {
            sentences::of_arb_wasm(refusal)
        } else if let Some(revert) = self.decode::<sol_types::Revert>() {
            format!("the contract refused: {}", revert.reason)
        } else if self.data.is_empty() {
            "the contract failed without a reason; `roster doctor` shows whether its program has expired"
                .to_owned()
        } else {
            format!(
                "the contract refused with the unknown error 0x{}",
                hex::encode(&self.data[..self.data.len().min(132)])
            )
        };
        f.write_str(&printable(&sentence))
    }
}
