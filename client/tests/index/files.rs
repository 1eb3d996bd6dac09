//! Files that are moved, seen and deleted, and people with several keys.

use alloy::primitives::{Address, B256};
use roster_client::{
    ANY_CONTENT, Change, Group, NEVER, Work,
    index::{self, Filter, Index, Reason, Standing},
    keys::DEV_ACCOUNT,
    rights::{READ, WRITE},
};

use crate::{support::events, world::*};

fn content(number: u8) -> B256 {
    B256::repeat_byte(number)
}

fn moving(from: &str, to: &str, number: u8) -> [Change; 3] {
    [
        Work::read(path(from), content(number)),
        Work::write(path(to), content(number), ANY_CONTENT),
        Work::write(path(from), B256::ZERO, ANY_CONTENT),
    ]
    .map(Change::Record)
}

/// The group with the owner's client, then as two members who may read and write everything.
async fn team() -> (World, Group, Group, Group) {
    let (world, group) = World::with_group().await;
    let (alice, bob) = (funded(&world.client, 1).await, funded(&world.client, 2).await);
    let members = [key(1).address(), key(2).address()];
    group.add_members(&members).await.unwrap();
    group.grant(&members, &path("/"), READ | WRITE, NEVER).await.unwrap();
    let (alice, bob) = (group.with_client(&alice), group.with_client(&bob));
    (world, group, alice, bob)
}

fn listed(index: &Index) -> Vec<(String, u64, u8, Address)> {
    let files = index.files().unwrap();
    for file in &files {
        assert_eq!(index.file(&path(&file.path)).unwrap().as_ref(), Some(file));
    }
    files
        .into_iter()
        .map(|file| (file.path, file.versions, file.current.hash[0], file.current.member))
        .collect()
}

#[tokio::test]
async fn a_moved_file_keeps_its_versions_and_is_nobodys_change() {
    let (_world, group, alice, bob) = team().await;
    write(&alice, "/old/plan", 1).await;
    write(&alice, "/old/plan", 2).await;
    let index = synced(&group).await;
    bob.apply(&[moving("/old/plan", "/b", 2), moving("/b", "/new/plan", 2)].concat()).await.unwrap();
    index.sync().await.unwrap();
    assert_eq!(index.moved_to(&path("/old/plan")).unwrap().as_deref(), Some("/new/plan"));
    assert_eq!(index.lineage(&path("/old/plan")).unwrap(), []);
    assert!(index.deleted_files().unwrap().is_empty() && !index.has_files_under(&path("/old")).unwrap());
    assert!(["/", "/new"].iter().all(|folder| index.has_files_under(&path(folder)).unwrap()));
    assert!(["/ne", "/new/plan"].iter().all(|folder| !index.has_files_under(&path(folder)).unwrap()));
    assert!(
        index.contributions(&Filter::default()).unwrap().iter().map(|row| row.member).eq([key(1).address()])
    );
    assert!(index.events_after(index.revision().unwrap(), 1).unwrap().is_some());

    write(&group, "/old/plan", 3).await;
    index.sync().await.unwrap();
    assert_eq!(events(&index), events(&synced(&group).await));
    assert_eq!(
        listed(&index),
        [("/new/plan".into(), 2, 2, key(1).address()), ("/old/plan".into(), 1, 3, DEV_ACCOUNT)]
    );
    let lineage = index.lineage(&path("/new/plan")).unwrap();
    let places: Vec<_> = lineage
        .iter()
        .map(|write| (write.path.as_str(), write.hash[0], write.moved_from.as_deref()))
        .collect();
    assert_eq!(
        places,
        [
            ("/new/plan", 2, Some("/b")),
            ("/b", 2, Some("/old/plan")),
            ("/old/plan", 2, None),
            ("/old/plan", 1, None)
        ]
    );
    let was_moved =
        [1, 2, 3].map(|number| index.was_moved_away(&path("/old/plan"), content(number)).unwrap());
    assert_eq!(was_moved, [true, true, false]);

    let mut in_old = Filter::default();
    in_old.folder = Some(path("/old"));
    let history = index.history(&in_old, None, 10).unwrap().events;
    assert_eq!(history.len(), 4);
    assert!(
        matches!(&history[1].change, index::Change::Moved { from, path, .. } if from == "/old/plan" && path == "/b")
    );
    assert_eq!(history[1].by, Some(key(2).address()));
}

#[tokio::test]
async fn what_only_resembles_a_move_carries_nothing_along() {
    let (_world, group, alice, bob) = team().await;
    for file in ["/a", "/b", "/c"] {
        write(&alice, file, 1).await;
    }
    bob.apply(&moving("/a", "/without-the-read", 1)[1..]).await.unwrap();
    bob.apply(&moving("/b", "/of-other-content", 9)).await.unwrap();
    for change in moving("/c", "/in-three-transactions", 1) {
        bob.apply(&[change]).await.unwrap();
    }
    let index = synced(&group).await;
    assert_eq!(listed(&index).len(), 3);
    assert!(
        listed(&index).iter().all(|&(_, versions, _, author)| (versions, author) == (1, key(2).address()))
    );
    assert_eq!(index.deleted_files().unwrap().len(), 3);
    assert_eq!(index.contributions(&Filter::default()).unwrap()[0].tally.changes, 6);
}

