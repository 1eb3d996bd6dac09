//! Checks at a time after the last block, whatever the provider makes of block overrides.

use roster_client::{
    Change, Client, EVERYONE, Group, GroupType, NEVER,
    rights::{READ, WRITE},
};

use roster_proxy::{Behaviour, Fault, Proxy};

use crate::{
    provider::{Then, refusal, through},
    world::*,
};

/// The group through a provider that ignores overrides, and through one that refuses them.
pub(crate) async fn through_poor_providers(world: &World, group: &Group) -> [Group; 2] {
    let ignoring = through(world.node.url(), |_, params| {
        params.as_array_mut().unwrap().truncate(2);
        Then::Forward
    });
    let refusing = through(world.node.url(), |_, params| match params.get(2) {
        Some(_) => refusal(-32602, "too many arguments, want at most 2"),
        None => Then::Forward,
    });
    [group.with_client(&ignoring.await), group.with_client(&refusing.await)]
}

#[tokio::test]
async fn a_grant_ends_on_its_very_second_through_every_provider() {
    let (world, group) = World::with_group().await;
    let (alice, guest, expires_at) =
        (funded(&world.client, 1).await, key(2).address(), world.now().await + DAY);
    let sponsor = alice.address().unwrap();
    group.add_members(&[sponsor]).await.unwrap();
    group.grant(&[sponsor], &path("/"), READ, NEVER).await.unwrap();
    group.grant(&[sponsor], &path("/docs"), WRITE, expires_at).await.unwrap();
    group
        .with_client(&alice)
        .delegate(guest, &path("/docs/q3"), READ | WRITE, expires_at + 10)
        .await
        .unwrap();

    let now = world.client.present().await.unwrap();
    let [ignoring, refusing] = through_poor_providers(&world, &group).await;
    for group in [group, ignoring, refusing] {
        for (time, expected) in [(expires_at - 1, [3, 3]), (expires_at, [1, 1]), (expires_at + 10, [1, 0])] {
            let held = async |account| {
                group.rights_at(now.later_by(time - now.time), account, &path("/docs/q3/a")).await
            };
            assert_eq!([held(sponsor).await.unwrap(), held(guest).await.unwrap()], expected);
        }
    }
}

#[tokio::test]
async fn a_provider_with_overrides_is_asked_once() {
    let (world, group) = World::with_group().await;
    let mut calls = 0;
    let once = through(world.node.url(), move |method, _| {
        calls += u32::from(method == "eth_call");
        if calls > 1 { Then::Status(500) } else { Then::Forward }
    });
    let tomorrow = world.client.present().await.unwrap().later_by(DAY);
    let held =
        group.with_client(&once.await).rights_at(tomorrow, world.client.address().unwrap(), &path("/")).await;
    assert_eq!(held.unwrap(), u32::MAX);
}

#[tokio::test]
async fn an_expired_program_gives_an_error_and_not_an_answer() {
    let (world, group) = World::with_group().await;
    let in_two_years = world.client.present().await.unwrap().later_by(730 * DAY);
    let error = group.rights_at(in_two_years, world.client.address().unwrap(), &path("/")).await.unwrap_err();
    assert!(error.to_string().contains("roster doctor"), "{error}");
}

#[tokio::test]
async fn what_has_lapsed_is_the_same_through_every_provider_in_every_type_of_group() {
    let world = World::new().await;
    let (owner, [ada, bob, browser]) =
        (world.client.address().unwrap(), [1, 2, 3].map(|number| key(number).address()));
    let start = world.now().await + DAY;
    let to_team = |team, folder, rights, end| Change::GrantTeam {
        team,
        path: path(folder),
        rights,
        expires_at: start + end,
    };
    let to_all =
        |folder, rights, end| Change::GrantShared { path: path(folder), rights, expires_at: start + end };
    let by_type = [
        (GroupType::Public, vec![]),
        (GroupType::Anonymous, vec![to_all("/", 3, 1), to_all("/a", 6, 2)]),
        (
            GroupType::OwnerDefined,
            vec![
                Change::CreateTeam { team: 1, name: "A".to_owned() },
                Change::AddToTeam { team: 1, accounts: vec![ada, owner] },
                to_team(1, "/a", 7, 2),
                to_team(EVERYONE, "/", 9, 3),
                Change::Grant {
                    members: vec![ada, owner],
                    path: path("/a/b"),
                    rights: 18,
                    expires_at: start + 1,
                },
            ],
        ),
    ];
    for (group_type, grants) in by_type {
        let group = world.group(group_type).await;
        let sign_in = Change::SignIn { key: browser, path: path("/a"), rights: 3, expires_at: start + 2 };
        let basics = [Change::AddMembers(vec![ada, bob]), Change::SetSignInLimit(2 * DAY as u32), sign_in];
        group.apply(&[&basics[..], &grants].concat()).await.unwrap();

        let (now, [ignoring, _]) =
            (world.client.present().await.unwrap(), through_poor_providers(&world, &group).await);
        let mut answers = std::collections::BTreeSet::new();
        for (account, time) in
            [owner, ada, bob, browser].into_iter().flat_map(|it| (0..4).map(move |time| (it, time)))
        {
            let (at, file) = (now.later_by(start + time - now.time), path("/a/b"));
            let by_contract = group.rights_at(at, account, &file).await.unwrap();
            assert_eq!(
                ignoring.rights_at(at, account, &file).await.unwrap(),
                by_contract,
                "{group_type:?} {account} {time}"
            );
            answers.insert(by_contract);
        }
        assert!(answers.len() >= 3);
    }
}

#[tokio::test]
async fn a_provider_that_stops_honouring_overrides_gives_no_yes() {
    let (world, group) = World::with_group().await;
    let (ada, expires_at) = (key(1).address(), world.now().await + DAY);
    group.add_members(&[ada]).await.unwrap();
    group.grant(&[ada], &path("/"), READ, expires_at).await.unwrap();
    let (proxy, group) = crate::stand_ins::proxied(&world, &group, Behaviour::default()).await;
    let later = world.client.present().await.unwrap().later_by(DAY);
    for fault in [Fault::IgnoreOverrides, Fault::RefuseOverrides] {
        proxy.set(Behaviour::default());
        assert_eq!(group.rights_at(later, ada, &path("/a")).await.unwrap(), 0);
        proxy.set(Behaviour::default().always(fault));
        assert_eq!(group.rights_at(later, ada, &path("/a")).await.unwrap(), 0);
        assert!(proxy.counts().dealt(fault) > 0);
    }
}

#[tokio::test]
async fn on_a_busy_chain_a_block_that_is_seconds_old_is_the_present() {
    let (world, group) = World::with_group().await;
    // The chain's time is now ahead of ours, so the block's age is what we make it.
    world.pass(DAY).await;
    let behaviour =
        Behaviour { chain_id: Some(42_161), ..Behaviour::default().always(Fault::IgnoreOverrides) };
    let proxy = Proxy::start(&world.node.url(), behaviour).unwrap();
    let (group, owner) =
        (group.with_client(&Client::connect(&proxy.url()).await.unwrap()), world.client.address().unwrap());
    let now = group.client().present().await.unwrap();
    for (age, is_one_request) in [(5, true), (6, false)] {
        proxy.reset_counts();
        assert_eq!(group.rights_at(now.later_by(age), owner, &path("/a")).await.unwrap(), u32::MAX);
        assert_eq!(proxy.counts().requests == 1, is_one_request);
    }
}
