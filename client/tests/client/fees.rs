//! A chain whose L1 fee dwarfs execution.

use alloy::primitives::{B256, Bytes, U256};
use roster_client::{Change, Deployer, Error, GroupType, Work, keys};
use roster_devnode::{Config, Node};
use serde_json::json;

use crate::{
    provider::{Then, refusal, through},
    stand_ins::greedy_wallet,
    world::*,
};

/// Nitro's default, in wei.
const L1_PRICE: u128 = 50_000_000_000;

pub(crate) async fn world_with_dear_l1() -> World {
    let node = Node::start(Config::default().with_l1_price(L1_PRICE)).await.unwrap();
    let client = connect(&node.url()).await;
    let store = Deployer::new(&client).deploy().await.unwrap();
    World { node, client, store }
}

#[tokio::test]
async fn a_receipt_and_an_estimate_show_execution_apart() {
    let (dear, free) = (world_with_dear_l1().await, World::new().await);
    let mut receipts = Vec::new();
    for world in [&dear, &free] {
        let group = world.group(GroupType::Public).await;
        let unsent = &group.transactions(&[Change::AddMembers(accounts(1))]).await.unwrap()[0];
        let estimate = world.client.estimate(keys::DEV_ACCOUNT, unsent).await.unwrap();
        let before = world.client.balance(keys::DEV_ACCOUNT).await.unwrap();
        let receipt = world.client.send_unsent(unsent).await.unwrap();

        assert!((receipt.l2_gas()..receipt.l2_gas() * 2).contains(&estimate.l2), "{estimate:?}");
        assert_eq!(before - world.client.balance(keys::DEV_ACCOUNT).await.unwrap(), receipt.fee);
        assert_eq!(
            U256::from(u128::from(receipt.gas_used) * world.client.gas_price().await.unwrap()),
            receipt.fee
        );
        receipts.push(receipt);
    }
    assert!(receipts[0].l1_gas > 10 * receipts[0].l2_gas());
    assert_eq!((receipts[1].l1_gas, receipts[1].gas_used), (0, receipts[0].l2_gas()));
    assert_eq!(json!(receipts[0])["gasUsedForL1"], receipts[0].l1_gas);
}

#[tokio::test]
async fn the_cap_is_on_execution() {
    let world = world_with_dear_l1().await;
    let (group, greedy) = (world.group(GroupType::Public).await, greedy_wallet(&world.client).await);
    group.add_members(&[greedy]).await.unwrap();
    let only_components = through(world.node.url(), |method, params| {
        let is_l1_component = params[0]["data"].as_str().is_some_and(|data| data.starts_with("0x77d488a2"));
        if method == "eth_call" && is_l1_component { refusal(3, "execution reverted") } else { Then::Forward }
    });
    for client in [world.client.clone(), only_components.await] {
        let relayer = world.store.with_client(&client.with_gas_cap(400_000));
        let request = group.request(Work::read(path("/a"), B256::ZERO), "test", 600).await.unwrap();
        let refusals = [
            relayer.simulate_approval(&request, greedy, Bytes::new()).await.unwrap_err(),
            relayer.approve(&request, greedy, Bytes::new()).await.unwrap_err(),
        ];
        for error in refusals {
            assert!(
                matches!(error, Error::OverGasCap { gas: 8_000_000..10_000_000, cap: 400_000 }),
                "{error}"
            );
        }

        let signature = request.sign(&keys::dev_key());
        relayer.simulate_approval(&request, keys::DEV_ACCOUNT, signature.clone()).await.unwrap();
        let receipt = relayer.approve(&request, keys::DEV_ACCOUNT, signature).await.unwrap();
        assert!(receipt.gas_used > 1_000_000);
    }
}

#[tokio::test]
async fn a_base_fee_that_outruns_the_bid_gets_a_new_one() {
    let (world, group) = World::with_group().await;
    let mut is_first = true;
    let cheap_once = through(world.node.url(), move |method, _| match method {
        "eth_getBlockByNumber" if std::mem::take(&mut is_first) => {
            Then::Edit(|head| head["baseFeePerGas"] = json!("0x1"))
        }
        _ => Then::Forward,
    });
    group.with_client(&cheap_once.await).add_members(&accounts(1)).await.unwrap();
    assert_eq!(group.members().await.unwrap().len(), 2);
}
