//! What the trail gives a version 2 group: few requests, and no gap that goes unseen.

use std::sync::{
    Arc,
    atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst},
};

use roster_client::{Change, Error, Group, NEVER, index::Index, rights::READ};
use roster_proxy::{Behaviour, Fault, Wording};
use serde_json::{Value, json};

use crate::{
    provider::{Then, through},
    support::*,
    world::*,
};

/// Twenty changes, spread over a year of Arbitrum's blocks.
async fn old_group() -> (World, Group) {
    let (world, group) = World::with_group().await;
    for account in accounts(19) {
        mine(&world, 6_000_000).await;
        group.add_members(&[account]).await.unwrap();
    }
    mine(&world, 6_000_000).await;
    (world, group)
}

#[tokio::test]
async fn twenty_changes_in_a_year_take_under_a_hundred_requests_of_five_blocks() {
    let (world, group) = old_group().await;
    let expected = events(&synced(&group).await);
    assert_eq!(expected.len(), 21);
    for wording in Wording::ALL {
        let free_plan = Behaviour { wording, undated_logs: true, ..Behaviour::default().with_max_range(5) };
        let (proxy, group) = behind_proxy(&world, &group, free_plan).await;
        assert_eq!(events(&synced(&group).await), expected);
        assert!(proxy.counts().calls < 100, "{wording:?}: {:?}", proxy.counts());
    }
}

#[tokio::test]
async fn changes_that_are_close_together_share_a_request() {
    let (world, group) = World::with_group().await;
    for account in accounts(60) {
        mine(&world, 3_000).await;
        group.add_members(&[account]).await.unwrap();
    }
    let (proxy, group) = behind_proxy(&world, &group, Behaviour::default()).await;
    assert_eq!(synced(&group).await.event_count().unwrap(), 62);
    assert!(proxy.counts().of("eth_getLogs") < 8, "{:?}", proxy.counts());
}

#[tokio::test]
async fn an_idle_sync_is_one_request_whether_the_chain_rests_or_moves() {
    let (world, group) = World::with_group().await;
    let (proxy, watched) = behind_proxy(&world, &group, Behaviour::default()).await;
    let index = synced(&watched).await;
    for blocks_between in [0, 12, 0, 1] {
        for poll in 0..6 {
            if blocks_between > 0 {
                mine(&world, blocks_between).await;
            }
            proxy.reset_counts();
            let now = index.sync().await.unwrap();
            assert!(poll == 0 || proxy.counts().calls == 1, "{:?}", proxy.counts());
            let present = world.client.present().await.unwrap();
            assert_eq!((now.block, now.block_time), (present.block, present.block_time));
        }
    }
    write(&group, "/new", 1).await;
    mine(&world, 3).await;
    index.sync().await.unwrap();
    assert_eq!(index.files().unwrap().len(), 1);
}

#[tokio::test]
async fn an_idle_sync_sees_a_reorg_that_keeps_the_last_block_and_count() {
    let (world, group) = World::with_group().await;
    let index = synced(&group).await;
    let fork = world.rpc("evm_snapshot", json!([])).await;
    write(&group, "/lost", 1).await;
    for _ in 0..3 {
        mine(&world, 2).await;
        index.sync().await.unwrap();
    }
    world.rpc("evm_revert", json!([fork])).await;
    write(&group.with_client(&connect(&world.node.url()).await), "/kept", 1).await;
    mine(&world, 10).await;
    index.sync().await.unwrap();
    assert!(index.files().unwrap().iter().map(|file| &file.path).eq(["/kept"]));
}

/// Blocks with one event, with several, and a batch.
async fn varied_group() -> (World, Group) {
    let (world, group) = World::with_group().await;
    group.add_members(&accounts(3)).await.unwrap();
    let grant = |rights| Change::Grant { members: accounts(2), path: path("/"), rights, expires_at: NEVER };
    group.apply(&[grant(READ)]).await.unwrap();
    write(&group, "/a", 1).await;
    group.apply(&[grant(0), Change::RemoveMembers(accounts(1))]).await.unwrap();
    (world, group)
}

#[tokio::test]
async fn whichever_log_is_always_left_out_or_doubled_the_history_is_whole() {
    let (world, group) = varied_group().await;
    let expected = events(&synced(&group).await);
    let all = world.rpc("eth_getLogs", json!([{ "address": group.address(), "fromBlock": "0x0" }])).await;
    assert_eq!(all.as_array().unwrap().len(), expected.len() + 5);
    let mut runs = Vec::new();
    for victim in all.as_array().unwrap() {
        for (is_doubled, widest) in [(false, 1), (false, 100), (true, 1), (true, 100)] {
            let (victim, url, group) = (victim.clone(), world.node.url(), &group);
            let everything = all.as_array().unwrap().clone();
            let bent = through(url, move |method, params| {
                let Some((first, last)) = (method == "eth_getLogs").then(|| range_asked(params)) else {
                    return Then::Forward;
                };
                if last - first >= widest {
                    return Then::Status(413);
                }
                let block = |log: &Value| {
                    u64::from_str_radix(&log["blockNumber"].as_str().unwrap()[2..], 16).unwrap()
                };
                let mut logs = Vec::new();
                for log in everything.iter().filter(|log| (first..=last).contains(&block(log))) {
                    let mut log = log.clone();
                    // Room between the indexes, so that the double does not pass for a repeat.
                    let (is_victim, place) = (log == victim, 2 * logs.len());
                    for extra in 0..if is_victim { 2 * usize::from(is_doubled) } else { 1 } {
                        log["logIndex"] = json!(format!("{:#x}", place + extra));
                        logs.push(log.clone());
                    }
                }
                Then::Answer(json!(logs))
            });
            runs.push(async { events(&synced(&group.with_client(&bent.await)).await) });
        }
    }
    for found in futures::future::join_all(runs).await {
        assert_eq!(found, expected);
    }
}

