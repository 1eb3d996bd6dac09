//! Deploys that are repeated, cut short or raced, and the care of programs afterwards.

use alloy::{primitives::Address, sol};
use roster_client::{Activation, Client, Deployer, Deployments, Error, Health, Result, Step, Store};
use roster_contracts::{artifacts, interface::IGroupStore};
use serde_json::{Value, json};

use crate::{
    provider::{Then, refusal, through},
    world::*,
};

/// The outcome, and the actions of the transactions sent.
async fn deploy(client: &Client, saved: &Deployments) -> (Result<Store>, Vec<&'static str>) {
    let mut actions = Vec::new();
    let outcome =
        Deployer::new(client).saving_to(saved).on_step(|step| actions.push(step.action)).deploy().await;
    (outcome, actions)
}

/// A provider that takes so many transactions and no more.
async fn failing_after(url: String, mut transactions: usize) -> Client {
    through(url, move |method, _| match method {
        "eth_sendRawTransaction" if transactions == 0 => refusal(-32000, "out of credit"),
        "eth_sendRawTransaction" => {
            transactions -= 1;
            Then::Forward
        }
        _ => Then::Forward,
    })
    .await
}

fn actions(steps: Vec<Step>) -> Vec<&'static str> {
    steps.iter().map(|step| step.action).collect()
}

#[tokio::test]
async fn a_deploy_cut_short_after_every_transaction_ends_with_none_repeated() {
    let ((node, client), home) = (empty_chain().await, tempfile::tempdir().unwrap());
    let saved = Deployments::new(home.path());
    let mut sent = Vec::new();
    for _ in 0..10 {
        assert!(matches!(saved.store(&client).await, Err(Error::NoDeployment { .. })));
        sent.extend(deploy(&failing_after(node.url(), 1).await, &saved).await.1);
    }
    assert_eq!(sent, [&["deploy", "activate", "cache"].repeat(3)[..], &["wire"]].concat());

    let (again, sent) = deploy(&client, &saved).await;
    assert_eq!((again.unwrap().deployment(), sent), (saved.get(client.chain_id()).unwrap(), vec![]));
}

#[tokio::test]
async fn a_store_that_a_stranger_wired_first_is_never_used() {
    let ((node, client), home) = (empty_chain().await, tempfile::tempdir().unwrap());
    let saved = Deployments::new(home.path());
    deploy(&failing_after(node.url(), 9).await, &saved).await.0.unwrap_err();
    let record: Value =
        serde_json::from_slice(&std::fs::read(home.path().join("deployments/412346.json")).unwrap()).unwrap();
    let taken: Address = serde_json::from_value(record["unfinished"]["GroupStore"].clone()).unwrap();
    let foreign = IGroupStore::initializeCall { groupImplementation: taken, sessionAuth: taken };
    funded(&client, 1).await.send(taken, &foreign).await.unwrap();

    assert!(matches!(deploy(&client, &saved).await.0, Err(Error::StoreTaken { store }) if store == taken));
    let (store, sent) = deploy(&client, &saved).await;
    assert_ne!(store.unwrap().address(), taken);
    assert_eq!(sent, ["deploy", "wire"]);
}

#[tokio::test]
async fn a_reset_dev_chain_is_noticed_and_deployed_to_again() {
    let home = tempfile::tempdir().unwrap();
    let saved = Deployments::new(home.path());
    let ((_old, before), (_new, after)) = (empty_chain().await, empty_chain().await);
    deploy(&before, &saved).await.0.unwrap();
    assert!(saved.store(&after).await.unwrap_err().to_string().contains("dev chain was reset"));
    deploy(&after, &saved).await.0.unwrap();
    saved.store(&after).await.unwrap();
}

#[tokio::test]
async fn a_saved_file_that_is_newer_or_damaged_is_left_alone() {
    let ((_node, client), home) = (empty_chain().await, tempfile::tempdir().unwrap());
    let file = home.path().join("deployments/412346.json");
    std::fs::create_dir(file.parent().unwrap()).unwrap();
    for (content, code) in
        [(json!({ "version": 2, "current": 7 }).to_string(), "newer_format"), ("{".to_owned(), "bad_file")]
    {
        std::fs::write(&file, &content).unwrap();
        assert_eq!(deploy(&client, &Deployments::new(home.path())).await.0.unwrap_err().code(), code);
        assert_eq!(std::fs::read_to_string(&file).unwrap(), content);
    }
}

#[tokio::test]
async fn an_account_that_may_not_cache_still_deploys() {
    let (_node, rich) = empty_chain().await;
    let client = funded(&rich, 1).await;
    let store = Deployer::new(&client).deploy().await.unwrap();
    let health = Health::of(&client, store.address()).await.unwrap();
    assert!(health.works() && health.programs.iter().all(|program| program.this_release && !program.cached));
}

