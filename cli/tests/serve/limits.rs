//! Limits on size and rate.

use crate::support::*;

#[tokio::test]
async fn a_file_over_the_limit_is_refused_before_anyone_signs() {
    let world = World::new().await;
    let server = world.serve_with(&["--max-file-size", "1KiB"]).await;
    assert_eq!(server.get("/roster/v1/config").await.ok()["maxFileBytes"], 1024);
    server.ask_upload("/a", &"x".repeat(1025), B256::ZERO).await.refused(413, "too_large");
    server.ask("upload", "/a", sha256("a"), json!({ "size": u64::MAX })).await.refused(413, "too_large");
    server.upload(&world.owner, "/a", &"x".repeat(1024)).await;
}

#[tokio::test]
async fn a_groups_quota_counts_all_versions_and_uploads_under_way_also_after_a_restart() {
    let world = World::new().await;
    let flags = ["--max-group-size", "10"];
    let server = world.serve_with(&flags).await;
    let first = server.upload(&world.owner, "/a", "123").await;
    server.replace(&world.owner, "/a", "456", first).await;

    let (slow, late) = (
        server.approved_upload(&world.owner, "/b", "789").await,
        server.approved_upload(&world.owner, "/c", "789").await,
    );
    let _sender = server.put_only(&slow, "7".into());
    eventually("the room is taken", async || world.stored().len() == 3).await;
    server.put(&late, "789").await.refused(507, "quota_exceeded");

    server.kill().await;
    let server = world.serve_with(&flags).await;
    server.ask_upload("/d", "12345", B256::ZERO).await.refused(507, "quota_exceeded");
    server.upload(&world.owner, "/d", "1234").await;
}

#[tokio::test]
async fn a_group_over_its_quota_can_still_download_and_delete() {
    let world = World::new().await;
    let server = world.serve().await;
    let hash = server.upload(&world.owner, "/a", "text").await;
    server.kill().await;
    let server = world.serve_with(&["--max-group-size", "1"]).await;
    assert_eq!(server.download(&world.owner, "/a", hash).await, "text");
    server.delete(&world.owner, "/a", hash).await;
}

#[tokio::test]
async fn one_signer_cannot_spend_the_relayers_ether_without_end() {
    let world = World::new().await;
    let (server, ada) =
        (world.serve_with(&["--approvals-per-hour", "1"]).await, world.member("/", WRITE).await);
    let session = server.begin_upload("/b", "text").await;
    server.approve_as(&session, ada.address(), Default::default()).await.refused(401, "invalid_signature");
    server.upload(&ada, "/a", "text").await;

    let refused = server.approve(&session, &ada).await;
    refused.refused(429, "rate_limited");
    assert!(refused.header("retry-after").parse::<u32>().unwrap() > 60);
    server.complete(&session, &world.owner, "text").await;
}

#[tokio::test]
async fn requests_are_counted_by_address_and_a_forwarded_one_is_believed_only_behind_a_proxy() {
    let world = World::new().await;
    for (flags, another_address_gets) in [(&[][..], 429), (&["--behind-proxy"], 200)] {
        let server = world.serve_with(&[&["--requests-per-minute", "1"], flags].concat()).await;
        let from = async |forwarded| {
            Answer::to(server.request(Method::GET, "/roster/v1/config").header("x-forwarded-for", forwarded))
                .await
        };
        from("2001:db8::1").await.ok();
        from("192.0.2.9, 2001:db8::2").await.refused(429, "rate_limited");
        assert_eq!(from("192.0.2.1").await.status, another_address_gets);
        server.kill().await;
    }
}

#[tokio::test]
async fn one_address_cannot_fill_the_server_with_unsigned_sessions() {
    let world = World::new().await;
    let server = world.serve_with(&["--behind-proxy", "--rpc-url", &world.node_url]).await;
    for _ in 0..50 {
        futures::future::join_all((0..10).map(|_| server.begin_upload("/a", "text"))).await;
    }
    server.ask_upload("/a", "text", B256::ZERO).await.refused(503, "busy");
    let fields =
        json!({ "kind": "upload", "group": server.group, "path": "/a", "hash": sha256("a"), "size": 1 });
    let request = server.request(Method::POST, "/roster/v1/sessions").header("x-forwarded-for", "192.0.2.1");
    Answer::to(request.json(&fields)).await.ok();
}
