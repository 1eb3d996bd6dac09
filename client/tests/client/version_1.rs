//! What version 1 deployed and saved: it opens whole, does all that it could, and says why it cannot do more.

use std::path::{Path, PathBuf};

use alloy::primitives::{Address, B256, Bytes, Selector};
use roster_client::{
    BatchRequest, Change, Deployer, Deployments, Group, GroupType, Groups, Health, NEVER, SessionStatus,
    Store, Work, keys,
    rights::{READ, WRITE},
};
use roster_contracts::interface::Batch;
use roster_devnode::{Config, Node};
use serde_json::{Value, json};

use crate::{present::through_poor_providers, world::*};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures/v1").join(name)
}

fn read<T: serde::de::DeserializeOwned>(name: &str) -> T {
    serde_json::from_slice(&std::fs::read(fixture(name)).unwrap()).unwrap()
}

fn address(value: &Value) -> Address {
    value.as_str().unwrap().parse().unwrap()
}

async fn fresh_deployment() -> (World, Group) {
    let (node, client) = empty_chain().await;
    for raw in read::<Vec<Bytes>>("deploy.json") {
        client.request::<B256>("eth_sendRawTransaction", json!([raw])).await.unwrap();
    }
    let store = Store::open(&client, address(&read::<Value>("contents.json")["store"])).await.unwrap();
    let world = World { node, client, store };
    let group = world.group(GroupType::UserDefined).await;
    (world, group)
}

#[tokio::test]
async fn its_home_opens_whole_and_outlives_a_new_deployment() {
    let (home, contents) = (tempfile::tempdir().unwrap(), read::<Value>("contents.json"));
    for folder in ["chain", "deployments"] {
        std::fs::create_dir(home.path().join(folder)).unwrap();
        for file in std::fs::read_dir(fixture("data").join(folder)).unwrap().flatten() {
            std::fs::copy(file.path(), home.path().join(folder).join(file.file_name())).unwrap();
        }
    }
    let node = Node::start(Config::default().with_data_dir(home.path().join("chain"))).await.unwrap();
    let (client, saved) = (connect(&node.url()).await, Deployments::new(home.path()));
    let (old, lab) = (address(&contents["store"]), address(&contents["groups"]["userDefined"]["address"]));
    client.keep_alive(old).await.unwrap();

    let health = Health::of(&client, old).await.unwrap();
    assert!(health.works() && health.warnings().is_empty());
    assert_eq!((health.version, health.activation_gas), (Some(1), None));
    assert_eq!(
        health.programs.iter().map(|it| (it.version, it.this_release)).collect::<Vec<_>>(),
        [(Some(1), false); 3]
    );
    let kept = Deployer::new(&client).saving_to(&saved).deploy().await.unwrap();
    assert_eq!((kept.address(), kept.groups(Groups::All).await.unwrap().len()), (old, 4));

    let new = Deployer::new(&client).saving_to(&saved).fresh(true).deploy().await.unwrap();
    let (new_group, _) = new.create_group("Lab", GroupType::Public).await.unwrap();
    assert_eq!(Health::of(&client, new.address()).await.unwrap().version, Some(2));
    assert_eq!(saved.store_of(&client, new_group.address()).await.unwrap().address(), new.address());
    assert_eq!(saved.store_of(&client, old).await.unwrap_err().code(), "unknown_group");
    let lab = saved.store_of(&client, lab).await.unwrap().group(lab).await.unwrap();
    let held = async |name: &str| {
        lab.rights_of(address(&contents["accounts"][name]["address"]), &path("/docs/a")).await
    };
    assert_eq!(
        [held("bob").await.unwrap(), held("carol").await.unwrap(), held("dave").await.unwrap()],
        [3, 0, 0]
    );
}

