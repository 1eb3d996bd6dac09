//! The server killed, or its node gone, at each step of a session.

use alloy::primitives::U256;

use crate::support::*;

const CUTS: [Cut; 4] = [
    Cut::Before("eth_estimateGas"),
    Cut::Before("eth_sendRawTransaction"),
    Cut::After("eth_sendRawTransaction"),
    Cut::Before("eth_getTransactionReceipt"),
];

/// An upload whose bytes are in and whose record is stuck at `cut`.
async fn stuck_upload(world: &World, server: &Server, path: &str, cut: Cut) -> Session {
    let session = server.approved_upload(&world.owner, path, path).await;
    world.gate.close_at(cut);
    server.put(&session, path.to_owned()).await.ok();
    world.gate.closed().await;
    session
}

async fn restart(world: &World, server: Server) -> Server {
    server.kill().await;
    world.gate.open();
    world.serve().await
}

#[tokio::test]
async fn a_kill_before_the_approval_forgets_the_session_and_one_after_it_does_not() {
    let world = World::new().await;
    let server = world.serve().await;
    let pending = server.begin_upload("/a", "text").await;
    let approved = server.approved_upload(&world.owner, "/b", "text").await;
    let server = restart(&world, server).await;

    let told = Answer::to(server.under(&pending, Method::GET, "")).await.refused(404, "unknown_session");
    assert!(told["message"].as_str().unwrap().contains("restarted"));
    server.put(&approved, "text").await.ok();
    server.until(&approved, "done").await;
}

#[tokio::test]
async fn a_kill_during_an_upload_leaves_no_half_file_and_the_bytes_can_be_sent_again() {
    let world = World::new().await;
    let (server, text) = (world.serve().await, "x".repeat(2 << 20));
    let session = server.approved_upload(&world.owner, "/a", &text).await;
    let _sender = server.put_only(&session, text[..1 << 20].to_owned());
    let has_bytes = |path: &std::path::PathBuf| path.metadata().unwrap().len() > 0;
    eventually("some bytes are on disk", async || world.stored().iter().any(has_bytes)).await;
    let server = restart(&world, server).await;

    assert_eq!(server.until(&session, "interrupted").await["state"], "approved");
    assert_eq!((world.stored().len(), world.content_of("/a").await), (0, B256::ZERO));
    server.put(&session, text.clone()).await.ok();
    server.until(&session, "done").await;
    assert_eq!(server.download(&world.owner, "/a", sha256(&text)).await, text);
}

#[tokio::test]
async fn a_kill_at_any_point_of_the_recording_ends_in_one_record_with_its_bytes() {
    let world = World::new().await;
    let mut server = world.serve().await;
    for cut in CUTS {
        let (path, before) = (format!("/{cut:?}"), world.relayed().await);
        let session = stuck_upload(&world, &server, &path, cut).await;
        server = restart(&world, server).await;
        server.until(&session, "done").await;
        assert_eq!(world.relayed().await, before + 1, "{cut:?}");
        assert_eq!(server.download(&world.owner, &path, sha256(&path)).await, path);
    }
    assert!(
        server.read("/files").await["files"].as_array().unwrap().iter().all(|file| file["outside"] == false)
    );
}

#[tokio::test]
async fn a_node_that_goes_away_during_the_recording_is_reported_and_waited_for() {
    futures::future::join_all(CUTS.map(async |cut| {
        let world = World::new().await;
        let server = world.serve().await;
        let session = stuck_upload(&world, &server, "/a", cut).await;
        assert_eq!(server.until(&session, "node_unreachable").await["state"], "recording");
        Answer::to(server.under(&session, Method::DELETE, "")).await.refused(409, "wrong_state");
        world.gate.open();
        server.until(&session, "done").await;
        assert_eq!((world.content_of("/a").await, world.relayed().await), (sha256("/a"), 1), "{cut:?}");
    }))
    .await;
}

#[tokio::test]
async fn a_recording_that_outlasts_its_session_ends_as_the_chain_says() {
    for (cut, end) in
        [(Cut::After("eth_sendRawTransaction"), "done"), (Cut::Before("eth_estimateGas"), "expired")]
    {
        let world = World::alone().await;
        let server = world.serve().await;
        let session = stuck_upload(&world, &server, "/a", cut).await;
        for (method, params) in [("evm_increaseTime", json!([600])), ("evm_mine", json!([]))] {
            world.group.client().request::<Value>(method, params).await.unwrap();
        }
        let server = restart(&world, server).await;
        server.until(&session, end).await;
        assert_eq!(world.content_of("/a").await.is_zero(), end == "expired");
    }
}

