//! Who can approve a session, and who can then use it.

use alloy::{
    hex,
    primitives::{Bytes, U256},
};
use futures::future::join_all;
use roster_client::GroupType;

use crate::support::*;

#[tokio::test]
async fn a_refused_approval_costs_no_gas_or_disk_and_spoils_nothing() {
    let world = World::new().await;
    let server = world.serve().await;
    let (reader, neighbour) = (world.member("/", READ).await, world.member("/docs-private", WRITE).await);
    let journal_size = || world.data_dir().join("sessions.sqlite-wal").metadata().unwrap().len();
    let before = journal_size();
    let session = server.begin_upload("/docs/a", "text").await;

    for key in [&reader, &neighbour, &Key::random()] {
        server.approve(&session, key).await.refused(403, "permission_denied");
        let status = server.status(&session).await;
        assert_eq!(
            (&status["state"], &status["notice"]["signer"]),
            (&json!("pending"), &json!(key.address()))
        );
    }
    let for_another = server.begin_upload("/docs/a", "text").await.scanned.sign(&world.owner);
    for signature in [session.scanned.sign(&reader), for_another, Bytes::new()] {
        server.approve_as(&session, world.owner.address(), signature).await.refused(401, "invalid_signature");
    }
    server.put(&session, "text").await.refused(409, "wrong_state");
    assert_eq!((world.relayed().await, world.stored().len(), journal_size()), (0, 0, before));

    assert_eq!(server.complete(&session, &world.owner, "text").await["notice"], Value::Null);
}

#[tokio::test]
async fn the_right_to_write_does_not_give_a_download_nor_the_right_to_read_a_deletion() {
    let world = World::new().await;
    let (server, writer, reader) =
        (world.serve().await, world.member("/", WRITE).await, world.member("/", READ).await);
    let hash = server.upload(&writer, "/a", "text").await;
    for (kind, key) in [("download", &writer), ("delete", &reader)] {
        let session = server.begin(kind, "/a", hash).await;
        server.approve(&session, key).await.refused(403, "permission_denied");
        server.fetch(&session).await.refused(409, "wrong_state");
    }
    let upload = server.approved_upload(&writer, "/b", "text").await;
    server.fetch(&upload).await.refused(409, "wrong_state");
}

#[tokio::test]
async fn a_session_that_names_an_account_takes_no_other() {
    let world = World::new().await;
    let (server, ada) = (world.serve().await, world.member("/", WRITE).await);
    let fields = json!({ "size": 4, "account": ada.address() });
    let session = Session::from(server.ask("upload", "/a", sha256("text"), fields).await);
    server.approve(&session, &world.owner).await.refused(403, "wrong_signer");
    server.complete(&session, &ada, "text").await;
}

#[tokio::test]
async fn only_the_browser_that_began_a_session_can_use_it() {
    let world = World::new().await;
    let server = world.serve().await;
    let hash = server.upload(&world.owner, "/a", "secret").await;
    let download = server.ready_download(&world.owner, "/a", hash).await;
    let upload = server.approved_upload(&world.owner, "/b", "text").await;
    let others = server.begin("download", "/a", hash).await;

    for (session, method, rest) in [
        (&download, Method::GET, "/content"),
        (&upload, Method::PUT, "/content"),
        (&upload, Method::GET, ""),
        (&upload, Method::DELETE, ""),
    ] {
        let request = || server.request(method.clone(), &format!("/roster/v1/sessions/{}{rest}", session.id));
        Answer::to(request()).await.refused(403, "wrong_browser");
        for guess in
            [session.id.to_string(), session.scanned.session.nonce.to_string(), others.secret.clone()]
        {
            Answer::to(request().bearer_auth(&guess)).await.refused(403, "wrong_browser");
            Answer::to(request().header("cookie", format!("roster_download={guess}")))
                .await
                .refused(403, "wrong_browser");
        }
    }

    let url = format!("/roster/v1/sessions/{}/content", download.id);
    let (cookie, attributes) = download.begun.header("set-cookie").split_once("; ").unwrap();
    assert_eq!(attributes, format!("Path={url}; Max-Age=3600; HttpOnly; SameSite=Strict"));
    let navigation = server.request(Method::GET, &url).header("cookie", format!("theme=dark; {cookie}"));
    assert_eq!(Answer::to(navigation).await.body, b"secret");
}

