//! The constants of the chain, which are those of Nitro's dev node.

use alloy::primitives::{Address, address};

/// The chain id of the dev chain.
pub const CHAIN_ID: u64 = 412_346;

/// The port on which a Nitro node listens.
pub const DEFAULT_PORT: u16 = 8547;

/// The private key of the funded dev account. Everyone knows it: never use it on another chain.
pub const DEV_KEY: &str = "0xb6b15c8cb491557369f3c7d2c287b053eb229daa9c22138887752191c9520659";

/// The address of [`DEV_KEY`]. It is funded, and a chain owner, from the first block.
pub const DEV_ADDRESS: Address = address!("0x3f1Eae7D46d88F08fc2F8ed27FCb2AB183EB2d0E");

pub(crate) const DEV_BALANCE_IN_ETHER: u64 = 1_000_000;
pub(crate) const BASE_FEE: u64 = 100_000_000;
pub(crate) const COINBASE: Address = address!("0xa4b000000000000000000073657175656e636572");

/// What a block header shows. Only the two limits below bind.
pub(crate) const BLOCK_GAS_LIMIT: u64 = 1 << 50;
/// A transaction may name more gas than this and its L1 gas, but is not given it.
pub(crate) const MAX_TRANSACTION_GAS: u64 = 32_000_000;
pub(crate) const MAX_CALL_GAS: u64 = 50_000_000;
pub(crate) const MAX_TRANSACTION_BYTES: usize = 95_000;