#[tokio::test]
async fn a_gap_that_does_not_heal_is_named_and_nothing_is_answered_from_it() {
    let (world, group) = World::with_group().await;
    let alice = key(1).address();
    group.add_members(&[alice]).await.unwrap();
    group.grant(&[alice], &path("/"), READ, NEVER).await.unwrap();
    let is_pruned = Arc::new(AtomicBool::new(false));
    let pruned = is_pruned.clone();
    let provider = through(world.node.url(), move |method, _| match method {
        "eth_getLogs" if pruned.load(SeqCst) => Then::Answer(json!([])),
        "eth_getTransactionReceipt" if pruned.load(SeqCst) => Then::Answer(Value::Null),
        _ => Then::Forward,
    });
    let index = synced(&group.with_client(&provider.await)).await;
    let block = group.grant(&[alice], &path("/"), 0, NEVER).await.unwrap().block;

    is_pruned.store(true, SeqCst);
    let error = index.sync().await.unwrap_err();
    assert!(
        error.code() == "incomplete_history" && error.to_string().contains(&format!("block {block}")),
        "{error}"
    );
    assert!(matches!(index.state(), Err(Error::IncompleteHistory { .. })));
    assert!(matches!(index.files(), Err(Error::IncompleteHistory { .. })));
    assert!(matches!(index.history(&Default::default(), None, 1), Err(Error::IncompleteHistory { .. })));

    is_pruned.store(false, SeqCst);
    assert_eq!(index.explain(alice, &path("/")).await.unwrap().access.rights, 0);
}

#[tokio::test]
async fn an_interrupted_sync_keeps_its_progress_and_shows_nothing() {
    let ((world, group), directory) = (old_group().await, tempfile::tempdir().unwrap());
    let (file, pages) = (directory.path().join("index"), AtomicUsize::new(0));
    let (proxy, watched) = behind_proxy(&world, &group, Behaviour::default()).await;
    let index = Index::open(&file, &watched).await.unwrap();
    let enough = tokio::sync::Notify::new();
    let sync = index.sync_with(|progress| {
        assert_eq!(index.progress().unwrap().done(), progress.done());
        if pages.fetch_add(1, SeqCst) == 15 {
            enough.notify_one();
        }
    });
    tokio::select! { biased; _ = enough.notified() => {}, _ = sync => panic!("it was to be interrupted") }
    assert!(index.state().is_err() && index.progress().is_none());

    write(&group, "/meanwhile", 1).await;
    let index = Index::open(&file, &watched).await.unwrap();
    assert!(index.state().is_err());
    proxy.reset_counts();
    let mut fractions = Vec::new();
    index.sync_with(|progress| fractions.push(progress.fraction())).await.unwrap();
    assert!(proxy.counts().of("eth_getLogs") <= 7, "{:?}", proxy.counts());
    assert!(fractions.is_sorted() && fractions[0] == 0.0 && fractions.last() == Some(&1.0), "{fractions:?}");
    assert_eq!(events(&index), events(&synced(&group).await));
}

#[tokio::test]
async fn a_node_that_is_behind_takes_nothing_back() {
    let (world, group) = World::with_group().await;
    let on_an_orbit_chain = Behaviour { chain_id: Some(7), ..Behaviour::default() };
    let proxy = roster_proxy::Proxy::start(&world.node.url(), on_an_orbit_chain).unwrap();
    let watched = group.with_client(&roster_client::Client::connect(&proxy.url()).await.unwrap());
    let block = group.add_members(&accounts(1)).await.unwrap().block;
    let index = synced(&watched).await;
    let revision = index.revision().unwrap();

    proxy.next(Fault::Lag, "*", 2);
    assert_eq!(index.sync().await.unwrap().block, block);
    proxy.change(|behaviour| behaviour.stalled_at = Some(block - 1));
    let error = index.sync().await.unwrap_err().to_string();
    assert!(error.contains(&format!("block {block}")), "{error}");
    assert_eq!(index.revision().unwrap(), revision);
}

#[tokio::test]
async fn a_dense_history_is_whole_whatever_is_asked_ahead() {
    let (world, group) = World::with_group().await;
    group.add_members(&accounts(300)).await.unwrap();
    for rights in 1..=16 {
        group.grant(&accounts(300), &path("/"), rights, NEVER).await.unwrap();
        mine(&world, if rights == 6 { 50 } else { 1 }).await;
    }
    let expected = events(&synced(&group).await);
    assert_eq!(expected.len(), 2 + 17 * 300);
    for limits in [(Some(10), None), (None, Some(1_300)), (None, Some(200))] {
        let behaviour = Behaviour { max_range: limits.0, max_logs: limits.1, ..Behaviour::default() };
        let (_proxy, group) = behind_proxy(&world, &group, behaviour).await;
        assert!(events(&synced(&group).await) == expected, "{limits:?}");
    }
}