#[tokio::test]
async fn an_approval_is_used_once_even_when_asked_for_many_times_at_once() {
    let world = World::new().await;
    let server = world.serve().await;
    let hash = server.upload(&world.owner, "/a", "text").await;
    let session = server.begin("download", "/a", hash).await;
    let successes = |answers: Vec<Answer>| answers.iter().filter(|answer| answer.status == 200).count();

    assert_eq!(successes(join_all((0..8).map(|_| server.approve(&session, &world.owner))).await), 1);
    server.until(&session, "ready").await;
    assert_eq!(Answer::to(server.under(&session, Method::HEAD, "/content")).await.status, 405);
    assert_eq!(successes(join_all((0..8).map(|_| server.fetch(&session))).await), 1);
    server.until(&session, "done").await;
    server.approve(&session, &world.owner).await.refused(409, "wrong_state");
    assert_eq!(world.relayed().await, 2);
}

#[tokio::test]
async fn recording_someone_elses_hash_does_not_yield_their_bytes() {
    let world = World::new().await;
    let eve = world.member("/eve", READ | WRITE).await;
    let as_eve = world.group_as(&eve).await;
    let (own_group, _) = as_eve.store().create_group("Eve's", GroupType::Public).await.unwrap();
    let server = world.serve_with(&["--group", &own_group.address().to_string()]).await;
    let hash = server.upload(&world.owner, "/payroll", "salaries").await;

    for (group, path) in [(&as_eve, "/eve/copy"), (&own_group, "/payroll")] {
        let fields = json!({ "group": group.address() });
        let claim = json!({ "group": group.address(), "size": 8 });
        let session = Session::from(server.ask("upload", path, hash, claim).await);
        server.approve(&session, &eve).await.ok();
        server.put(&session, "").await.refused(400, "hash_mismatch");

        group.record(&Work::write(path.parse().unwrap(), hash, B256::ZERO)).await.unwrap();
        server.ask("download", path, hash, fields).await.refused(404, "not_stored");
    }
    let copy = &server.read("/files").await["files"][0];
    assert_eq!(
        (&copy["path"], &copy["size"], &copy["outside"]),
        (&json!("/eve/copy"), &Value::Null, &json!(true))
    );
}

#[tokio::test]
async fn a_guest_works_until_the_sponsor_loses_the_right_even_between_approval_and_record() {
    let world = World::new().await;
    let (server, sponsor, guest) = (world.serve().await, world.member("/docs", WRITE).await, Key::random());
    let as_sponsor = world.group_as(&sponsor).await;
    as_sponsor.delegate(guest.address(), &"/docs".parse().unwrap(), WRITE, NEVER).await.unwrap();
    server.upload(&guest, "/docs/a", "text").await;
    assert_eq!(server.read("/files").await["files"][0]["member"], json!(sponsor.address()));

    let approved = server.approved_upload(&guest, "/docs/b", "text").await;
    world.grant(sponsor.address(), "/docs", 0).await;
    server
        .approve(&server.begin_upload("/docs/c", "text").await, &guest)
        .await
        .refused(403, "permission_denied");
    server.put(&approved, "text").await.ok();
    assert_eq!(server.until(&approved, "failed").await["error"]["code"], "permission_denied");
    assert_eq!((world.content_of("/docs/b").await, world.stored().len()), (B256::ZERO, 1));
}

#[tokio::test]
async fn a_grant_that_expired_after_the_last_block_is_refused() {
    let world = World::alone().await;
    let (server, ada) = (world.serve().await, world.member("/", 0).await);
    let session = server.begin_upload("/a", "text").await;
    let end = world.group.client().now().await.unwrap() + 8;
    world.group.grant(&[ada.address()], &"/".parse().unwrap(), WRITE, end).await.unwrap();
    eventually("the grant ends", async || roster_client::time::clock() >= end).await;
    server.approve(&session, &ada).await.refused(403, "permission_denied");
}

#[tokio::test]
async fn sessions_work_on_a_dev_chain_whose_time_was_moved_ahead() {
    let world = World::alone().await;
    for (method, params) in [("evm_increaseTime", json!([86_400])), ("evm_mine", json!([]))] {
        world.group.client().request::<Value>(method, params).await.unwrap();
    }
    let server = world.serve().await;
    let done = server.complete(&server.begin_upload("/a", "text").await, &world.owner, "text").await;
    assert!((1..=300).contains(&(done["expiresAt"].as_u64().unwrap() - done["now"].as_u64().unwrap())));
}

