//! The index of a group of either version through limits, faults, reorgs and resets.

use roster_client::{Error, Group, NEVER, index::Index, rights::READ};
use serde_json::{Value, json};

use crate::{
    provider::{Then, refusal, through},
    support::*,
    world::*,
};

/// A group with 302 events, ten to a block.
async fn busy_group(version: u32) -> (World, Group) {
    let (world, group) = group_of_version(version).await;
    for batch in accounts(300).chunks(10) {
        group.add_members(batch).await.unwrap();
        world.rpc("evm_increaseTime", json!([60])).await;
    }
    (world, group)
}

fn blocks_asked(params: &Value) -> u64 {
    let (first, last) = range_asked(params);
    last + 1 - first
}

async fn assert_same_through(version: u32, rule: impl FnMut(&str, &mut Value) -> Then + Send + 'static) {
    let (world, group) = busy_group(version).await;
    let through_provider = synced(&group.with_client(&through(world.node.url(), rule).await)).await;
    assert_eq!(events(&through_provider).len(), 302);
    assert_eq!(events(&through_provider), events(&synced(&group).await));
}

async fn a_refused_range_is_shrunk_however_the_refusal_is_worded(version: u32) {
    assert_same_through(version, |method, params| {
        match (method == "eth_getLogs").then(|| blocks_asked(params)) {
            Some(20..) => Then::Status(504),
            Some(10..) => Then::Status(413),
            Some(4..) => refusal(-32005, "query returned more than 10000 results"),
            _ => Then::Forward,
        }
    })
    .await;
}

async fn a_provider_that_cuts_answers_short_in_silence_loses_nothing(version: u32) {
    assert_same_through(version, |method, _| match method {
        "eth_getLogs" => Then::Edit(|logs| logs.as_array_mut().unwrap().truncate(105)),
        _ => Then::Forward,
    })
    .await;
}

async fn a_silent_cap_inside_one_block_keeps_no_revoked_grant(version: u32) {
    let (world, group) = group_of_version(version).await;
    group.add_members(&accounts(150)).await.unwrap();
    for rights in [READ, 0] {
        group.grant(&accounts(150), &path("/"), rights, NEVER).await.unwrap();
    }
    let capping = through(world.node.url(), |method, _| match method {
        "eth_getLogs" => Then::Edit(|logs| logs.as_array_mut().unwrap().truncate(100)),
        _ => Then::Forward,
    });
    assert_eq!(events(&synced(&group.with_client(&capping.await)).await), events(&synced(&group).await));
}

async fn logs_without_times_get_them_from_their_blocks_with_or_without_batches(version: u32) {
    for takes_batches in [true, false] {
        assert_same_through(version, move |method, _| match method {
            "eth_getLogs" => Then::Edit(|logs| {
                logs.as_array_mut().unwrap().iter_mut().for_each(|log| log["blockTimestamp"] = json!("0x0"))
            }),
            "batch" if !takes_batches => refusal(-32600, "batches are for paying customers"),
            _ => Then::Forward,
        })
        .await;
    }
}

async fn a_later_sync_reads_only_the_new_blocks(version: u32) {
    let ((world, group), directory) = (busy_group(version).await, tempfile::tempdir().unwrap());
    let file = directory.path().join("index");
    Index::open(&file, &group).await.unwrap().sync().await.unwrap();
    write(&group, "/new", 1).await;
    let strict = through(world.node.url(), move |method, params| {
        assert!(method != "eth_getLogs" || blocks_asked(params) <= if version == 1 { 33 } else { 1 });
        Then::Forward
    });
    let index = Index::open(&file, &group.with_client(&strict.await)).await.unwrap();
    index.sync().await.unwrap();
    assert_eq!(index.event_count().unwrap(), 303);
}

async fn a_reorg_takes_back_members_files_and_cursors(version: u32) {
    let (world, group) = group_of_version(version).await;
    let index = synced(&group).await;
    let fork = world.rpc("evm_snapshot", json!([])).await;
    group.add_members(&accounts(1)).await.unwrap();
    write(&group, "/lost", 1).await;
    index.sync().await.unwrap();
    let lost_revision = index.revision().unwrap();
    assert!(index.state().unwrap().is_member(accounts(1)[0]));

    world.rpc("evm_revert", json!([fork])).await;
    group.add_members(&[key(1).address()]).await.unwrap();
    write(&group, "/kept", 1).await;
    index.sync().await.unwrap();
    assert!(!index.state().unwrap().is_member(accounts(1)[0]));
    assert!(index.files().unwrap().iter().map(|file| &file.path).eq(["/kept"]));
    assert_ne!(index.revision().unwrap(), lost_revision);
    assert_eq!(index.events_after(lost_revision, 10).unwrap(), None);
}

