//! The gas that a transaction pays, before it runs, for its bytes on the parent chain.

use std::io::Write;

use alloy::consensus::{SignableTransaction, TxEip1559, TxEnvelope};
use alloy::eips::Encodable2718;
use alloy::primitives::{Signature, U256, keccak256};
use brotli::CompressorWriter;
use revm::context::TxEnv;

use crate::arbos::Setting;
use crate::params::{BASE_FEE, CHAIN_ID};
use crate::state::View;

const UNITS_PER_BYTE: u64 = 16;
const ESTIMATE_EXTRA_UNITS: u64 = 256;

#[derive(Clone, Copy)]
pub(crate) struct L1Price(pub(crate) U256);

impl L1Price {
    pub(crate) fn of(view: View) -> Self {
        Self(Setting::L1Price.in_view(view))
    }

    pub(super) fn gas_for(self, signed: &[u8]) -> u64 {
        if self.0.is_zero() { 0 } else { gas(units(signed), self.0) }
    }

    /// For a transaction that is not signed yet, with a margin of 1% on its size and 10% on the price.
    pub(super) fn estimate(self, tx: &TxEnv) -> u64 {
        if self.0.is_zero() {
            return 0;
        }
        let units = (units(&stand_in(tx)) + ESTIMATE_EXTRA_UNITS) * 101 / 100;
        gas(units, self.0.saturating_add(self.0 / U256::from(10)))
    }
}

fn gas(units: u64, price: U256) -> u64 {
    (price.saturating_mul(U256::from(units)) / U256::from(BASE_FEE)).saturating_to()
}

fn units(bytes: &[u8]) -> u64 {
    let mut packer = CompressorWriter::new(Vec::new(), 4096, 1, 22);
    packer.write_all(bytes).expect("a vector takes any write");
    packer.into_inner().len() as u64 * UNITS_PER_BYTE
}

/// The transaction, with bytes that do not compress wherever the true ones are still unknown.
fn stand_in(tx: &TxEnv) -> Vec<u8> {
    let noise = |label: &str| U256::from_be_bytes(keccak256(label).0);
    let [nonce, gas, fee, tip] = noise("fields").into_limbs();
    let unsigned = TxEip1559 {
        chain_id: CHAIN_ID,
        nonce,
        gas_limit: gas >> 32,
        max_fee_per_gas: (fee >> 32).into(),
        max_priority_fee_per_gas: (tip >> 32).into(),
        to: tx.kind,
        value: tx.value,
        access_list: tx.access_list.clone(),
        input: tx.data.clone(),
    };
    let signature = Signature::new(noise("r"), noise("s"), true);
    let mut bytes = TxEnvelope::from(unsigned.into_signed(signature)).encoded_2718();
    for authorization in tx.authorization_list.iter().filter_map(|either| either.as_ref().left()) {
        bytes.extend(alloy_rlp::encode(authorization));
    }
    bytes
}