#[tokio::test]
async fn other_code_behind_a_store_is_not_called_this_release() {
    let world = World::new().await;
    let store = world.client.deploy_program(artifacts::GROUP_STORE).await.unwrap().address();
    let session_auth = world.store.session_auth();
    let wiring = IGroupStore::initializeCall { groupImplementation: session_auth, sessionAuth: session_auth };
    world.client.send(store, &wiring).await.unwrap();
    let health = Health::of(&world.client, store).await.unwrap();
    assert_eq!(
        health.programs.iter().map(|program| program.this_release).collect::<Vec<_>>(),
        [true, false, true]
    );
}

#[tokio::test]
async fn keepalive_waits_extends_and_reactivates() {
    let (world, group) = World::with_group().await;
    let (anyone, store) = (funded(&world.client, 1).await, world.store.address());
    assert!(anyone.keep_alive(store).await.unwrap().is_empty());

    world.pass(300 * DAY).await;
    assert_eq!(actions(anyone.keep_alive(store).await.unwrap()), ["extend"; 3]);
    world.pass(300 * DAY).await;
    assert!(Health::of(&anyone, store).await.unwrap().works());

    world.pass(100 * DAY).await;
    assert_eq!(Health::of(&anyone, store).await.unwrap().programs[0].activation, Activation::Expired);
    assert!(matches!(Store::open(&anyone, store).await, Err(Error::Inactive { .. })));
    assert_eq!(actions(anyone.keep_alive(store).await.unwrap()), ["activate"; 3]);
    assert_eq!(group.info().await.unwrap().name, "Lab");
}

#[tokio::test]
async fn an_account_without_a_key_prepares_the_renewals() {
    let world = World::new().await;
    let (store, safe) = (world.store.address(), world.client.with_account(key(1).address()));
    world.pass(400 * DAY).await;
    for expected in [1, 2, 0] {
        let renewals = safe.keep_alive_unsent(store).await.unwrap();
        assert_eq!(renewals.len(), expected);
        for renewal in renewals {
            world.client.send_unsent(&renewal).await.unwrap();
        }
    }
    assert!(Health::of(&safe, store).await.unwrap().works());
}

sol! {
    function setWasmActivationGas(uint64 gas);
    function activateProgram(address program);
    function codehashKeepalive(bytes32 codehash);
    function programTimeLeft(address program);
}

#[tokio::test]
async fn blocked_activation_is_a_warning_until_a_program_needs_it() {
    let world = World::new().await;
    let (client, store) = (&world.client, world.store.address());
    for (gas, is_blocked) in [(0, false), (1_000_000, false), (u64::MAX, true)] {
        client.send(Address::with_last_byte(0x70), &setWasmActivationGasCall { gas }).await.unwrap();
        let health = Health::of(client, store).await.unwrap();
        assert!(health.works() && health.programs.iter().all(|program| program.version == Some(2)));
        assert_eq!((health.activation_gas, health.activation_blocked), (Some(gas), is_blocked));
        assert_eq!(health.warnings().concat().contains("Activation is blocked"), is_blocked);
    }
    world.pass(300 * DAY).await;
    assert_eq!(actions(client.keep_alive(store).await.unwrap()), ["extend"; 3]);
    world.pass(400 * DAY).await;
    assert_eq!(client.keep_alive(store).await.unwrap_err().code(), "activation_blocked");
}

#[tokio::test]
async fn arb_wasms_refusals_read_as_sentences() {
    let world = World::new().await;
    let (client, program, arb_wasm) = (&world.client, world.store.address(), Address::with_last_byte(0x71));
    let codehash = alloy::primitives::keccak256(client.code(program).await.unwrap());
    let mut refusals = vec![
        (client.send(arb_wasm, &activateProgramCall { program }).await, "is active already"),
        (
            client.send(arb_wasm, &activateProgramCall { program: key(1).address() }).await,
            "no Stylus program",
        ),
        (client.send(arb_wasm, &codehashKeepaliveCall { codehash }).await, "too soon"),
        (client.send(arb_wasm, &programTimeLeftCall { program: key(1).address() }).await, "is not active"),
    ];
    world.pass(400 * DAY).await;
    refusals.push((client.send(arb_wasm, &programTimeLeftCall { program }).await, "has expired"));
    refusals.push((client.send(arb_wasm, &activateProgramCall { program }).await, "data fee"));
    for (outcome, words) in refusals {
        let sentence = outcome.unwrap_err().to_string();
        assert!(sentence.contains(words), "{sentence}");
    }
}
