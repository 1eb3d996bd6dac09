//! Starts that are refused, each with its cause.

use axum::{Json, Router};
use roster_client::Deployer;
use tokio::process::Command;

use crate::support::*;

fn hosting(world: &World, flags: &[&str]) -> Command {
    world.command(&[&["--group", &world.group.address().to_string()], flags].concat())
}

#[tokio::test]
async fn settings_that_cannot_work_are_refused() {
    let world = World::new().await;
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let (port, stranger) =
        (taken.local_addr().unwrap().port().to_string(), world.owner.address().to_string());
    assert_refused(&mut world.command(&[]), "no group to host").await;
    for (flags, cause) in [
        (["--port", &port], "is taken"),
        (["--group", &stranger], "is not a group of the store"),
        (["--group", &format!("arb1:{stranger}")], "42161"),
        (["--host", "0.0.0.0"], "needs --public-url"),
        (["--public-url", "http://files.example.org"], "must be https"),
        (["--public-url", "https://example.org/files"], "must be a site's root"),
        (["--authenticator-url", "https://example.org/#x"], "no query, fragment"),
        (["--session-seconds", "3601"], "a session lasts"),
        (["--max-file-size", "large"], "500MB"),
        (["--group-budget", ""], "an amount of ether"),
        (["--group-budget", "lots"], "an amount of ether"),
        (["--new-group", ""], "1 to 64 bytes"),
        (["--pages", "nowhere"], "holds no workspace/index.html"),
    ] {
        assert_refused(&mut hosting(&world, &flags), cause).await;
    }
    assert!(!world.data_dir().exists());
}

#[tokio::test]
async fn a_data_folder_that_is_in_use_newer_or_of_another_deployment_is_refused() {
    let world = World::new().await;
    let server = world.serve().await;
    assert_refused(&mut hosting(&world, &[]), "another `roster serve` is using it").await;
    server.kill().await;
    assert_refused(&mut world.command(&[]), "no group to host").await;

    let other = Deployer::new(world.group.client()).deploy().await.unwrap().address().to_string();
    let flags = ["--store", &other, "--groups-of", &other];
    assert_refused(&mut world.command(&flags), "it belongs to store").await;

    std::fs::write(world.data_dir().join("files/roster-format"), "2").unwrap();
    assert_refused(&mut hosting(&world, &[]), "a newer Roster wrote it: upgrade").await;
    let journal = rusqlite::Connection::open(world.data_dir().join("sessions.sqlite")).unwrap();
    journal.pragma_update(None, "user_version", 3).unwrap();
    assert_refused(&mut hosting(&world, &[]), "a newer Roster wrote it (format 3").await;
}

#[tokio::test]
async fn a_second_server_on_one_storage_folder_is_refused_and_leaves_an_upload_alone() {
    let world = World::new().await;
    let server = world.serve().await;
    let session = server.approved_upload(&world.owner, "/a", "text").await;
    let (finish, sender) = server.put_slowly(&session, "text");
    eventually("the upload has begun", async || world.stored().len() == 1).await;

    let (other, shared) = (world.home.path().join("other"), world.data_dir().join("files"));
    let flags = ["--data-dir", other.to_str().unwrap(), "--storage", shared.to_str().unwrap()];
    assert_refused(&mut hosting(&world, &flags), "another `roster serve` is using it").await;
    drop(finish);
    sender.await.unwrap().ok();
    server.until(&session, "done").await;
}

#[tokio::test]
async fn the_sample_is_refused_on_any_chain_but_the_dev_chain() {
    let world = World::new().await;
    let client = world.group.client().clone();
    let disguised = async move |Json(call): Json<Value>| {
        let result = match call["method"].as_str().unwrap() {
            "eth_chainId" => json!("0xa4b1"),
            method => client.request(method, call["params"].clone()).await.unwrap(),
        };
        Json(json!({ "jsonrpc": "2.0", "id": call["id"], "result": result }))
    };
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, Router::new().fallback(disguised)).into_future());
    assert_refused(
        &mut world.command(&["--sample", "--rpc-url", &url]),
        "--sample is refused on chain 42161",
    )
    .await;
}
