//! Whatever becomes of a transaction on its way, it takes effect once, or the error says that nobody knows.

use std::{
    collections::BTreeSet,
    sync::{Arc, Mutex},
    time::Duration,
};

use alloy::primitives::{Bytes, U256, keccak256};
use futures::future::try_join_all;
use roster_client::{GroupType, Groups, NEVER, rights::READ};
use roster_proxy::{Behaviour, Fault};
use serde_json::{Value, json};

use crate::{
    provider::{Then, refusal, through},
    stand_ins::proxied,
    world::*,
};

const SEND: &str = "eth_sendRawTransaction";
const RECEIPT: &str = "eth_getTransactionReceipt";

#[tokio::test]
async fn each_mishap_ends_with_one_group() {
    let (world, group) = World::with_group().await;
    let (proxy, group) = proxied(&world, &group, Behaviour::default()).await;
    let scripts: [&[(Fault, &str, u32)]; 7] = [
        &[(Fault::SendThenTimeOut, SEND, 1)],
        &[(Fault::CutAnswer, SEND, 1), (Fault::Indexing, RECEIPT, 8)],
        &[
            (Fault::SendThenTimeOut, SEND, 1),
            (Fault::Lag, RECEIPT, 8),
            (Fault::Lag, "eth_getTransactionCount", 2),
        ],
        &[(Fault::DropTransaction, SEND, 2)],
        &[(Fault::SwallowTransaction, SEND, 1)],
        &[(Fault::RateLimit, SEND, 2)],
        &[(Fault::BadGateway, RECEIPT, 3)],
    ];
    for (before, script) in (1..).zip(scripts) {
        for &(fault, method, times) in script {
            proxy.next(fault, method, times as _);
        }
        let (created, _) = group.store().create_group("Once", GroupType::Public).await.unwrap();
        let all = world.store.groups(Groups::All).await.unwrap();
        assert_eq!((all.len(), all[before].address), (before + 1, created.address()), "{script:?}");
    }
}

#[tokio::test]
async fn a_provider_that_refuses_its_own_second_copy_causes_no_second_group() {
    let world = World::new().await;
    let (upstream, mut lagging_looks) = (world.node.url(), 8);
    let retrying = axum::Router::new().fallback(async move |body: String| {
        let http = alloy::transports::http::reqwest::Client::builder().no_proxy().build().unwrap();
        let forward = async || {
            let request = http.post(&upstream).header("content-type", "application/json").body(body.clone());
            request.send().await.unwrap().text().await.unwrap()
        };
        if body.contains(SEND) {
            forward().await;
        }
        forward().await
    });
    let client = through(crate::provider::serve(retrying).await, move |method, _| match method {
        RECEIPT if lagging_looks > 0 => {
            lagging_looks -= 1;
            Then::Answer(Value::Null)
        }
        _ => Then::Forward,
    });
    world.store.with_client(&client.await).create_group("Once", GroupType::Public).await.unwrap();
    assert_eq!(world.store.groups(Groups::All).await.unwrap().len(), 1);
}

#[tokio::test]
async fn a_transaction_that_was_passed_on_counts_though_it_is_then_refused() {
    let world = World::new().await;
    for (before, words) in
        ["insufficient funds", "max fee per gas less than block base fee"].into_iter().enumerate()
    {
        let mut first = Some(Then::Disown(words));
        let rule = move |method: &str, _: &mut _| first.take_if(|_| method == SEND).unwrap_or(Then::Forward);
        let client = through(world.node.url(), rule).await;
        world.store.with_client(&client).create_group("Once", GroupType::Public).await.unwrap();
        assert_eq!(world.store.groups(Groups::All).await.unwrap().len(), before + 1, "{words}");
    }
}

#[tokio::test]
async fn like_transactions_at_once_all_arrive_though_every_nonce_is_stale() {
    let (world, group) = World::with_group().await;
    let behaviour = Behaviour::default().always(Fault::StaleNonce).with(Fault::SwallowTransaction, 0.3);
    let (proxy, group) = proxied(&world, &group, behaviour).await;
    let payee = key(1).address();
    try_join_all((0..6).map(|_| group.client().transfer(payee, U256::from(1)))).await.unwrap();
    assert_eq!(world.client.balance(payee).await.unwrap(), U256::from(6));
    assert!(proxy.counts().dealt(Fault::StaleNonce) > 0);
}

#[tokio::test]
async fn an_unknown_outcome_has_the_hash_and_keeps_the_invitation() {
    let (world, group) = World::with_group().await;
    let offered = Arc::new(Mutex::new(BTreeSet::new()));
    let seen = offered.clone();
    let silent = through(world.node.url(), move |method, params| match method {
        SEND => {
            seen.lock()
                .unwrap()
                .insert(keccak256(serde_json::from_value::<Bytes>(params[0].clone()).unwrap()));
            Then::Drop
        }
        RECEIPT => refusal(-32000, "transaction indexing is in progress"),
        _ => Then::Forward,
    });
    let impatient = group.with_client(&silent.await.with_patience(Duration::from_secs(1)));

    let error = impatient.invite(&path("/a"), READ, NEVER).await.unwrap_err();
    let (hash, guest) = (error.unconfirmed().unwrap(), &error.invitation().unwrap().key);
    assert!(error.code() == "unconfirmed" && error.to_string().contains(&hash.to_string()));
    assert!(!format!("{error:?}").contains(&alloy::hex::encode(guest.to_bytes())));
    assert_eq!(*offered.lock().unwrap(), [hash].into(), "only the same bytes may be sent again");
    assert_eq!(world.rpc(RECEIPT, json!([hash])).await["status"], "0x1");
    assert!(group.check(guest.address(), &path("/a"), READ).await.unwrap());
}

#[tokio::test]
async fn a_refusal_is_reported_as_one_only_if_no_node_can_have_the_transaction() {
    let (world, group) = World::with_group().await;
    for (first_answer, code) in [(Then::Status(403), "node_refused"), (Then::Status(502), "unconfirmed")] {
        let mut first_answer = Some(first_answer);
        let rule = move |method: &str, _: &mut _| match method {
            SEND => first_answer.take().unwrap_or(Then::Status(403)),
            _ => Then::Forward,
        };
        let client = through(world.node.url(), rule).await.with_patience(Duration::from_secs(1));
        assert_eq!(group.with_client(&client).add_members(&accounts(1)).await.unwrap_err().code(), code);
    }
    let penniless = world.store.with_client(&world.client.with_signer(key(1)).unwrap());
    assert_eq!(
        penniless.create_group("Lab", GroupType::Public).await.unwrap_err().code(),
        "insufficient_funds"
    );
}
