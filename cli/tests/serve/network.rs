//! The workspace behind a hosted provider that lags, limits, drops and fails, on a chain where L1 data is dear.

use std::time::{Duration, Instant};

use futures::future::join_all;
use roster_proxy::{Behaviour, Fault, Proxy};

use crate::support::*;

/// Ten times Nitro's default: a small upload's L1 gas is then several times the cap on its execution.
const DEAR_L1: u128 = 500_000_000_000;

async fn behind(world: &World, proxy: &Proxy, flags: &[&str]) -> Server {
    world.serve_with(&[&["--rpc-url", &proxy.url()], flags].concat()).await
}

#[tokio::test]
async fn a_day_of_work_ends_as_on_a_perfect_node_with_nothing_done_twice() {
    let world = World::alone().await;
    world.set_l1_price(DEAR_L1).await;
    for seed in roster_proxy::seeds(3) {
        println!("seed {seed}");
        let world = world.beside().await;
        let proxy = Proxy::start(&world.node_url, Behaviour::hosted(seed)).unwrap();
        let (server, ada) = (behind(&world, &proxy, &["--group-budget", "1"]).await, Key::random());
        let grant =
            Change::GrantTeam { team: 0, path: Resource::root(), rights: READ | WRITE, expires_at: NEVER };
        let setup = [Change::AddMembers(vec![ada.address()]), grant, Change::SetSignInLimit(7200)];
        server.perform(&world.owner, &[&setup.map(op::call)[..], &[op::name(&ada, "Ada")]].concat()).await;
        let browser = server.sign_in(&ada).await;
        join_all(["/a", "/b", "/c"].map(async |path| server.store(&browser, &[(path, path)]).await)).await;
        server.upload(&ada, "/old", "by the old route").await;
        server.perform(&browser, &[op::rename("/a", "/moved", "/a"), op::on("delete", "/b", "/b")]).await;
        server.edit(&browser, "/moved", "/a", "edited").await;
        assert_eq!(server.open(&browser, "/moved", "/a").await, "/a");
        assert_eq!(server.name_of(&ada, &server.pass(&browser).await).await, "Ada");
        server.perform(&world.owner, &[op::call(Change::RemoveMembers(vec![ada.address()]))]).await;
        server.attempt(&browser, &[op::on("read", "/c", "/c")]).await.refused(403, "permission_denied");

        let files = columns(&server.read("/files").await["files"], &["path", "versions", "size", "outside"]);
        assert_eq!(files, json!([["/c", 1, 2, false], ["/moved", 2, 6, false], ["/old", 1, 16, false]]));
        assert_eq!(
            columns(&server.read("/contributions").await["members"], &["writes", "reads"]),
            json!([[6, 1]])
        );
        assert_eq!(world.relayed().await, 10);
        assert!(!proxy.counts().faults.is_empty());
    }
}

#[tokio::test]
async fn an_upload_is_paid_for_when_its_l1_gas_alone_is_over_the_cap() {
    let world = World::alone().await;
    world.set_l1_price(DEAR_L1).await;
    let server = world.serve().await;
    let done = server.complete(&server.begin_upload("/a", "text").await, &world.owner, "text").await;
    let receipt: Value = world
        .group
        .client()
        .request("eth_getTransactionReceipt", json!([done["transaction"]]))
        .await
        .unwrap();
    assert!(u64::from_str_radix(&receipt["gasUsedForL1"].as_str().unwrap()[2..], 16).unwrap() > 5_000_000);
}

#[tokio::test]
async fn a_file_stays_listed_when_a_lagging_node_leaves_its_log_out() {
    let world = World::alone().await;
    let proxy = Proxy::start(&world.node_url, Behaviour::default()).unwrap();
    let server = behind(&world, &proxy, &[]).await;
    for (number, fault) in [Fault::Lag, Fault::DropLog, Fault::RepeatLog].into_iter().enumerate() {
        server.store(&world.owner, &[(&format!("/{number}"), "text")]).await;
        proxy.next(fault, "eth_getLogs", 1);
        assert_eq!(
            columns(&server.read("/files").await["files"], &["versions"]),
            json!(vec![[1]; number + 1])
        );
        assert_eq!(proxy.counts().dealt(fault), 1);
    }
}