#[tokio::test]
async fn a_decline_is_shown_but_only_the_browser_can_end_the_session() {
    let world = World::new().await;
    let server = world.serve().await;
    let session = server.begin_upload("/a", "text").await;
    let waiting = Answer::to(server.under(&session, Method::GET, "?after=0"));
    let (status, _) = tokio::join!(waiting, server.post("declines", json!({ "id": session.id })));
    assert_eq!(
        (&status.ok()["state"], &status.ok()["notice"]["code"]),
        (&json!("pending"), &json!("declined"))
    );

    server.approve(&session, &world.owner).await.ok();
    server.post("declines", json!({ "id": session.id })).await.refused(409, "wrong_state");
    let sender = server.put_only(&session, "te".into());
    server.until(&session, "receiving").await;
    assert_eq!(Answer::to(server.under(&session, Method::DELETE, "")).await.ok()["state"], "cancelled");
    sender.await.unwrap();
    server.put(&session, "text").await.refused(409, "wrong_state");
    assert_eq!((world.relayed().await, world.stored().len()), (0, 0));
}

#[tokio::test]
async fn a_session_expires_by_itself_and_then_takes_no_approval() {
    let world = World::new().await;
    let server = world.serve_with(&["--session-seconds", "1"]).await;
    let session = server.begin_upload("/a", "text").await;
    server.until(&session, "expired").await;
    server.approve(&session, &world.owner).await.refused(410, "expired");

    let large =
        Session::from(server.ask("upload", "/b", sha256("b"), json!({ "size": 1 << 30 })).await).begun.ok();
    assert!((3000..=3300).contains(&(large["expiresAt"].as_u64().unwrap() - large["now"].as_u64().unwrap())));
}

/// A member that is a contract and accepts every signature, after running `prelude`.
async fn wallet(world: &World, prelude: &[u8]) -> Address {
    // mstore(0, 0x1626ba7e << 224); return(0, 32)
    let code = [prelude, &hex!("63 1626ba7e 60e0 1b 5f 52 6020 5f f3")].concat();
    // codecopy(0, 9, length); return(0, length)
    let init = [&[0x60, code.len() as u8][..], &hex!("80 6009 5f 39 5f f3"), &code].concat();
    let receipt = world.group.client().transact(None, U256::ZERO, init.into()).await.unwrap();
    let address = receipt.contract_address.unwrap();
    world.group.add_members(&[address]).await.unwrap();
    world.grant(address, "/", WRITE).await;
    address
}

#[tokio::test]
async fn a_contract_wallet_approves_unless_it_would_burn_the_relayers_gas() {
    let world = World::new().await;
    let server = world.serve().await;
    // pop(mload(0x200000)): 2 MiB of memory costs over 8 million gas.
    let (burner, honest) = (wallet(&world, &hex!("62 200000 51 50")).await, wallet(&world, &[]).await);
    let session = server.begin_upload("/a", "text").await;
    assert!(server.approve_as(&session, burner, Bytes::new()).await.status >= 400);
    server.approve_as(&session, honest, Bytes::new()).await.ok();
    server.put(&session, "text").await.ok();
    server.until(&session, "done").await;
    assert_eq!(world.relayed().await, 1);

    let identify = server.begin_batch(&[op::identify()]).await;
    let approval = |signer| json!({ "id": identify.id, "signer": signer, "signature": "0x" });
    server.post("approvals", approval(burner)).await.refused(401, "invalid_signature");
    server.post("approvals", approval(honest)).await.ok();
}

#[tokio::test]
async fn a_contract_wallet_that_is_no_admin_gets_nothing_beyond_the_budget() {
    let world = World::new().await;
    let (server, guest) =
        (world.serve_with(&["--group-budget", "0.000000001"]).await, wallet(&world, &[]).await);
    let (path, rights) = (Resource::root(), READ);
    let invite = Change::Delegate { guest, path, rights, expires_at: NEVER };
    server.perform(&world.owner, &[Change::RemoveMembers(vec![guest]), invite].map(op::call)).await;
    let ending = server.begin_batch(&[op::call(Change::Revoke(guest))]).await;
    let approval = json!({ "id": ending.id, "signer": guest, "signature": "0x" });
    server.post("approvals", approval).await.refused(429, "over_budget");
    server.scan(&ending, &world.owner).await.ok();
    server.until(&ending, "done").await;
}