#[tokio::test]
async fn without_the_node_nothing_is_allowed_and_the_approval_can_be_sent_again() {
    let world = World::new().await;
    let server = world.serve().await;
    let session = server.begin_upload("/a", "text").await;
    world.gate.close();
    let told = server.approve(&session, &world.owner).await.refused(503, "node_unreachable");
    assert!(!told.to_string().contains("providers-secret"));
    server.ask_upload("/b", "text", B256::ZERO).await.refused(503, "node_unreachable");
    server.get(&format!("/roster/v1/groups/{}/files", server.group)).await.refused(503, "node_unreachable");
    server.get("/roster/v1/config").await.ok();

    world.gate.open();
    server.complete(&session, &world.owner, "text").await;
}

#[tokio::test]
async fn a_restart_keeps_an_unused_download_and_does_not_revive_a_used_one() {
    let world = World::new().await;
    let (server, text) = (world.serve().await, "x".repeat(48 << 20));
    let hash = server.upload(&world.owner, "/a", &text).await;
    let (unused, used) = tokio::join!(
        server.ready_download(&world.owner, "/a", hash),
        server.ready_download(&world.owner, "/a", hash)
    );
    // More than the sockets hold, so the server is still sending.
    let unread = server.under(&used, Method::GET, "/content").send().await.unwrap();
    let server = restart(&world, server).await;

    assert!(unread.bytes().await.is_err());
    assert_eq!(server.until(&used, "failed").await["error"]["code"], "interrupted");
    server.fetch(&used).await.refused(409, "wrong_state");
    assert_eq!(sha256(server.fetch(&unused).await.body), hash);
}

#[tokio::test]
async fn a_write_is_not_recorded_when_its_bytes_cannot_be_stored() {
    let world = World::new().await;
    let server = world.serve().await;
    let session = server.approved_upload(&world.owner, "/a", "text").await;
    let obstacle = world.data_dir().join("files/v1");
    std::fs::write(&obstacle, "a file where the folder should be").unwrap();
    server.put(&session, "text").await.refused(500, "storage_failed");
    assert_eq!(world.relayed().await, 0);

    std::fs::remove_file(obstacle).unwrap();
    server.put(&session, "text").await.ok();
    server.until(&session, "done").await;
}

#[tokio::test]
async fn a_relayer_without_ether_says_so_and_goes_on_once_it_has_some() {
    let mut world = World::new().await;
    world.relayer = Key::random();
    let server = world.serve().await;
    let session = server.approved_upload(&world.owner, "/a", "text").await;
    server.put(&session, "text").await.ok();
    server.until(&session, "relayer_unfunded").await;
    world.group.client().transfer(world.relayer.address(), U256::from(10u64.pow(16))).await.unwrap();
    server.until(&session, "done").await;
}

#[tokio::test]
async fn the_bytes_of_an_upload_that_lost_its_race_go_while_the_server_runs_and_no_others() {
    let world = World::new().await;
    let server = world.serve().await;
    let mut losers = Vec::new();
    for text in ["recorded", "lost"] {
        let session = server.approved_upload(&world.owner, "/a", text).await;
        let (finish, sender) = server.put_slowly(&session, text);
        server.until(&session, "receiving").await;
        losers.push((session, finish, sender));
    }
    let hash = server.upload(&world.owner, "/a", "recorded").await;
    for (session, finish, sender) in losers {
        drop(finish);
        sender.await.unwrap().ok();
        assert_eq!(server.until(&session, "failed").await["error"]["code"], "conflict");
    }
    eventually("the lost bytes are gone", async || world.stored().len() == 1).await;
    assert_eq!(server.download(&world.owner, "/a", hash).await, "recorded");
}

#[tokio::test]
async fn a_kill_at_any_point_of_a_batch_ends_with_all_its_files_and_its_names_or_with_none() {
    let world = World::new().await;
    let mut server = world.serve().await;
    let files = [("/first", "one"), ("/second", "two")];
    let batch = server.begin_batch(&files.map(|(path, text)| op::upload(path, text))).await;
    server.scan(&batch, &world.owner).await.ok();
    let _sender = server.put_only(&batch, "onet".into());
    eventually("one file is in and one begun", async || world.stored().len() == 2).await;
    server = restart(&world, server).await;
    assert_eq!(server.until(&batch, "interrupted").await["stored"], 0);
    assert_eq!(server.read("/files").await["files"], json!([]));
    server.put(&batch, "onetwo").await.ok();
    server.until(&batch, "done").await;

    for cut in CUTS {
        let (path, before) = (format!("/{cut:?}"), world.relayed().await);
        let ops = [op::upload(&path, &path), op::name(&world.owner, &path), op::identify()];
        let batch = server.begin_batch(&ops).await;
        server.scan(&batch, &world.owner).await.ok();
        world.gate.close_at(cut);
        server.put(&batch, path.clone()).await.ok();
        world.gate.closed().await;
        server = restart(&world, server).await;
        server.until(&batch, "done").await;
        assert_eq!(world.relayed().await, before + 1, "{cut:?}");
        assert_eq!(server.name_of(&world.owner, &batch.secret).await, path);
        assert_eq!(server.open(&world.owner, &path, &path).await, path);
    }
    assert_eq!(server.open(&world.owner, "/first", "one").await, "one");
}
