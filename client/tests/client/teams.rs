//! Teams, admins, sign-ins, authority and the trail.

use alloy::primitives::{Address, B256, Selector, U256};
use roster_client::{
    Change, EVERYONE, GroupType, NEVER, Resource, Team,
    rights::{CALL, READ, WRITE},
};
use roster_contracts::interface::IRosterErrors::*;
use serde_json::json;

use crate::{present::through_poor_providers, stand_ins::managed_contract, world::*};

#[tokio::test]
async fn a_lead_changes_a_team_and_the_team_carries_its_grant() {
    let (world, group) = World::with_group().await;
    let (lead, [ada, bob]) = (funded(&world.client, 1).await, [key(1).address(), key(2).address()]);
    group.add_members(&[ada, bob]).await.unwrap();
    let (leads, _) = group.create_team("Leads").await.unwrap();
    let (editors, _) = group.create_team("Editors").await.unwrap();
    group.update_team(editors.number, "Writers", leads.number).await.unwrap();
    group.add_to_team(leads.number, &[ada]).await.unwrap();
    group.grant_team(editors.number, &path("/docs"), WRITE, NEVER).await.unwrap();
    group.grant_team(EVERYONE, &path("/"), READ, NEVER).await.unwrap();
    assert_eq!(group.teams().await.unwrap(), [Team::new(1, "Leads", 0), Team::new(2, "Writers", 1)]);
    assert_eq!(group.team_grant_of(2, &path("/docs")).await.unwrap(), (WRITE, NEVER));

    let as_lead = group.with_client(&lead);
    as_lead.add_to_team(2, &[bob]).await.unwrap();
    assert_eq!(
        (group.team_members(2).await.unwrap(), group.teams_of(bob).await.unwrap()),
        (vec![bob], vec![2])
    );
    assert_eq!(group.rights_of(bob, &path("/docs/a")).await.unwrap(), READ | WRITE);
    as_lead.remove_from_team(2, &[bob]).await.unwrap();
    assert_eq!(group.rights_of(bob, &path("/docs/a")).await.unwrap(), READ);
    assert!(as_lead.add_to_team(1, &[bob]).await.unwrap_err().refusal::<NotOwner>().is_some());
}

#[tokio::test]
async fn a_name_means_one_team_or_is_refused() {
    let (_world, group) = World::with_group().await;
    let create = |team, name: &str| Change::CreateTeam { team, name: name.to_owned() };
    group.apply(&[create(1, "Ops"), create(2, "Ops"), create(3, "Caf\u{e9}"), create(4, "2")]).await.unwrap();
    let meant =
        [("#2", 2), ("team:#1", 1), ("cafe\u{301}", 3), ("3", 3), ("2", 4), ("Everyone", 0), ("#0", 0)];
    for (typed, number) in meant {
        assert_eq!(group.team_named(typed).await.unwrap().number, number, "{typed}");
    }
    for (typed, problem) in
        [("Ops", "several teams"), ("Sales", "which has Ops, Ops"), ("#9", "not a team"), ("", "missing")]
    {
        let error = group.team_named(typed).await.unwrap_err();
        assert!(error.to_string().contains(problem), "{error}");
    }
    for name in ["ops", "CAF\u{c9}", "everyone", "#1", "#9", "3"] {
        assert_eq!(group.create_team(name).await.unwrap_err().code(), "bad_input", "{name}");
    }

    group.update_team(1, "everyone", 0).await.unwrap();
    assert!(group.team_named("everyone").await.unwrap_err().to_string().contains("write #1"));
}

