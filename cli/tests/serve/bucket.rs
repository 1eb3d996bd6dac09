//! Files in a bucket: one in memory, and one of a real S3-compatible server, rclone's, which checks every signature.

use std::{path::Path, process::Stdio};

use tokio::{
    io::{AsyncBufReadExt, BufReader},
    process::{Child, Command},
};

use crate::support::*;

/// The server, and the address that it listens on.
async fn start_s3(root: &Path, address: &str) -> (Child, String) {
    let mut command = Command::new("rclone");
    command.args(["serve", "s3", "--config", "", "--auth-key", "key,secret", "--addr", address]).arg(root);
    command.env("HOME", root.parent().unwrap()).stderr(Stdio::piped()).kill_on_drop(true);
    let mut process = command.spawn().expect("rclone is not on the PATH");
    let mut lines = BufReader::new(process.stderr.take().unwrap()).lines();
    loop {
        let line = lines.next_line().await.unwrap().expect("rclone did not start");
        if let Some(address) = line.split_once("http://").and_then(|(_, rest)| rest.split('/').next()) {
            tokio::spawn(async move { while let Ok(Some(_)) = lines.next_line().await {} });
            return (process, address.to_owned());
        }
    }
}

#[tokio::test]
#[ignore = "needs rclone 1.65 or later on the PATH"]
async fn files_live_in_a_bucket_through_its_outage_and_the_loss_of_the_data_folder() {
    let world = World::new().await;
    let root = world.home.path().join("s3");
    std::fs::create_dir_all(root.join("team")).unwrap();
    let (mut s3, address) = start_s3(&root, "127.0.0.1:0").await;
    let group = world.group.address();
    let serve = |place, secret| {
        let mut command = world.command(&["--group", &group.to_string(), "--storage", place]);
        command.env("AWS_ENDPOINT_URL", format!("http://{address}"));
        command.env("AWS_ACCESS_KEY_ID", "key").env("AWS_SECRET_ACCESS_KEY", secret);
        command
    };
    assert_refused(&mut serve("s3://team/files", "wrong"), "403").await;
    assert_refused(&mut serve("s3://absent/files", "secret"), "s3://absent/files").await;

    let server = Server::start(&mut serve("s3://team/files", "secret"), group).await;
    let several_parts = "0123456789".repeat(2 << 20);
    let files = [("/empty", ""), ("/회의록 #1.md", "text"), ("/large", &several_parts)];
    for (path, text) in &files[1..] {
        server.upload(&world.owner, path, text).await;
    }
    let session = server.approved_upload(&world.owner, "/empty", "").await;
    s3.kill().await.unwrap();
    server.put(&session, "").await.refused(500, "storage_failed");
    assert_eq!(world.content_of("/empty").await, B256::ZERO);
    (s3, _) = start_s3(&root, &address).await;
    server.put(&session, "").await.ok();
    server.until(&session, "done").await;

    server.kill().await;
    std::fs::remove_dir_all(world.data_dir()).unwrap();
    assert_refused(&mut serve("s3://team/files", "secret"), "delete `roster-lock`").await;
    std::fs::remove_file(root.join("team/files/roster-lock")).unwrap();
    s3.kill().await.unwrap();
    let _s3 = start_s3(&root, &address).await;
    let server = Server::start(&mut serve("s3://team/files", "secret"), group).await;
    for (path, text) in files {
        assert_eq!(sha256(server.download(&world.owner, path, sha256(text)).await), sha256(text));
    }
    assert_eq!(root.join(format!("team/files/v1/412346/{group:#x}")).read_dir().unwrap().count(), 3);
}

#[tokio::test]
async fn a_second_server_on_a_prefix_refuses_to_start_and_the_first_restarts_at_once() {
    let world = World::new().await;
    let group = world.group.address();
    for has_conditional_writes in [true, false] {
        let (bucket, copy) = (Bucket::start(has_conditional_writes).await, tempfile::tempdir().unwrap());
        let first = Server::start(&mut bucket.command(&world, "files"), group).await;
        let from_copy = |prefix| {
            let mut command = bucket.command(&world, prefix);
            command.arg("--data-dir").arg(copy.path());
            command
        };
        std::fs::copy(world.data_dir().join("server-id"), copy.path().join("server-id")).unwrap();
        assert_refused(&mut from_copy("files"), "another `roster serve` is using it").await;
        Server::start(&mut from_copy("beside"), group).await.kill().await;

        first.kill().await;
        Server::start(&mut bucket.command(&world, "files"), group).await.kill().await;
    }
}

#[tokio::test]
async fn a_server_whose_lock_ran_out_and_was_taken_over_records_no_more_uploads() {
    let (world, bucket) = (World::new().await, Bucket::start(true).await);
    let first = Server::start(&mut bucket.command(&world, "files"), world.group.address()).await;
    first.store(&world.owner, &[("/a", "text")]).await;
    // The first server's renewal cannot undo this: to it, the lock is another's already.
    let lapsed = json!({ "version": 1, "server": B256::random(), "until": 1 }).to_string();
    bucket.objects.lock().unwrap().insert("/team/files/roster-lock".into(), lapsed.into());

    let other = World::new().await;
    let second = Server::start(&mut bucket.command(&other, "files"), other.group.address()).await;
    second.store(&other.owner, &[("/b", "text")]).await;
    let session = first.approved_upload(&world.owner, "/c", "text").await;
    first.put(&session, "text").await.refused(500, "storage_failed");
    assert_eq!(
        (world.content_of("/c").await, first.open(&world.owner, "/a", "text").await),
        (B256::ZERO, "text".into())
    );
}
