//! Reads behind a provider that fails for a moment, lags or has stalled.

use std::time::Duration;

use alloy::primitives::{Address, B256, Selector};
use roster_client::{Client, Deployer, Error, GroupType, NEVER, keys, rights::READ};
use roster_proxy::{Behaviour, Fault, Proxy};
use serde_json::{Value, json};

use crate::{
    provider::{Then, refusal, through},
    stand_ins::proxied,
    world::*,
};

#[tokio::test]
async fn a_read_gets_past_each_passing_failure() {
    let (node, _) = empty_chain().await;
    let failures: [fn() -> Then; 9] = [
        || Then::Status(502),
        || Then::Status(504),
        || Then::Status(200),
        || Then::Answer(Value::Null),
        || refusal(-32602, "invalid block range params"),
        || refusal(-32000, "header not found"),
        || refusal(-32603, "Internal error"),
        || refusal(-32002, "request timed out"),
        || refusal(19, "words that nobody has seen"),
    ];
    for failure in failures {
        let mut left = 2;
        let flaky = through(node.url(), move |method, _| match method {
            "eth_getBalance" if left > 0 => {
                left -= 1;
                failure()
            }
            _ => Then::Forward,
        });
        assert!(!flaky.await.balance(keys::DEV_ACCOUNT).await.unwrap().is_zero());
    }
}

#[tokio::test]
async fn what_would_fail_again_or_act_twice_is_asked_once() {
    let (node, _) = empty_chain().await;
    type Failure = fn() -> Then;
    let cases: [(&str, Failure); 4] = [
        ("eth_getLogs", || refusal(-32005, "query returned more than 10000 results")),
        ("eth_getLogs", || refusal(-32002, "request timed out")),
        ("eth_gasPrice", || Then::Status(401)),
        ("evm_mine", || Then::Status(502)),
    ];
    for (asked, failure) in cases {
        let mut is_first = true;
        let rule = move |method: &str, _: &mut _| match method {
            "eth_chainId" => Then::Forward,
            _ if std::mem::take(&mut is_first) => failure(),
            _ => Then::Answer(json!([])),
        };
        assert!(through(node.url(), rule).await.request::<Value>(asked, json!([])).await.is_err(), "{asked}");
    }
}

#[tokio::test]
async fn nothing_is_read_below_our_last_receipt() {
    let (node, _) = empty_chain().await;
    let proxy =
        Proxy::start(&node.url(), Behaviour { lag_ms: 100, ..Behaviour::default().with(Fault::Lag, 0.6) })
            .unwrap();
    let (client, ada) = (connect(&proxy.url()).await, key(1).address());
    let store = Deployer::new(&client).deploy().await.unwrap();
    for _ in 0..3 {
        let (group, _) = store.create_group("Lab", GroupType::OwnerDefined).await.unwrap();
        let group = store.group(group.address()).await.unwrap();
        group.add_members(&[ada]).await.unwrap();
        group.grant(&[ada], &path("/"), READ, NEVER).await.unwrap();
        assert!(group.check(ada, &path("/a"), READ).await.unwrap());
        group.remove_members(&[ada]).await.unwrap();
        assert!(!group.check(ada, &path("/a"), READ).await.unwrap());
        assert_eq!(group.info().await.unwrap().member_count, 1);
    }
    assert!(proxy.counts().dealt(Fault::Lag) > 0);
}

#[tokio::test]
async fn a_provider_that_stays_behind_a_known_block_is_an_error() {
    let (world, group) = World::with_group().await;
    let added = group.add_members(&[key(1).address()]).await.unwrap();
    let removed = group.remove_members(&[key(1).address()]).await.unwrap();
    let (_proxy, stalled) =
        proxied(&world, &group, Behaviour { stalled_at: Some(added.block), ..Default::default() }).await;
    let client = stalled.client().with_patience(Duration::from_millis(200));

    client.read_from(removed.block);
    let error = group.with_client(&client).belongs(key(1).address()).await.unwrap_err();
    assert!(
        matches!(error, Error::NodeBehind { head, needed, .. } if (head, needed) == (added.block, removed.block))
    );
}

#[tokio::test]
async fn a_rewound_dev_chain_is_read_and_written_again() {
    let (world, group) = World::with_group().await;
    let snapshot = world.rpc("evm_snapshot", json!([])).await;
    group.add_members(&accounts(1)).await.unwrap();
    group.add_members(&accounts(2)).await.unwrap();
    world.rpc("evm_revert", json!([snapshot])).await;
    assert_eq!(group.members().await.unwrap().len(), 1);
    group.add_members(&accounts(3)).await.unwrap();
    assert_eq!(group.members().await.unwrap().len(), 4);
}

#[tokio::test]
async fn an_old_head_is_an_error_on_a_chain_that_never_rests() {
    let (world, group) = World::with_group().await;
    let (owner, file) = (keys::DEV_ACCOUNT, path("/a"));
    let an_hour_behind = async |chain_id| {
        let behaviour = Behaviour { chain_id, backdate_seconds: 3_600, ..Default::default() };
        let proxy = Proxy::start(&world.node.url(), behaviour).unwrap();
        let client = Client::connect(&proxy.url()).await.unwrap().with_signer(key(1)).unwrap();
        (proxy, client)
    };

    let (_proxy, client) = an_hour_behind(Some(42_161)).await;
    let stalled = group.with_client(&client);
    let refusals = tokio::join!(
        stalled.check(owner, &file, READ),
        stalled.belongs(owner),
        stalled.can_call(owner, Address::ZERO, Selector::ZERO),
        stalled.verify(&file, B256::ZERO),
        stalled.is_admin(owner),
        stalled.leave(),
    );
    let (a, b, c, d, e, f) = refusals;
    for error in [a.err(), b.err(), c.err(), d.err(), e.err(), f.err()] {
        assert_eq!(error.map(|error| error.code()), Some("stale_chain"));
    }
    for bound in [None, Some(7_200)] {
        assert!(group.with_client(&client.with_max_head_age(bound)).check(owner, &file, READ).await.unwrap());
    }

    let (_proxy, dev) = an_hour_behind(None).await;
    assert!(group.with_client(&dev).check(owner, &file, READ).await.unwrap());
    assert_eq!(dev.with_max_head_age(Some(60)).now().await.unwrap_err().code(), "stale_chain");
}

#[tokio::test]
async fn a_key_in_the_url_is_in_no_error() {
    const SECRET: &str = "s3cr3t-of-the-plan";
    let quoting = axum::Router::new().fallback(async |uri: axum::http::Uri| {
        axum::Json(
            json!({ "id": 0, "error": { "code": -32600, "message": format!("no access to {uri}\u{1b}") } }),
        )
    });
    // A port that stays ours and does not listen.
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let closed = socket.local_addr().unwrap();
    for origin in [crate::provider::serve(quoting).await, format!("http://{closed}")] {
        for url in [format!("{origin}/v2/{SECRET}"), format!("{origin}/?apikey={SECRET}")] {
            let error = Client::connect(&url).await.unwrap_err();
            let told = format!("{error} {error:?} {:?}", std::error::Error::source(&error));
            assert!(!told.contains(SECRET) && !told.contains('\u{1b}'), "{told}");
        }
    }
}