#[tokio::test]
async fn its_group_does_all_that_it_could() {
    let (world, group) = fresh_deployment().await;
    let (ada, expires_at) = (funded(&world.client, 1).await, world.now().await + DAY);
    let (member, mut sent) = (key(1).address(), 0);
    let grant =
        Change::Grant { members: vec![member], path: path("/docs"), rights: READ | WRITE, expires_at };
    group.apply_in_parts(&[Change::AddMembers(vec![member]), grant], |_| sent += 1).await.unwrap();
    assert_eq!((sent, group.version().await.unwrap(), world.store.version().await.unwrap()), (2, 1, 1));

    let (invitation, _) = group.with_client(&ada).invite(&path("/docs"), WRITE, NEVER).await.unwrap();
    let (guest, hash) = (invitation.key.address(), B256::repeat_byte(1));
    let request = group.request(Work::write(path("/docs/a"), hash, B256::ZERO), "test", 600).await.unwrap();
    world.store.open_session(&request).await.unwrap();
    world.store.review_for(&request, guest).await.unwrap();
    world.store.simulate_approval(&request, guest, request.sign(&invitation.key)).await.unwrap();
    world.store.with_client(&ada).approve(&request, guest, request.sign(&invitation.key)).await.unwrap();
    assert_eq!(
        world.store.session_status(request.id()).await.unwrap(),
        (SessionStatus::Approved, Some(guest))
    );
    group.with_client(&ada).record(&Work::write(path("/docs/a"), B256::ZERO, hash)).await.unwrap();

    let now = world.client.present().await.unwrap();
    for group in through_poor_providers(&world, &group).await {
        assert_eq!(group.rights_at(now.later_by(10), guest, &path("/docs/a")).await.unwrap(), WRITE);
        assert_eq!(group.rights_at(now.later_by(DAY), guest, &path("/docs/a")).await.unwrap(), 0);
    }
    group.revoke_guest(guest).await.unwrap();
    group.transfer_ownership(Some(member)).await.unwrap();
    group.with_client(&ada).accept_ownership().await.unwrap();
    group.leave().await.unwrap();
    assert_eq!(group.members().await.unwrap(), [member]);
}

#[tokio::test]
async fn its_group_says_why_it_cannot_do_more_and_nothing_is_sent() {
    let (world, group) = fresh_deployment().await;
    let (owner, root, before) = (keys::DEV_ACCOUNT, path("/"), world.client.present().await.unwrap().block);
    let two = [Change::AddMembers(accounts(1)), Change::AddMembers(accounts(2))];
    let partly_new = [Change::AddMembers(accounts(1)), Change::SetSignInLimit(60)];
    let batch = Batch { group: group.address(), calls: vec![two[0].calldata()], ..Default::default() };
    let batch =
        BatchRequest { chain_id: keys::DEV_CHAIN_ID, session_auth: world.store.session_auth(), batch };
    let refusals = [
        group.teams().await.err(),
        group.team(1).await.err(),
        group.teams_of(owner).await.err(),
        group.team_grant_of(0, &root).await.err(),
        group.create_team("A").await.err(),
        group.grant_team(0, &root, READ, NEVER).await.err(),
        group.is_admin(owner).await.err(),
        group.admins().await.err(),
        group.set_admin(owner, true).await.err(),
        group.sign_in_limit().await.err(),
        group.sign_in(owner, &root, READ, 1).await.err(),
        group.can_call(owner, owner, Selector::ZERO).await.err(),
        group.update_authority(owner, owner).await.err(),
        group.last_change().await.err(),
        group.apply(&two).await.err(),
        group.apply_in_parts(&partly_new, drop).await.err(),
        group.request_batch(&two, "test", 60).await.err(),
        world.store.review_batch(&batch).await.err(),
        world.store.simulate_batch(&batch, owner, Bytes::new()).await.err(),
        world.store.approve_batch(&batch, owner, Bytes::new()).await.err(),
        world.store.cancel_batch(&batch).await.err(),
    ];
    for (number, error) in refusals.into_iter().enumerate() {
        let error = error.unwrap_or_else(|| panic!("number {number} worked"));
        let sentence = error.to_string();
        assert_eq!(error.code(), "needs_version_2", "number {number}: {sentence}");
        assert!(sentence.contains("is a version 1 group") && sentence.contains("docs/operations.md"));
    }
    assert_eq!(world.client.present().await.unwrap().block, before);
}
