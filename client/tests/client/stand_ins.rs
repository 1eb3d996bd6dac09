//! Contracts of a few instructions that stand for other people's, and the seeded proxy.

use alloy::{
    hex,
    primitives::{Address, U256, keccak256},
};
use roster_client::{Client, Group};
use roster_proxy::{Behaviour, Proxy};

use crate::world::{World, connect};

/// return(magic * the top of the stack)
const VOUCH: [u8; 15] = hex!("631626ba7e 02 60e0 1b 5f 52 6020 5f f3");

async fn deploy(client: &Client, code: &[u8]) -> Address {
    let init = [&hex!("60")[..], &[code.len() as u8], &hex!("80 6009 5f 39 5f f3"), code].concat();
    client.transact(None, U256::ZERO, init.into()).await.unwrap().contract_address.unwrap()
}

/// An ERC-1271 wallet that vouches for exactly these bytes.
pub(crate) async fn wallet_taking(client: &Client, signature: &[u8]) -> Address {
    let hash_signature = hex!("6044 35 80 6064 5f 37 5f 20 7f");
    deploy(client, &[&hash_signature[..], keccak256(signature).as_slice(), &hex!("14"), &VOUCH].concat())
        .await
}

/// One that vouches for anything, after burning over eight million gas on memory.
pub(crate) async fn greedy_wallet(client: &Client) -> Address {
    deploy(client, &[&hex!("5f 62200000 52 6001")[..], &VOUCH].concat()).await
}

/// A contract that stores the argument of any call in slot 0.
pub(crate) async fn managed_contract(client: &Client) -> Address {
    deploy(client, &hex!("6004 35 5f 55")).await
}

/// The group through a proxy of its own, with the dev key.
pub(crate) async fn proxied(world: &World, group: &Group, behaviour: Behaviour) -> (Proxy, Group) {
    let proxy = Proxy::start(&world.node.url(), behaviour).unwrap();
    let group = group.with_client(&connect(&proxy.url()).await);
    (proxy, group)
}
