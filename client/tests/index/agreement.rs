//! `explain`, `who_can` and the fallback check against the contract, along seeded random histories.

use alloy::primitives::Address;
use rand::{Rng, SeedableRng, rngs::StdRng, seq::IndexedRandom};
use roster_client::{Client, Error, Group, GroupType, NEVER, Receipt, Result, index::Index};

use crate::{
    provider::{Then, through},
    world::*,
};

const PATHS: [&str; 4] = ["/", "/a", "/a/b", "/ab"];

async fn random_change(rng: &mut StdRng, group: &Group, people: &[Client], now: u64) -> Result<Receipt> {
    let info = group.info().await?;
    let acting_as = |account| {
        group.with_client(people.iter().find(|person| person.address().ok() == Some(account)).unwrap())
    };
    let (owner, member) = (acting_as(info.owner), acting_as(*group.members().await?.choose(rng).unwrap()));
    let target = people.choose(rng).unwrap().address()?;
    let (folder, rights) = (path(PATHS.choose(rng).unwrap()), rng.random_range(0..4));
    let expires_at = if rng.random() { NEVER } else { now + rng.random_range(1..5) * DAY };
    match rng.random_range(0..20) {
        0..2 => owner.add_members(&[target]).await,
        2 => owner.remove_members(&[target]).await,
        3 => member.leave().await,
        4..6 => owner.transfer_ownership(Some(target)).await,
        6 => acting_as(info.pending_owner.unwrap_or(target)).accept_ownership().await,
        7 => owner.revoke_guest(target).await,
        8..14 if info.group_type == GroupType::UserDefined => {
            member.delegate(target, &folder, rights, expires_at).await
        }
        _ if info.group_type == GroupType::Anonymous => owner.grant_shared(&folder, rights, expires_at).await,
        _ => owner.grant(&[member.client().address()?], &folder, rights, expires_at).await,
    }
}

/// Returns how many guests it saw with rights.
async fn compare(rng: &mut StdRng, index: &Index, fallback: &Group, everyone: &[Address]) -> usize {
    let group = index.group();
    let at = index.sync().await.unwrap().later_by(rng.random_range(0..3) * DAY);
    let (state, file) = (index.state().unwrap(), path(PATHS.choose(rng).unwrap()));
    let holders = state.who_can(&file, at.time);
    for &account in everyone {
        let on_chain = group.rights_at(at, account, &file).await.unwrap();
        let listed =
            holders.iter().find(|access| access.account == account).map_or(0, |access| access.rights);
        let explained = state.explain(account, &file, at.time).access.rights;
        let without_overrides = fallback.rights_at(at, account, &file).await.unwrap();
        assert_eq!(
            [listed, explained, without_overrides],
            [on_chain; 3],
            "{account} on {file} in {state:#?}"
        );
    }
    let (info, mut members) = (group.info().await.unwrap(), group.members().await.unwrap());
    members.sort();
    assert_eq!(state.members(at.time).iter().map(|member| member.account).collect::<Vec<_>>(), members);
    assert_eq!((state.owner(), state.pending_owner()), (info.owner, info.pending_owner));
    holders.iter().filter(|access| access.sponsor.is_some()).count()
}

async fn agree(group_type: GroupType, steps: u32) -> usize {
    let mut rng = StdRng::seed_from_u64(group_type as u64);
    let world = World::new().await;
    let group = world.group(group_type).await;
    let mut people = vec![world.client.clone()];
    for number in 1..=4 {
        people.push(funded(&world.client, number).await);
    }
    let everyone: Vec<_> =
        people.iter().map(|person| person.address().unwrap()).chain([Address::ZERO]).collect();
    let ignoring_overrides = through(world.node.url(), |_, params| {
        params.as_array_mut().into_iter().for_each(|params| params.truncate(2));
        Then::Forward
    });
    let (index, fallback) = (synced(&group).await, group.with_client(&ignoring_overrides.await));

    let mut guests_seen = 0;
    for _ in 0..steps {
        // Expiries fall half a day from any question, so that the run does not depend on its own speed.
        let now = world.now().await;
        world.pass(if rng.random_ratio(1, 8) { DAY } else { 0 }).await;
        match random_change(&mut rng, &group, &people, now + DAY / 2).await {
            Ok(_) | Err(Error::Reverted(_)) => {}
            Err(error) => panic!("{error}"),
        }
        guests_seen += compare(&mut rng, &index, &fallback, &everyone).await;
    }
    guests_seen
}

#[tokio::test]
async fn in_a_public_group() {
    agree(GroupType::Public, 40).await;
}

#[tokio::test]
async fn in_an_anonymous_group() {
    agree(GroupType::Anonymous, 60).await;
}

#[tokio::test]
async fn in_an_owner_defined_group() {
    agree(GroupType::OwnerDefined, 60).await;
}

#[tokio::test]
async fn in_a_user_defined_group_with_guests() {
    assert!(agree(GroupType::UserDefined, 250).await > 30);
}
