//! Groups of both versions behind a provider that lags, limits, repeats and fails. `ROSTER_PROXY_SEEDS` runs more seeds.

use rand::{Rng, SeedableRng, rngs::StdRng};
use roster_client::{
    NEVER,
    index::{Filter, Index},
    rights::READ,
    sheet::{self, ReadOptions, Sheet},
};
use roster_proxy::{Behaviour, Fault, seeds};

use crate::{support::*, world::*};

#[tokio::test]
async fn repeated_and_removed_logs_do_not_count() {
    for version in [1, 2] {
        let (world, group) = group_of_version(version).await;
        group.grant(&[world.client.address().unwrap()], &path("/"), READ, NEVER).await.unwrap();
        write(&group, "/a", 1).await;
        let noisy = Behaviour::default().always(Fault::RepeatLog).always(Fault::RemovedLog);
        let (proxy, watched) = behind_proxy(&world, &group, noisy).await;
        let index = synced(&watched).await;
        assert!(proxy.counts().dealt(Fault::RepeatLog) > 0 && proxy.counts().dealt(Fault::RemovedLog) > 0);
        assert_eq!(events(&index), events(&synced(&group).await));
        assert_eq!(index.contributions(&Filter::default()).unwrap()[0].tally.writes, 1);
    }
}

#[tokio::test]
async fn an_import_of_none_revokes_though_the_logs_lagged_once() {
    for version in [1, 2] {
        let (world, group) = group_of_version(version).await;
        let alice = key(1).address();
        group.add_members(&[alice]).await.unwrap();
        let (proxy, watched) = behind_proxy(&world, &group, Behaviour::default()).await;
        let index = synced(&watched).await;
        group.grant(&[alice], &path("/pay"), READ, NEVER).await.unwrap();
        proxy.next(Fault::Lag, "eth_getLogs", 1);
        let now = index.sync().await.unwrap().time;
        let sheet = Sheet::read(format!("{alice},/pay,none").as_bytes(), &ReadOptions::default()).unwrap();
        sheet.plan(&index.state().unwrap(), now).unwrap().apply(&watched, drop).await.unwrap();
        assert_eq!(
            (proxy.counts().dealt(Fault::Lag), group.rights_of(alice, &path("/pay")).await.unwrap()),
            (1, 0)
        );
    }
}

/// Others change the group while an index follows it, and then its owner imports a file through the same provider.
async fn follow_and_import(version: u32, seed: u64) {
    let ((world, group), mut rng) = (group_of_version(version).await, StdRng::seed_from_u64(seed));
    // Only a trail shows that a single log is gone.
    let behaviour = Behaviour::hosted(seed).with(Fault::DropLog, if version == 2 { 0.2 } else { 0.0 });
    let (proxy, watched) = behind_proxy(&world, &group, behaviour).await;
    let (index, people) = (Index::open(":memory:", &watched).await.unwrap(), accounts(6));
    for _ in 0..4 {
        for _ in 0..rng.random_range(1..4) {
            mine(&world, rng.random_range(1..20)).await;
            let some = &people[..rng.random_range(1..=6)];
            match rng.random_range(0..4) {
                0 => drop(group.remove_members(some).await.unwrap()),
                1 => write(&group, "/a", rng.random_range(0..3)).await,
                _ => {
                    group.add_members(some).await.unwrap();
                    group.grant(some, &path("/docs"), rng.random_range(0..4), NEVER).await.unwrap();
                }
            }
        }
        // A lagging node may end the history early, and the moment says where.
        let now = index.sync().await.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let mut expected = events(&synced(&group).await);
        expected.retain(|event| event.block <= now.block);
        assert_eq!(events(&index), expected, "seed {seed}");
    }

    proxy.catch_up();
    let team = if version == 2 { "Design" } else { "" };
    let file = format!(
        "address,path,rights,in team\n{},/docs,read,{team}\n{},/new,write,",
        people[0],
        key(1).address()
    );
    let sheet = Sheet::read(file.as_bytes(), &ReadOptions::default()).unwrap();
    let plan = async |index: &Index| {
        let now = index.sync().await.unwrap_or_else(|error| panic!("seed {seed}: {error}")).time;
        (
            sheet.plan_pruning(&index.state().unwrap(), now).unwrap(),
            sheet::export(&index.state().unwrap(), now),
        )
    };
    let (first, direct) = (plan(&index).await, synced(&group).await);
    assert_eq!(first, plan(&direct).await, "seed {seed}");
    first.0.apply(&watched, drop).await.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    let after = plan(&index).await;
    assert_eq!(after.0.transactions(), 0, "seed {seed}");
    assert_eq!(after, plan(&direct).await, "seed {seed}");
}

#[tokio::test]
async fn a_version_2_group_is_as_on_a_perfect_node() {
    for seed in seeds(3) {
        follow_and_import(2, seed).await;
    }
}

#[tokio::test]
async fn a_version_1_group_is_as_on_a_perfect_node() {
    for seed in seeds(2) {
        follow_and_import(1, seed).await;
    }
}