#[tokio::test]
async fn each_new_refusal_reads_as_a_sentence() {
    let (world, group) = World::with_group().await;
    let (owner, [ada, bob]) = (world.client.address().unwrap(), [key(1).address(), key(2).address()]);
    let admins = [ada, bob].map(|account| Change::SetAdmin { account, admin: true });
    group.apply(&[&[Change::AddMembers(vec![ada, bob])][..], &admins].concat()).await.unwrap();
    assert_eq!(group.admins().await.unwrap(), [ada, bob]);
    assert!(group.is_admin(owner).await.unwrap() && !group.is_admin(Address::ZERO).await.unwrap());

    let expires_at = world.now().await + DAY;
    let sign_in = Change::SignIn { key: key(3).address(), path: path("/"), rights: READ, expires_at };
    let create = |team| Change::CreateTeam { team, name: "A".to_owned() };
    let cases = [
        (owner, vec![Change::SetAdmin { account: owner, admin: true }], "always an admin"),
        (ada, vec![Change::RemoveMembers(vec![bob])], "only the owner may remove"),
        (owner, vec![Change::AddToTeam { team: 7, accounts: vec![ada] }], "has no team 7"),
        (
            owner,
            vec![Change::AddToTeam { team: EVERYONE, accounts: vec![ada] }],
            "takes grants and no other change",
        ),
        (owner, vec![create(2)], "the next team is number 1, not 2"),
        (owner, (1..=64).map(create).collect(), "at most 63 teams"),
        (owner, vec![sign_in.clone()], "no signing in"),
        (owner, vec![Change::SetSignInLimit(60), sign_in], "within the group's limit"),
        (owner, vec![Change::SetSignInLimit(u32::MAX)], "at most 30 days"),
    ];
    for (from, changes, words) in cases {
        let error = group.rehearse(from, &changes).await.unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
    let public = world.group(GroupType::Public).await;
    assert!(public.create_team("A").await.unwrap_err().to_string().contains("teams"));
}

#[tokio::test]
async fn a_signed_in_key_works_until_it_is_revoked() {
    let world = World::new().await;
    let (group, browser) = (world.group(GroupType::OwnerDefined).await, key(1).address());
    let expires_at = world.now().await + 600;
    group.set_sign_in_limit(3_600).await.unwrap();
    assert_eq!(group.sign_in_limit().await.unwrap(), 3_600);
    group.sign_in(browser, &path("/docs"), READ, expires_at).await.unwrap();

    let lent = group.delegation_of(browser).await.unwrap().unwrap();
    assert_eq!(
        (lent.sponsor, lent.rights, lent.expires_at),
        (world.client.address().unwrap(), READ, expires_at)
    );
    assert_eq!(group.rights_of(browser, &path("/docs/a")).await.unwrap(), READ);
    group.revoke_guest(browser).await.unwrap();
    assert_eq!(group.delegation_of(browser).await.unwrap(), None);
}

#[tokio::test]
async fn a_longest_sign_in_works_where_rehearsals_run_at_the_last_blocks_time() {
    let (world, group) = World::with_group().await;
    let (owner, made) = (world.client.address().unwrap(), group.set_sign_in_limit(3_600).await.unwrap());
    let [ignoring, _] = through_poor_providers(&world, &group).await;
    let mut now = world.client.present().await.unwrap();
    while now.time == now.block_time {
        tokio::time::sleep(std::time::Duration::from_millis(100)).await;
        now = world.client.present().await.unwrap();
    }
    let until =
        |expires_at| [Change::SignIn { key: key(1).address(), path: path("/"), rights: READ, expires_at }];

    let too_long = ignoring.apply(&until(now.time + DAY)).await.unwrap_err();
    assert!(too_long.refusal::<SignInTooLong>().is_some());
    assert_eq!(world.client.present().await.unwrap().block, made.block, "a true refusal must cost nothing");

    let batch = ignoring.request_batch(&until(now.time + 3_600), "test", 600).await.unwrap();
    let (store, signature) = (ignoring.store(), world.client.sign_batch(&batch).await.unwrap());
    store.review_batch_for(&batch, owner).await.unwrap();
    let stranger = store.simulate_batch(&batch, key(2).address(), batch.sign(&key(2))).await;
    assert!(stranger.unwrap_err().refusal::<NotMember>().is_some());
    store.simulate_batch(&batch, owner, signature.clone()).await.unwrap();
    store.approve_batch(&batch, owner, signature).await.unwrap();
    assert!(group.belongs(key(1).address()).await.unwrap());
}

#[tokio::test]
async fn a_team_may_call_one_function_and_the_owner_hands_the_contract_on() {
    let (world, group) = World::with_group().await;
    let (target, ada, mint) =
        (managed_contract(&world.client).await, key(1).address(), Selector::repeat_byte(1));
    let changes = [
        Change::AddMembers(vec![ada]),
        group.new_team("Minters").await.unwrap(),
        Change::AddToTeam { team: 1, accounts: vec![ada] },
        Change::GrantTeam {
            team: 1,
            path: Resource::calls(target, Some(mint)),
            rights: CALL,
            expires_at: NEVER,
        },
        Change::Grant { members: vec![ada], path: path("/"), rights: READ | WRITE, expires_at: NEVER },
    ];
    group.apply(&changes).await.unwrap();
    let [ignoring, refusing] = through_poor_providers(&world, &group).await;
    for group in [&group, &ignoring, &refusing] {
        assert!(group.can_call(ada, target, mint).await.unwrap());
        assert!(!group.can_call(ada, target, Selector::ZERO).await.unwrap());
    }
    group.remove_from_team(1, &[ada]).await.unwrap();
    assert!(!group.can_call(ada, target, mint).await.unwrap());

    group.update_authority(target, ada).await.unwrap();
    let stored = world.rpc("eth_getStorageAt", json!([target, U256::ZERO, "latest"])).await;
    assert_eq!(serde_json::from_value::<B256>(stored).unwrap(), ada.into_word());
}

#[tokio::test]
async fn the_last_change_counts_every_log() {
    let world = World::new().await;
    let (group, creation) = world.store.create_group("Lab", GroupType::UserDefined).await.unwrap();
    let added = group.add_members(&accounts(3)).await.unwrap();
    let own_logs = creation.logs.iter().filter(|log| log.address == group.address()).count() as u64;

    let (before, last) =
        (group.last_change_at(creation.block).await.unwrap(), group.last_change().await.unwrap());
    assert_eq!((before.block, before.event_count), (creation.block, own_logs));
    assert_eq!((last.block, last.event_count), (added.block, own_logs + 4));
    assert_eq!(group.poll_last_change().await.unwrap(), last);
    assert_eq!((group.version().await.unwrap(), world.store.version().await.unwrap()), (2, 2));
}
