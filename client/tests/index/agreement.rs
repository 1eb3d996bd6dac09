//! The state, `explain`, `who_can` and the fallback check against the contract, along seeded random histories.
//!
//! `ROSTER_AGREEMENT_SEEDS` sets how many histories each type of group gets.

use alloy::primitives::Address;
use rand::{Rng, SeedableRng, rngs::StdRng, seq::IndexedRandom};
use roster_client::{
    Change, Client, Error, Group, GroupType, NEVER,
    index::{GroupState, Index, Reason},
    sheet::{self, ReadOptions, Sheet},
};
use roster_contracts::MAX_SIGN_IN_SECONDS;

use crate::{
    provider::{Then, through},
    world::*,
};

const PATHS: [&str; 4] = ["/", "/a", "/a/b", "/ab"];

/// Who makes it, and a change that may well be refused.
fn random_change(rng: &mut StdRng, state: &GroupState, people: &[Address], now: u64) -> (Address, Change) {
    let member = state.members(now).choose(rng).unwrap().account;
    let (owner, admin) = (state.owner(), state.admins().choose(rng).copied().unwrap_or(state.owner()));
    let (target, teams) = (*people.choose(rng).unwrap(), state.team_names().len() as u8);
    let (path, rights, team) =
        (path(PATHS.choose(rng).unwrap()), rng.random_range(0..8), rng.random_range(0..=teams));
    let until = now + rng.random_range(1..5) * DAY;
    let expires_at = if rng.random() { NEVER } else { until };
    let has_teams = matches!(state.group_type(), GroupType::OwnerDefined | GroupType::UserDefined);
    match rng.random_range(0..if has_teams { 40 } else { 26 }) {
        0..3 => (admin, Change::AddMembers(vec![target])),
        3 => (admin, Change::RemoveMembers(vec![target])),
        4 => (member, Change::Leave),
        5..7 => (owner, Change::TransferOwnership(Some(target))),
        7 => (state.pending_owner().unwrap_or(target), Change::AcceptOwnership),
        8 => (admin, Change::Revoke(target)),
        9..11 => (owner, Change::SetAdmin { account: member, admin: rng.random_ratio(2, 3) }),
        11 => (owner, Change::SetSignInLimit(rng.random_range(3..6) * DAY as u32)),
        12..16 => (member, Change::SignIn { key: target, path, rights, expires_at: until }),
        16..22 if state.group_type() == GroupType::UserDefined => {
            (member, Change::Delegate { guest: target, path, rights, expires_at })
        }
        16..26 if state.group_type() == GroupType::Anonymous => {
            (admin, Change::GrantShared { path, rights, expires_at })
        }
        16..26 => (admin, Change::Grant { members: vec![member], path, rights, expires_at }),
        26..29 if teams < 3 => (admin, Change::CreateTeam { team: teams + 1, name: "Same".into() }),
        26 => (
            admin,
            Change::UpdateTeam { team, name: format!("Team {rights}"), leads: rng.random_range(0..=teams) },
        ),
        27..33 => (admin, Change::AddToTeam { team, accounts: vec![member] }),
        33..35 => (admin, Change::RemoveFromTeam { team, accounts: vec![member] }),
        _ => (admin, Change::GrantTeam { team, path, rights, expires_at }),
    }
}

/// How often rights came by each road, to show that the histories reach them.
#[derive(Debug, Default)]
struct Seen {
    guests: usize,
    keys: usize,
    teams: usize,
}

async fn compare(rng: &mut StdRng, index: &Index, fallback: &Group, everyone: &[Address], seen: &mut Seen) {
    let group = index.group();
    let at = index.sync().await.unwrap().later_by(rng.random_range(0..3) * DAY);
    let (state, file) = (index.state().unwrap(), path(PATHS.choose(rng).unwrap()));
    let holders = state.who_can(&file, at.time);
    for &account in everyone.iter().chain(&[Address::ZERO]) {
        let on_chain = group.rights_at(at, account, &file).await.unwrap();
        let listed =
            holders.iter().find(|access| access.account == account).map_or(0, |access| access.rights);
        let explained = state.explain(account, &file, at.time).access.rights;
        assert_eq!([listed, explained], [on_chain; 2], "{account} on {file} in {state:#?}");
        if rng.random_ratio(1, 4) {
            assert_eq!(
                fallback.rights_at(at, account, &file).await.unwrap(),
                on_chain,
                "{account} on {file} in {state:#?}"
            );
        }
    }
    for reason in holders.iter().flat_map(|access| &access.reasons) {
        match reason {
            Reason::Delegation(_) => seen.guests += 1,
            Reason::SignIn(_) => seen.keys += 1,
            Reason::Team { .. } => seen.teams += 1,
            _ => {}
        }
    }
}