#[tokio::test]
async fn many_tabs_cost_about_one_request_a_poll_and_an_unwatched_group_none() {
    let world = World::alone().await;
    let proxy = Proxy::start(&world.gate.url, Behaviour::default()).unwrap();
    let (other, _) =
        world.group.store().create_group("Other", roster_client::GroupType::Public).await.unwrap();
    let server = behind(&world, &proxy, &["--group", &other.address().to_string()]).await;
    server.get(&format!("/roster/v1/groups/{}/files", other.address())).await.ok();
    server.read("/files").await;
    world.gate.keep_mining();
    // The first few polls use up the group's spare ones, which come back with time.
    let began = Instant::now();
    for _ in 0..4 {
        server.read("").await;
    }

    proxy.reset_counts();
    for _ in 0..20 {
        join_all((0..5).map(|_| server.read(""))).await;
        tokio::time::sleep(Duration::from_millis(200)).await;
    }
    // Counted against the time that passed, however slow the machine.
    let (requests, polls) = (proxy.counts().calls, began.elapsed().as_secs() / 3 + 1);
    assert!((1..=polls + 1).contains(&requests), "{requests} requests in {polls} polls");

    proxy.reset_counts();
    tokio::time::sleep(Duration::from_secs(4)).await;
    assert_eq!(proxy.counts().calls, 0);
    let revision = server.read("").await["revision"].take();
    world.member("/", READ).await;
    eventually("the change shows", async || server.read("").await["revision"] != revision).await;
}

#[tokio::test]
async fn a_poll_waits_for_a_change_that_is_slow_to_arrive_and_does_not_answer_without_it() {
    let world = World::new().await;
    let server = world.serve().await;
    server.read("/files").await;
    world.group.set_sign_in_limit(60).await.unwrap();
    world.gate.hold_after("eth_getLogs", 0);
    let slowly = async {
        eventually("the logs are asked for", async || world.gate.held() > 0).await;
        tokio::time::sleep(Duration::from_millis(1200)).await;
        world.gate.open();
    };
    let (summary, ()) = tokio::join!(server.read(""), slowly);
    assert_eq!((&summary["signInLimit"], &summary["sync"]), (&json!(60), &Value::Null));
}

#[tokio::test]
async fn a_long_sync_shows_its_progress_and_goes_on_when_nobody_waits() {
    let world = World::alone().await;
    for number in 0..20 {
        world
            .group
            .record(&Work::write(format!("/{number}").parse().unwrap(), sha256("a"), B256::ZERO))
            .await
            .unwrap();
        world.group.client().request::<Value>("anvil_mine", json!([1000])).await.unwrap();
    }
    let proxy = Proxy::start(&world.node_url, Behaviour::default().with_max_range(5)).unwrap();
    let gate = Gate::before(proxy.url()).await;
    let server = world.serve_with(&["--rpc-url", &gate.url]).await;
    gate.hold_after("eth_getLogs", 8);
    let mut sync = Value::Null;
    eventually("there is progress to show", async || {
        sync = server.read("").await["sync"].take();
        sync["done"].as_u64() > Some(0)
    })
    .await;
    assert!(sync["done"].as_u64() < sync["total"].as_u64(), "{sync}");

    let asked = proxy.counts().of("eth_getLogs");
    gate.open();
    eventually("it has gone on by itself", async || proxy.counts().of("eth_getLogs") > asked + 2).await;
    assert_eq!(server.read("/files").await["files"].as_array().unwrap().len(), 20);
    assert_eq!(server.read("").await["sync"], Value::Null);
}
