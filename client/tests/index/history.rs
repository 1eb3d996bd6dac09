//! What the index tells of a small group's life.

use alloy::primitives::{Address, B256};
use roster_client::{
    Group, NEVER, Work,
    index::{Cause, Filter, Index, Standing},
    keys,
    rights::{READ, WRITE},
};

use crate::world::*;

struct Lab {
    world: World,
    group: Group,
    index: Index,
    alice: Address,
    guest: Address,
    /// Alice and her guest work after this time, and the owner before it.
    second_day: u64,
}

async fn lab() -> Lab {
    let (world, group) = World::with_group().await;
    let (as_alice, as_guest) = (funded(&world.client, 1).await, funded(&world.client, 2).await);
    let (as_alice, as_guest) = (group.with_client(&as_alice), group.with_client(&as_guest));
    let (alice, guest) = (key(1).address(), key(2).address());
    group.add_members(&[alice]).await.unwrap();
    group.grant(&[alice], &path("/docs"), READ | WRITE, NEVER).await.unwrap();
    as_alice.delegate(guest, &path("/docs"), READ | WRITE, NEVER).await.unwrap();
    write(&group, "/docs-private/a", 1).await;

    let second_day = world.now().await + DAY / 2;
    world.pass(DAY).await;
    for (file, content) in [("/docs/a", 1), ("/docs/a", 1), ("/docs/%_", 2), ("/docs/%_", 0)] {
        write(&as_alice, file, content).await;
    }
    write(&as_guest, "/docs/a", 3).await;
    as_guest.record(&Work::read(path("/docs/b"), B256::ZERO)).await.unwrap();
    Lab { index: synced(&group).await, world, group, alice, guest, second_day }
}

fn filter(set: impl FnOnce(&mut Filter)) -> Filter {
    let mut filter = Filter::default();
    set(&mut filter);
    filter
}

#[tokio::test]
async fn history_is_narrowed_by_member_folder_operation_and_time() {
    let Lab { index, alice, guest, second_day, .. } = lab().await;
    let count = |filter| index.history(&filter, None, 100).unwrap().events.len();
    assert_eq!(count(Filter::default()), 12);
    assert_eq!(count(filter(|f| f.member = Some(guest))), 3);
    assert_eq!(count(filter(|f| f.member = Some(alice))), 9);
    assert_eq!(count(filter(|f| f.folder = Some(path("/")))), 9);
    assert_eq!(count(filter(|f| f.folder = Some(path("/docs")))), 8);
    assert_eq!(count(filter(|f| f.folder = Some(path("/docs/%_")))), 2);
    assert_eq!(count(filter(|f| f.operation = Some(READ))), 1);
    assert_eq!(count(filter(|f| f.since = Some(second_day))), 6);
    assert_eq!(count(filter(|f| (f.until, f.operation) = (Some(second_day), Some(WRITE)))), 1);

    let newest = index.history(&Filter::default(), None, 7).unwrap();
    let oldest = index.history(&Filter::default(), newest.next, 5).unwrap();
    assert!(newest.events.iter().chain(&oldest.events).map(|event| event.id).eq((1..=12).rev()));
    assert_eq!(oldest.next, None);
}

#[tokio::test]
async fn guests_count_for_their_sponsor_and_unchanged_writes_earn_no_share() {
    let Lab { index, alice, guest, .. } = lab().await;
    let [first, second] = &index.contributions(&Filter::default()).unwrap()[..] else {
        panic!("two members worked")
    };
    let (all, guests) = (first.tally, first.guests[0].tally);
    assert_eq!(
        (first.member, all.writes, all.reads, all.files, all.changes, first.share),
        (alice, 5, 1, 3, 4, 0.8)
    );
    assert_eq!((first.guests[0].account, guests.writes, guests.reads, guests.files), (guest, 1, 1, 2));
    assert_eq!((second.member, second.share), (keys::DEV_ACCOUNT, 0.2));
    assert_eq!(
        index.contributions(&filter(|f| f.member = Some(alice))).unwrap(),
        std::slice::from_ref(first)
    );
    assert_eq!(index.activity(&Filter::default()).unwrap().iter().map(|day| day.writes).sum::<u64>(), 6);
}

#[tokio::test]
async fn files_are_the_last_writes_without_the_deleted() {
    let Lab { index, guest, .. } = lab().await;
    let files = index.files().unwrap();
    let listed: Vec<_> =
        files.iter().map(|file| (file.path.as_str(), file.versions, file.current.hash[0])).collect();
    assert_eq!(listed, [("/docs-private/a", 1, 1), ("/docs/a", 3, 3)]);
    assert_eq!(files[1].current.actor, guest);
    assert!(index.versions(&path("/docs/%_")).unwrap().iter().map(|version| version.hash[0]).eq([0, 2]));
}

#[tokio::test]
async fn an_explanation_says_what_ended_and_when() {
    let Lab { world, group, index, alice, guest, .. } = lab().await;
    let explain = async |account| index.explain(account, &path("/docs/a")).await.unwrap();
    let causes =
        async |account| explain(account).await.lapses.iter().map(|lapse| lapse.end.cause).collect::<Vec<_>>();
    assert_eq!(explain(guest).await.access.sponsor, Some(alice));

    let expires_at = world.now().await + DAY;
    group.grant(&[alice], &path("/docs"), READ, expires_at).await.unwrap();
    assert_eq!(causes(guest).await, [Cause::Replaced]);
    world.pass(2 * DAY).await;
    assert_eq!(causes(alice).await, [Cause::Expired, Cause::Replaced]);
    assert_eq!(explain(alice).await.lapses[0].end.ended_at, expires_at);

    group.remove_members(&[alice]).await.unwrap();
    assert!(
        matches!(explain(alice).await.standing, Standing::FormerMember { ended_at } if ended_at > expires_at)
    );
    assert!(
        matches!(explain(guest).await.standing, Standing::FormerGuest { end, .. } if end.cause == Cause::MembershipEnded)
    );
    assert_eq!(explain(key(9).address()).await.standing, Standing::Stranger);
}
