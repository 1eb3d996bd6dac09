//! Checks at a time after the last block, whatever the provider makes of block overrides.

use roster_client::{
    Group, NEVER,
    rights::{READ, WRITE},
};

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
