//! Groups without a trail, and the index files that their release wrote.

use std::sync::{Arc, Mutex};

use roster_client::{
    Error, NEVER, Store,
    index::{Filter, Index},
    rights::READ,
    sheet,
};
use roster_devnode::{Config, Node};
use roster_proxy::{Behaviour, Fault};
use serde_json::{Value, json};

use crate::{
    provider::{Then, refusal, through},
    support::*,
    world::*,
};

/// Whether all that `old` says is still said. New fields may have come.
fn still_holds(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), _) => {
            old.iter().all(|(name, old)| new.get(name).is_some_and(|new| still_holds(old, new)))
        }
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| still_holds(old, new))
        }
        (Value::Number(old), _) => old.as_f64() == new.as_f64(),
        _ => old == new,
    }
}

#[tokio::test]
async fn the_files_of_version_1_open_whole_and_go_on() {
    let home = tempfile::tempdir().unwrap();
    for folder in ["chain", "index"] {
        std::fs::create_dir(home.path().join(folder)).unwrap();
        for file in std::fs::read_dir(fixture("data").join(folder)).unwrap().map(Result::unwrap) {
            std::fs::copy(file.path(), home.path().join(folder).join(file.file_name())).unwrap();
        }
    }
    let node = Node::start(Config::default().with_data_dir(home.path().join("chain"))).await.unwrap();
    let client = connect(&node.url()).await;
    let store = fixture_json("contents.json")["store"].as_str().unwrap().parse().unwrap();
    client.keep_alive(store).await.unwrap();
    let store = Store::open(&client, store).await.unwrap();

    let answers = fixture_json("answers.json");
    assert_eq!(answers.as_object().unwrap().len(), 4);
    for answers in answers.as_object().unwrap().values() {
        let said = &answers["commands"];
        let group =
            store.group(said["group show"]["address"].as_str().unwrap().parse().unwrap()).await.unwrap();
        let index = Index::open(Index::path_in(home.path(), &group), &group).await.unwrap();
        for has_synced in [false, true] {
            if has_synced {
                index.sync().await.unwrap();
            }
            let (state, now) = (index.state().unwrap(), client.now().await.unwrap());
            assert_eq!(json!(index.events_after(0, usize::MAX).unwrap()), said["history"]);
            for (command, new) in [
                ("work list", json!(index.files().unwrap())),
                ("contributions", json!(index.contributions(&Filter::default()).unwrap())),
                ("guest list", json!(state.guests(now))),
                ("who-can /docs", json!(state.who_can(&path("/docs"), now))),
            ] {
                assert!(still_holds(&said[command], &new), "{command}: {new:#}");
            }
            assert_eq!(sheet::export(&state, now), answers["export"]);
        }
        write(&group, "/later", 1).await;
        index.sync().await.unwrap();
        assert_eq!(events(&index), events(&synced(&group).await));
    }
}

#[tokio::test]
async fn a_first_sync_reads_each_block_once_and_stops_at_the_creation() {
    let (world, _) = group_of_version(1).await;
    mine(&world, 100_000_000).await;
    let group = world.group(roster_client::GroupType::Public).await;
    mine(&world, 1_000_000).await;
    let ranges = Arc::new(Mutex::new(Vec::new()));
    let asked = ranges.clone();
    let paid_plan = through(world.node.url(), move |method, params| {
        let Some((first, last)) = (method == "eth_getLogs").then(|| range_asked(params)) else {
            return Then::Forward;
        };
        asked.lock().unwrap().push(first);
        if last - first >= 10_000 { refusal(-32005, "at most 10,000 blocks") } else { Then::Forward }
    });
    assert_eq!(synced(&group.with_client(&paid_plan.await)).await.event_count().unwrap(), 2);
    let ranges = ranges.lock().unwrap();
    assert!(ranges.len() < 115 && ranges.iter().all(|&first| first > 99_950_000), "{ranges:?}");
}

#[tokio::test]
async fn an_interrupted_first_sync_goes_on_where_it_was() {
    let ((world, group), directory) = (group_of_version(1).await, tempfile::tempdir().unwrap());
    for account in accounts(4) {
        group.add_members(&[account]).await.unwrap();
        mine(&world, 250).await;
    }
    let (proxy, watched) = behind_proxy(&world, &group, Behaviour::default().with_max_range(10)).await;
    let (file, most_done) = (directory.path().join("index"), tokio::sync::Notify::new());
    let index = Index::open(&file, &watched).await.unwrap();
    let sync = index.sync_with(|progress| {
        if progress.fraction() > 0.8 {
            most_done.notify_one();
        }
    });
    tokio::select! { biased; _ = most_done.notified() => {}, _ = sync => panic!("it was to be interrupted") }
    assert!(index.state().is_err());

    write(&group, "/meanwhile", 1).await;
    proxy.reset_counts();
    let index = Index::open(&file, &watched).await.unwrap();
    index.sync().await.unwrap();
    assert!(proxy.counts().of("eth_getLogs") < 45, "{:?}", proxy.counts());
    assert_eq!(events(&index), events(&synced(&group).await));
}

