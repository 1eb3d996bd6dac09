//! Limits on size and rate.

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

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
async fn unsigned_sessions_are_short_lived_and_a_flood_of_them_locks_nobody_out() {
    let world = World::new().await;
    let server = world.serve_with(&["--rpc-url", &world.node_url]).await;
    let waiting = server.begin_upload("/a", "text").await;
    let mut flood = vec![op::identify(); 2000];
    flood[0] = json!({ "op": "upload", "path": "/huge", "hash": sha256("a"), "size": 2_u64 << 30 });
    let first = server.begin_batch(&flood).await;
    let life = |field: &str| first.begun[field].as_u64().unwrap() - first.begun["now"].as_u64().unwrap();
    assert!(life("approveBy") <= 300 && life("expiresAt") > 3000);

    for _ in 0..48 {
        server.begin_batch(&flood).await;
    }
    Answer::to(server.under(&first, Method::GET, "/status")).await.refused(404, "unknown_session");
    server.complete(&waiting, &world.owner, "text").await;
    server.upload(&world.owner, "/b", "text").await;
}

/// A request that falls silent after this many bytes of its body, with one to go.
async fn stall(server: &Server, route: &str, bytes: usize) -> TcpStream {
    let mut socket = TcpStream::connect(server.url.trim_start_matches("http://")).await.unwrap();
    let head = format!(
        "POST /roster/v1/{route} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {}\r\n\r\n",
        bytes + 1
    );
    socket.write_all((head + &" ".repeat(bytes)).as_bytes()).await.unwrap();
    socket
}

#[tokio::test]
async fn bodies_that_stall_hold_nobody_up_and_are_dropped_when_their_memory_is_wanted() {
    let world = World::new().await;
    let (server, mut stalled) = (world.serve().await, Vec::new());
    // Together a little more than the 16 MiB that there is.
    for (route, bytes, count) in
        [("batches", 1, 8), ("batches", 3_900_000, 4), ("rpc", 250_000, 3), ("joins", 250_000, 2)]
    {
        for _ in 0..count {
            stalled.push(stall(&server, route, bytes).await);
        }
    }
    let answers = stalled.iter_mut().map(|socket| {
        Box::pin(async {
            let mut start = [0; 12];
            socket.read_exact(&mut start).await.map(|_| start)
        })
    });
    let (answer, dropped, _) = futures::future::select_all(answers).await;
    // A socket that is closed with bytes unread loses its answer.
    assert!(dropped >= 8 && answer.ok().is_none_or(|start| start == *b"HTTP/1.1 503"), "{dropped}");

    let long: Vec<_> = (0..600).map(|number| op::upload(&format!("/{number}"), "text")).collect();
    server.begin_batch(&long).await;
    // It was served while the small ones still stalled: each of those can yet be finished.
    stalled[0].write_all(b" ").await.unwrap();
    let mut start = [0; 12];
    stalled[0].read_exact(&mut start).await.unwrap();
    assert_eq!(start, *b"HTTP/1.1 400");
}

#[tokio::test]
async fn a_groups_budget_bounds_all_its_accounts_and_never_stops_it_ending_their_access() {
    let world = World::new().await;
    let flags = ["--group-budget", "0.000000001"];
    let (server, ada, guest) =
        (world.serve_with(&flags).await, world.member("/", WRITE).await, Key::random());
    let late = server.approved_upload(&ada, "/late", "text").await;
    let balance = async || world.group.client().balance(world.relayer.address()).await.unwrap();
    let before = balance().await;
    let invite =
        Change::Delegate { guest: guest.address(), path: Resource::root(), rights: WRITE, expires_at: NEVER };
    server.perform(&ada, &[op::call(invite)]).await;
    let spent: u128 = server.read("").await["budget"]["spent"].as_str().unwrap().parse().unwrap();
    assert_eq!(spent, (before - balance().await).to::<u128>().next_multiple_of(1_000_000_000));
    server.put(&late, "text").await.ok();
    assert_eq!(server.until(&late, "failed").await["error"]["code"], "over_budget");

    server.kill().await;
    let server = world.serve_with(&flags).await;
    let refused = server.attempt(&guest, &[op::upload("/a", "text")]).await;
    refused.refused(429, "over_budget");
    assert!(refused.header("retry-after").parse::<u32>().unwrap() > 23 * 3600);
    server
        .attempt(&ada, &[op::call(Change::Revoke(Key::random().address()))])
        .await
        .refused(429, "over_budget");
    server.pass(&guest).await;
    server.perform(&ada, &[op::call(Change::Revoke(guest.address()))]).await;
    server.perform(&world.owner, &[op::call(Change::RemoveMembers(vec![ada.address()]))]).await;
    assert_eq!(world.relayed().await, 3);
    eventually("the late bytes are gone", async || world.stored().is_empty()).await;
}

#[tokio::test]
async fn admins_have_a_reserve_beyond_the_budget_and_that_has_an_end_too() {
    let world = World::new().await;
    let server = world.serve().await;
    server.store(&world.owner, &[("/a", "text")]).await;
    let spent: u128 = server.read("").await["budget"]["spent"].as_str().unwrap().parse().unwrap();
    server.kill().await;

    let server = world.serve_with(&["--group-budget", &alloy::primitives::utils::format_ether(spent)]).await;
    server.attempt(&world.owner, &[op::on("delete", "/a", "text")]).await.refused(429, "over_budget");
    let add = || [op::call(Change::AddMembers(vec![Address::random()]))];
    server.perform(&world.owner, &add()).await;
    server.attempt(&world.owner, &add()).await.refused(429, "over_budget");
}

#[tokio::test]
async fn beyond_the_budget_an_access_is_ended_once_however_many_approvals_race_for_it() {
    let world = World::new().await;
    let (server, guest) = (world.serve_with(&["--group-budget", "0.000000001"]).await, Key::random());
    let invite =
        Change::Delegate { guest: guest.address(), path: Resource::root(), rights: READ, expires_at: NEVER };
    server.perform(&world.owner, &[op::call(invite)]).await;
    world.gate.hold_after("eth_sendRawTransaction", 0);
    let mut batches = Vec::new();
    for _ in 0..6 {
        let batch = server.begin_batch(&[op::call(Change::Revoke(guest.address()))]).await;
        server.scan(&batch, &guest).await.ok();
        batches.push(batch);
    }
    world.gate.open();
    for batch in &batches {
        eventually("it has ended", async || server.status(batch).await["state"] != "recording").await;
    }
    assert_eq!(world.relayed().await, 2);
    assert_eq!(server.read(&format!("/accounts/{}", guest.address())).await["kind"], "none");
}