#[tokio::test]
async fn files_can_swap_places_and_a_deleted_one_knows_its_last_version() {
    let (_world, group, alice, bob) = team().await;
    write(&alice, "/a", 1).await;
    write(&bob, "/b", 2).await;
    write(&bob, "/b", 3).await;
    group
        .apply(&[moving("/a", "/t", 1), moving("/b", "/a", 3), moving("/t", "/b", 1)].concat())
        .await
        .unwrap();
    let index = synced(&group).await;
    assert_eq!(
        listed(&index),
        [("/a".into(), 2, 3, key(2).address()), ("/b".into(), 1, 1, key(1).address())]
    );

    write(&alice, "/a", 0).await;
    write(&bob, "/a", 0).await;
    index.sync().await.unwrap();
    let [deleted] = &index.deleted_files().unwrap()[..] else { panic!("one file was deleted") };
    assert_eq!((deleted.path.as_str(), deleted.deletion.member), ("/a", key(1).address()));
    assert_eq!((deleted.last.path.as_str(), deleted.last.hash), ("/b", content(3)));
}

#[tokio::test]
async fn the_last_version_seen_follows_the_person_and_the_file() {
    let (world, group, alice, bob) = team().await;
    let (as_key, as_guest) = (funded(&world.client, 3).await, funded(&world.client, 4).await);
    group.set_sign_in_limit(DAY as u32).await.unwrap();
    alice.sign_in(key(3).address(), &path("/"), READ, world.now().await + DAY / 2).await.unwrap();
    alice.delegate(key(4).address(), &path("/"), READ, NEVER).await.unwrap();
    let index = synced(&group).await;
    let seen = async |number, file| {
        index.sync().await.unwrap();
        index.last_seen(&[key(number).address()], &path(file)).unwrap().map(|hash| hash[0])
    };

    write(&bob, "/a", 1).await;
    assert_eq!((seen(1, "/a").await, seen(2, "/a").await), (None, Some(1)));
    group.with_client(&as_key).record(&Work::read(path("/a"), content(1))).await.unwrap();
    write(&bob, "/a", 2).await;
    group.with_client(&as_guest).record(&Work::read(path("/a"), content(2))).await.unwrap();
    assert_eq!((seen(1, "/a").await, seen(4, "/a").await), (Some(1), Some(2)));

    alice.apply(&moving("/a", "/b", 2)).await.unwrap();
    assert_eq!((seen(1, "/b").await, seen(4, "/b").await, seen(1, "/a").await), (Some(1), Some(2), None));
    write(&alice, "/a", 7).await;
    assert_eq!((seen(1, "/a").await, seen(1, "/b").await), (Some(7), Some(1)));
}

#[tokio::test]
async fn a_signed_in_keys_work_is_its_members_own() {
    let (world, group, alice, _) = team().await;
    let (member, temporary) = (key(1).address(), key(3).address());
    let as_temporary = group.with_client(&funded(&world.client, 3).await);
    group.set_sign_in_limit(DAY as u32).await.unwrap();
    alice.sign_in(temporary, &path("/"), READ | WRITE, world.now().await + DAY / 2).await.unwrap();
    let index = synced(&group).await;
    let explanation = index.explain(temporary, &path("/a")).await.unwrap();
    assert!(matches!(explanation.standing, Standing::SignedIn { member: whose, .. } if whose == member));
    assert!(matches!(explanation.access.reasons[..], [Reason::SignIn(_), Reason::Grant(_)]));
    let (state, now) = (index.state().unwrap(), world.now().await);
    assert_eq!((state.guests(now).len(), state.sign_ins(now)[0].key), (0, temporary));

    write(&as_temporary, "/a", 1).await;
    write(&as_temporary, "/a", 2).await;
    // The same address as a guest is a guest from then on.
    alice.delegate(temporary, &path("/"), WRITE, NEVER).await.unwrap();
    write(&as_temporary, "/a", 3).await;
    index.sync().await.unwrap();
    assert_eq!(events(&index), events(&synced(&group).await));
    assert!(
        index.versions(&path("/a")).unwrap().iter().map(|version| version.signed_in).eq([false, true, true])
    );
    let [row] = &index.contributions(&Filter::default()).unwrap()[..] else { panic!("one member worked") };
    assert_eq!(
        (row.member, row.tally.changes, row.signed_in.changes, row.guests[0].tally.changes),
        (member, 3, 2, 1)
    );
}

#[tokio::test]
async fn an_old_and_a_new_key_are_one_person() {
    let (_world, group, alice, bob) = team().await;
    let (old, new) = (key(1).address(), key(2).address());
    write(&alice, "/a", 1).await;
    write(&bob, "/a", 2).await;
    write(&group, "/b", 1).await;
    let (index, between) = (synced(&group).await, key(9).address());
    for aliases in [vec![(old, new)], vec![(old, between), (between, new)], vec![(old, new), (new, old)]] {
        let mut filter = Filter::default();
        filter.aliases = aliases.into_iter().collect();
        let rows = index.contributions(&filter).unwrap();
        assert_eq!((rows.len(), rows[0].tally.changes, rows[0].tally.files), (2, 2, 1));
        assert!(rows[0].member == new || filter.aliases.contains_key(&new));
        (filter.member, filter.operation) = (Some(old), Some(WRITE));
        assert_eq!(index.history(&filter, None, 9).unwrap().events.len(), 2);
        assert_eq!(index.contributions(&filter).unwrap(), rows[..1]);
        assert!(index.activity(&filter).unwrap().iter().all(|day| day.member == rows[0].member));
    }
}