async fn compare_lists(index: &Index, everyone: &[Address]) {
    let (group, now, state) = (index.group(), index.sync().await.unwrap().time, index.state().unwrap());
    let (info, mut members) = (group.info().await.unwrap(), group.members().await.unwrap());
    members.sort();
    assert_eq!(state.members(now).iter().map(|member| member.account).collect::<Vec<_>>(), members);
    assert_eq!((state.owner(), state.pending_owner()), (info.owner, info.pending_owner));
    assert_eq!(state.sign_in_limit(), group.sign_in_limit().await.unwrap());
    let teams = group.teams().await.unwrap().into_iter().map(|team| (team.number, team.name, team.leads));
    assert!(state.teams(now).into_iter().map(|team| (team.number, team.name, team.leads)).eq(teams));
    for &account in everyone {
        assert_eq!(state.is_admin(account), group.is_admin(account).await.unwrap());
        assert_eq!(state.teams_of(account), group.teams_of(account).await.unwrap());
        let sponsor = group.delegation_of(account).await.unwrap().map(|delegation| delegation.sponsor);
        assert_eq!(state.delegation(account, now).map(|lent| lent.sponsor), sponsor);
    }
    let exported = Sheet::read(sheet::export(&state, now).as_bytes(), &ReadOptions::default()).unwrap();
    assert_eq!(exported.plan_pruning(&state, now).unwrap().changes(), []);
}

async fn agree(group_type: GroupType, steps: u32) -> Seen {
    let (world, mut seen) = (World::new().await, Seen::default());
    let mut people: Vec<Client> = vec![world.client.clone()];
    for number in 1..=5 {
        people.push(funded(&world.client, number).await);
    }
    let everyone: Vec<_> = people.iter().map(|person| person.address().unwrap()).collect();
    let ignoring_overrides = through(world.node.url(), |_, params| {
        params.as_array_mut().into_iter().for_each(|params| params.truncate(2));
        Then::Forward
    })
    .await;
    for seed in 0..std::env::var("ROSTER_AGREEMENT_SEEDS").map_or(1, |seeds| seeds.parse().unwrap()) {
        let (mut rng, group) =
            (StdRng::seed_from_u64(4 * seed + group_type as u64), world.group(group_type).await);
        group.set_sign_in_limit(MAX_SIGN_IN_SECONDS).await.unwrap();
        let (index, fallback) = (synced(&group).await, group.with_client(&ignoring_overrides));
        for step in 1..=steps {
            // Expiries fall half a day from any question, so that the run does not depend on its own speed.
            world.pass(if rng.random_ratio(1, 12) { DAY } else { 0 }).await;
            let now = world.now().await;
            let (actor, change) = random_change(&mut rng, &index.state().unwrap(), &everyone, now + DAY / 2);
            let actor = &people[everyone.iter().position(|&account| account == actor).unwrap()];
            match group.with_client(actor).apply(&[change]).await {
                Ok(_) | Err(Error::Reverted(_)) => {}
                Err(error) => panic!("{error}"),
            }
            compare(&mut rng, &index, &fallback, &everyone, &mut seen).await;
            if step % 5 == 0 {
                compare_lists(&index, &everyone).await;
            }
        }
    }
    seen
}

#[tokio::test]
async fn in_a_public_group() {
    assert!(agree(GroupType::Public, 40).await.keys > 0);
}

#[tokio::test]
async fn in_an_anonymous_group() {
    assert!(agree(GroupType::Anonymous, 60).await.keys > 0);
}

#[tokio::test]
async fn in_an_owner_defined_group_with_teams() {
    assert!(agree(GroupType::OwnerDefined, 100).await.teams > 10);
}

#[tokio::test]
async fn in_a_user_defined_group_with_teams_and_guests() {
    let seen = agree(GroupType::UserDefined, 250).await;
    assert!(seen.guests > 5 && seen.keys > 5 && seen.teams > 30, "{seen:?}");
}