async fn a_reorg_in_the_middle_of_a_page_is_noticed(version: u32) {
    let (world, group) = group_of_version(version).await;
    let fork = world.rpc("evm_snapshot", json!([])).await;
    write(&group, "/lost", 1).await;
    let (mut fork, mut has_page, url) = (Some(fork), false, world.node.url());
    // Once the page's logs are out, their last block is replaced by an empty one.
    let reorganising = through(world.node.url(), move |method, params| {
        if let Some(fork) = fork.take_if(|_| has_page) {
            let reorg = async {
                let client = connect(&url).await;
                client.request::<Value>("evm_revert", json!([fork])).await.unwrap();
                client.request::<Value>("evm_mine", json!([])).await.unwrap();
            };
            std::thread::scope(|scope| {
                drop(scope.spawn(|| tokio::runtime::Runtime::new().unwrap().block_on(reorg)))
            });
        }
        has_page |= method == "eth_getLogs" && params[0]["topics"] == json!([]);
        Then::Forward
    });
    let index = synced(&group.with_client(&reorganising.await)).await;
    assert_eq!((index.event_count().unwrap(), index.files().unwrap()), (2, vec![]));
}

async fn a_reset_dev_chain_with_the_same_addresses_is_indexed_afresh(version: u32) {
    let directory = tempfile::tempdir().unwrap();
    let mut addresses = Vec::new();
    for file in ["/before", "/after"] {
        let (_world, group) = group_of_version(version).await;
        write(&group, file, 1).await;
        let index = Index::open(Index::path_in(directory.path(), &group), &group).await.unwrap();
        index.sync().await.unwrap();
        assert!(index.files().unwrap().iter().map(|file| &file.path).eq([file]));
        addresses.push(group.address());
    }
    assert_eq!(addresses[0], addresses[1]);
}

async fn several_openers_of_one_file_store_each_event_once(version: u32) {
    let ((_world, group), directory) = (busy_group(version).await, tempfile::tempdir().unwrap());
    let count = async || {
        let index = Index::open(directory.path().join("index"), &group).await.unwrap();
        index.sync().await.unwrap();
        index.event_count().unwrap()
    };
    assert_eq!(tokio::join!(count(), count(), count()), (302, 302, 302));
}

async fn a_newer_or_foreign_index_is_refused(version: u32) {
    let ((world, group), directory) = (group_of_version(version).await, tempfile::tempdir().unwrap());
    let file = directory.path().join("index");
    Index::open(&file, &group).await.unwrap();
    let other = world.group(roster_client::GroupType::Public).await;
    assert!(Index::open(&file, &other).await.unwrap_err().to_string().contains("it is the index of"));
    rusqlite::Connection::open(&file).unwrap().pragma_update(None, "user_version", 3).unwrap();
    assert!(matches!(Index::open(&file, &group).await, Err(Error::NewerFormat { found: 3, .. })));
}

macro_rules! for_both_versions {
    ($($test:ident,)*) => {
        mod version_1 {
            $(#[tokio::test] async fn $test() { super::$test(1).await })*
        }
        mod version_2 {
            $(#[tokio::test] async fn $test() { super::$test(2).await })*
        }
    };
}

for_both_versions! {
    a_refused_range_is_shrunk_however_the_refusal_is_worded,
    a_provider_that_cuts_answers_short_in_silence_loses_nothing,
    a_silent_cap_inside_one_block_keeps_no_revoked_grant,
    logs_without_times_get_them_from_their_blocks_with_or_without_batches,
    a_later_sync_reads_only_the_new_blocks,
    a_reorg_takes_back_members_files_and_cursors,
    a_reorg_in_the_middle_of_a_page_is_noticed,
    a_reset_dev_chain_with_the_same_addresses_is_indexed_afresh,
    several_openers_of_one_file_store_each_event_once,
    a_newer_or_foreign_index_is_refused,
}
