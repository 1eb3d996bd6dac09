//! Teams and admins in explanations and in the history.

use roster_client::{
    Change, NEVER,
    index::{self, Cause, Filter, Reason},
    keys::DEV_ACCOUNT,
    rights::{READ, WRITE},
};
use serde_json::json;

use crate::{stand_ins::managed_contract, support::events, world::*};

fn grant(team: u8, folder: &str, rights: u32) -> Change {
    Change::GrantTeam { team, path: path(folder), rights, expires_at: NEVER }
}

#[tokio::test]
async fn an_explanation_names_the_team_and_says_when_it_was_left() {
    let (_world, group) = World::with_group().await;
    let (alice, index) = (key(1).address(), synced(&group).await);
    let setup = [
        Change::AddMembers(vec![alice]),
        Change::CreateTeam { team: 1, name: "Design".into() },
        grant(1, "/docs/a", 4),
        grant(1, "/docs/a", 0),
        Change::AddToTeam { team: 1, accounts: vec![alice] },
        grant(1, "/docs", WRITE),
        grant(0, "/", READ),
    ];
    group.apply(&setup).await.unwrap();
    let name = |reason: &Reason| match reason {
        Reason::Team { name, .. } => name.clone(),
        other => panic!("{other:?}"),
    };
    let holders = index.who_can(&path("/docs/a")).await.unwrap();
    let access = holders.iter().find(|access| access.account == alice).unwrap();
    assert_eq!(access.rights, READ | WRITE);
    assert!(access.reasons.iter().map(name).eq(["everyone", "Design"]));

    group
        .apply(&[Change::RemoveFromTeam { team: 1, accounts: vec![alice] }, grant(1, "/", 8)])
        .await
        .unwrap();
    // What the team had before she joined it, or got after she left, was never hers.
    let [lapse] = &index.explain(alice, &path("/docs/a")).await.unwrap().lapses[..] else {
        panic!("one lapse")
    };
    assert_eq!(
        (name(&lapse.reason).as_str(), lapse.reason.rights(), lapse.end.cause),
        ("Design", WRITE, Cause::LeftTeam)
    );
}

#[tokio::test]
async fn history_says_who_made_each_change_and_what_a_team_was_called() {
    let (world, group) = World::with_group().await;
    let (admin, bob) = (key(1).address(), key(2).address());
    let as_admin = group.with_client(&funded(&world.client, 1).await);
    group
        .apply(&[Change::AddMembers(vec![admin]), Change::SetAdmin { account: admin, admin: true }])
        .await
        .unwrap();
    as_admin
        .apply(&[Change::CreateTeam { team: 1, name: "Old".into() }, Change::AddMembers(vec![bob])])
        .await
        .unwrap();
    let index = synced(&group).await;
    let rename = Change::UpdateTeam { team: 1, name: "New".into(), leads: 1 };
    as_admin
        .apply(&[Change::AddToTeam { team: 1, accounts: vec![bob] }, rename, grant(1, "/a", READ)])
        .await
        .unwrap();
    group.set_sign_in_limit(60).await.unwrap();
    index.sync().await.unwrap();

    let told: Vec<_> =
        events(&index).iter().map(|event| json!([json!(event)["kind"], event.by, event.team_name])).collect();
    let expected = json!([
        ["ownerChanged", DEV_ACCOUNT, null],
        ["memberAdded", DEV_ACCOUNT, null],
        ["memberAdded", DEV_ACCOUNT, null],
        ["adminSet", DEV_ACCOUNT, null],
        ["teamSet", admin, "Old"],
        ["memberAdded", admin, null],
        ["teamMemberAdded", admin, "Old"],
        ["teamSet", admin, "New"],
        ["teamRightsSet", admin, "New"],
        ["signInLimitSet", DEV_ACCOUNT, null],
    ]);
    assert_eq!(json!(told), expected);
    let mut by_admin = Filter::default();
    by_admin.member = Some(admin);
    assert_eq!(index.history(&by_admin, None, 99).unwrap().events.len(), 7);
}

#[tokio::test]
async fn a_signed_batch_is_its_signers_and_a_handed_over_contract_is_named() {
    let (world, group) = World::with_group().await;
    let admin = key(1).address();
    group
        .apply(&[Change::AddMembers(vec![admin]), Change::SetAdmin { account: admin, admin: true }])
        .await
        .unwrap();
    let request = group.request_batch(&[grant(0, "/", READ)], "test", 1_800).await.unwrap();
    world.store.approve_batch(&request, admin, request.sign(&key(1))).await.unwrap();
    let target = managed_contract(&world.client).await;
    group.update_authority(target, admin).await.unwrap();

    let [.., granted, handed_over] = &events(&synced(&group).await)[..] else { panic!("two events") };
    assert_eq!((granted.by, &granted.team_name, handed_over.by), (Some(admin), &None, Some(DEV_ACCOUNT)));
    assert_eq!(handed_over.change, index::Change::AuthorityUpdated { target, new_authority: admin });
}
