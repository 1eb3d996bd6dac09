//! Transactions, and what goes wrong around them.

use alloy::primitives::U256;
use futures::future::try_join_all;
use roster_client::{Client, Error, GroupType, Groups, keys};
use roster_contracts::interface::IRosterErrors::NotOwner;
use serde_json::json;

use crate::{
    provider::{Then, refusal, through},
    world::*,
};

#[tokio::test(flavor = "multi_thread")]
async fn many_sends_at_once_from_one_key_all_arrive() {
    let (world, group) = World::with_group().await;
    // Under another name for the node, a client does not share turns with the first: it is like another process.
    let rival = group.with_client(&connect(&world.node.url().replace("127.0.0.1", "localhost")).await);
    let sends = accounts(40).into_iter().zip([group.clone(), rival].into_iter().cycle());
    let tasks = sends
        .map(|(account, group)| tokio::spawn(async move { group.add_members(&[account]).await.unwrap() }));
    try_join_all(tasks).await.unwrap();
    assert_eq!(group.members().await.unwrap().len(), 41);
}

#[tokio::test]
async fn a_revert_is_typed_reads_as_a_sentence_and_costs_nothing() {
    let (world, group) = World::with_group().await;
    let stranger = funded(&world.client, 1).await;
    let error = group.with_client(&stranger).add_members(&accounts(1)).await.unwrap_err();
    assert_eq!(error.refusal::<NotOwner>().unwrap().owner, keys::DEV_ACCOUNT);
    assert!(error.to_string().starts_with("only the owner, 0x3f1E"), "{error}");
    assert_eq!(stranger.balance(key(1).address()).await.unwrap(), U256::from(10u64.pow(18)));
}

#[tokio::test]
async fn a_revert_that_the_estimate_missed_is_still_decoded() {
    let (world, group) = World::with_group().await;
    let rule = |method: &str, _: &mut _| match method {
        "eth_estimateGas" => Then::Answer(json!("0x50000")),
        _ => Then::Forward,
    };
    let stranger = funded(&through(world.node.url(), rule).await, 1).await;
    let error = group.with_client(&stranger).add_members(&accounts(1)).await.unwrap_err();
    assert!(error.refusal::<NotOwner>().is_some(), "{error}");
    let spent = U256::from(10u64.pow(18)) - world.client.balance(key(1).address()).await.unwrap();
    assert_eq!(error.revert().unwrap().fee(), Some(spent));
}

#[tokio::test]
async fn a_lost_answer_does_not_send_twice() {
    let world = World::new().await;
    let rule =
        |method: &str, _: &mut _| if method == "eth_sendRawTransaction" { Then::Drop } else { Then::Forward };
    let store = world.store.with_client(&through(world.node.url(), rule).await);
    store.create_group("Once", GroupType::Public).await.unwrap();
    assert_eq!(world.store.groups(Groups::All).await.unwrap().len(), 1);
}

#[tokio::test]
async fn a_gas_cap_holds() {
    let (world, group) = World::with_group().await;
    let capped = group.with_client(&world.client.with_gas_cap(100_000));
    assert!(matches!(capped.add_members(&accounts(5)).await, Err(Error::OverGasCap { cap: 100_000, .. })));
    capped.add_members(&accounts(1)).await.unwrap();
}

#[tokio::test]
async fn the_dev_key_is_refused_on_any_other_chain() {
    let arbitrum_one =
        axum::Router::new().fallback(async || axum::Json(json!({ "id": 0, "result": "0xa4b1" })));
    let client = Client::connect(&crate::provider::serve(arbitrum_one).await).await.unwrap();
    assert!(matches!(client.with_signer(keys::dev_key()), Err(Error::DevKeyRefused { chain_id: 42161 })));
    assert!(client.with_signer(key(1)).is_ok());
}

#[tokio::test]
async fn rate_limits_of_both_kinds_are_waited_out() {
    let (node, _) = empty_chain().await;
    let mut limits = vec![Then::Status(429), refusal(-32005, "project rate limit exceeded")];
    let rule =
        move |method: &str, _: &mut _| limits.pop_if(|_| method == "eth_getBalance").unwrap_or(Then::Forward);
    assert!(through(node.url(), rule).await.balance(keys::DEV_ACCOUNT).await.unwrap() > U256::ZERO);
}

#[tokio::test]
async fn a_long_member_list_is_read_whole() {
    let (_world, group) = World::with_group().await;
    for batch in accounts(1_100).chunks(550) {
        group.add_members(batch).await.unwrap();
    }
    assert_eq!(group.members().await.unwrap()[1..], accounts(1_100));
}