#[tokio::test]
async fn it_can_be_told_where_to_begin_and_says_when_that_is_too_late() {
    let (world, group) = group_of_version(1).await;
    let created = world.client.present().await.unwrap().block;
    group.add_members(&accounts(1)).await.unwrap();
    let strict = through(world.node.url(), move |method, params| match method {
        "eth_getLogs" if range_asked(params).0 < created => refusal(-32000, "those blocks are pruned"),
        _ => Then::Forward,
    });
    let index = Index::open(":memory:", &group.with_client(&strict.await)).await.unwrap();
    for late in [created + 1, created + 100] {
        let error = index.clone().begin_at(late).sync().await.unwrap_err().to_string();
        assert!(error.contains(&format!("block {late}")), "{error}");
        assert!(index.state().is_err());
    }
    index.clone().begin_at(created).sync().await.unwrap();
    assert_eq!(index.event_count().unwrap(), 3);
}

#[tokio::test]
async fn logs_that_a_lagging_node_left_out_are_found_in_the_same_sync() {
    let (world, group) = group_of_version(1).await;
    let alice = key(1).address();
    group.add_members(&[alice]).await.unwrap();
    let (proxy, watched) = behind_proxy(&world, &group, Behaviour::default()).await;
    // With nothing found at first, a search for the creation would go on to the chain's beginning.
    proxy.change(|behaviour| behaviour.lag_blocks = 2);
    proxy.next(Fault::Lag, "eth_getLogs", 1);
    let index = synced(&watched).await;
    for (times, rights) in [(1, READ), (2, 0), (4, READ)] {
        group.grant(&[alice], &path("/"), rights, NEVER).await.unwrap();
        proxy.next(Fault::Lag, "eth_getLogs", times);
        index.sync().await.unwrap();
        assert_eq!(events(&index), events(&synced(&group).await));
    }
    assert_eq!(proxy.counts().dealt(Fault::Lag), 8);
}

#[tokio::test]
async fn what_one_sync_missed_the_next_finds_however_much_later() {
    let ((world, group), directory) = (group_of_version(1).await, tempfile::tempdir().unwrap());
    let file = directory.path().join("index");
    Index::open(&file, &group).await.unwrap().sync().await.unwrap();
    write(&group, "/missed", 1).await;
    mine(&world, 3).await;
    let lagging = through(world.node.url(), |method, _| match method {
        "eth_getLogs" => Then::Answer(json!([])),
        _ => Then::Forward,
    });
    let index = Index::open(&file, &group.with_client(&lagging.await)).await.unwrap();
    index.sync().await.unwrap();
    assert_eq!(index.files().unwrap(), []);

    mine(&world, 1_000_000).await;
    let index = Index::open(&file, &group).await.unwrap();
    index.sync().await.unwrap();
    assert_eq!(index.files().unwrap().len(), 1);
}

#[tokio::test]
async fn old_logs_that_are_left_out_fail_where_the_contract_can_tell() {
    let (world, group) = group_of_version(1).await;
    let alice = key(1).address();
    let without = |event: fn(&mut Value)| {
        through(
            world.node.url(),
            move |method, _| if method == "eth_getLogs" { Then::Edit(event) } else { Then::Forward },
        )
    };
    group.add_members(&[alice]).await.unwrap();
    mine(&world, 1).await;
    let without_alice = without(|logs| logs.as_array_mut().unwrap().truncate(2)).await;
    let index = Index::open(":memory:", &group.with_client(&without_alice)).await.unwrap();
    assert!(index.sync().await.unwrap_err().to_string().contains("the contract has 2"));

    group.grant(&[alice], &path("/"), READ, NEVER).await.unwrap();
    group.grant(&[alice], &path("/"), 0, NEVER).await.unwrap();
    mine(&world, 1).await;
    let without_revocation = without(|logs| logs.as_array_mut().unwrap().truncate(4)).await;
    let index = Index::open(":memory:", &group.with_client(&without_revocation)).await.unwrap();
    assert!(matches!(index.explain(alice, &path("/")).await, Err(Error::IncompleteHistory { .. })));
    assert!(matches!(index.who_can(&path("/")).await, Err(Error::IncompleteHistory { .. })));
    assert!(index.state().is_err());
}
