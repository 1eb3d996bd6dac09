//! The accounts of the demo.

use alloy::{
    primitives::{Address, B256, U256},
    signers::local::PrivateKeySigner,
};
use anyhow::Result;
use roster_client::{Client, Unsent};

use super::narrator::Narrator;

/// What Alice's few transactions use at most, in execution and in bytes that do not compress.
const ALICES_GAS: u64 = 1_000_000;
const ALICES_WORDS: usize = 32;
/// She bids above the price, and the price may rise meanwhile.
const MARGIN: u64 = 5;

pub(super) struct Cast {
    /// Alice's connection: she is the only one besides Olivia who holds ether.
    pub(super) as_alice: Client,
    pub(super) alice: Address,
    pub(super) bob: PrivateKeySigner,
    pub(super) gus: PrivateKeySigner,
}

impl Cast {
    pub(super) async fn gather(narrator: &mut Narrator<'_>, client: &Client) -> Result<Self> {
        let [alice, bob, gus] = std::array::from_fn(|_| PrivateKeySigner::random());
        narrator.chapter("Four accounts")?;
        narrator.introduce("Olivia", client.address()?)?;
        for (name, key) in [("Alice", &alice), ("Bob", &bob), ("Gus", &gus)] {
            narrator.introduce(name, key.address())?;
        }
        let as_long = Unsent::new(
            alice.address(),
            (0..ALICES_WORDS).flat_map(|_| B256::random().0).collect::<Vec<_>>(),
        );
        let gas = ALICES_GAS + client.estimate(client.address()?, &as_long).await?.l1;
        let wei = U256::from(client.gas_price().await?) * U256::from(gas) * U256::from(MARGIN);
        narrator.sent(
            "Olivia gives Alice ether for gas; Bob and Gus get none",
            &client.transfer(alice.address(), wei).await?,
        )?;
        Ok(Self { alice: alice.address(), as_alice: client.with_signer(alice)?, bob, gus })
    }
}
