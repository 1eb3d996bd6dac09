//! Uploads, downloads, deletions, versions and conflicts.

use futures::future::join_all;

use crate::support::*;

#[tokio::test]
async fn a_member_without_ether_uploads_downloads_and_deletes_with_one_transaction_each() {
    let world = World::new().await;
    let (server, ada) = (world.serve().await, world.member("/docs", READ | WRITE).await);

    let session = server.begin_upload("/docs/plan.md", "the plan").await;
    let asked = &session.scanned.session;
    assert_eq!((asked.resource.as_str(), asked.contentHash), ("/docs/plan.md", sha256("the plan")));
    assert_eq!((&asked.origin, session.scanned.id()), (&server.url, session.id));
    let done = server.complete(&session, &ada, "the plan").await;
    assert_eq!(done["signer"], json!(ada.address()));
    assert_eq!(world.content_of("/docs/plan.md").await, sha256("the plan"));

    let file = &server.read("/files").await["files"][0];
    assert_eq!(
        (&file["path"], &file["size"], &file["outside"]),
        (&json!("/docs/plan.md"), &json!(8), &json!(false))
    );
    assert_eq!((&file["actor"], &file["transaction"]), (&done["signer"], &done["transaction"]));
    assert_eq!(server.download(&ada, "/docs/plan.md", sha256("the plan")).await, "the plan");

    server.delete(&ada, "/docs/plan.md", sha256("the plan")).await;
    assert_eq!(world.content_of("/docs/plan.md").await, B256::ZERO);
    assert_eq!(server.read("/files").await["files"], json!([]));
    assert_eq!(world.relayed().await, 3);
}

#[tokio::test]
async fn earlier_versions_can_be_downloaded_even_after_a_deletion() {
    let world = World::new().await;
    let server = world.serve().await;
    let empty = server.upload(&world.owner, "/a", "").await;
    let long_text = "0123456789".repeat(100_000);
    let long = server.replace(&world.owner, "/a", &long_text, empty).await;
    server.delete(&world.owner, "/a", long).await;

    let versions = server.read("/versions?path=/a").await;
    let listed: Vec<_> =
        versions["versions"].as_array().unwrap().iter().map(|it| json!([it["hash"], it["size"]])).collect();
    assert_eq!(json!(listed), json!([[B256::ZERO, null], [long, 1_000_000], [empty, 0]]));
    assert_eq!(server.download(&world.owner, "/a", empty).await, "");
    assert_eq!(server.download(&world.owner, "/a", long).await, long_text);
}

#[tokio::test]
async fn bytes_other_than_those_approved_are_neither_kept_nor_recorded_and_may_be_sent_again() {
    let world = World::new().await;
    let server = world.serve().await;
    let session = server.approved_upload(&world.owner, "/a", "right").await;
    for wrong in ["wrong", "righ", "right and more", ""] {
        server.put(&session, wrong).await.refused(400, "hash_mismatch");
    }
    assert_eq!(server.status(&session).await["notice"]["code"], "hash_mismatch");
    assert_eq!((world.stored().len(), world.relayed().await), (0, 0));

    server.put(&session, "right").await.ok();
    server.until(&session, "done").await;
}

#[tokio::test]
async fn an_upload_that_the_browser_breaks_off_can_be_repeated() {
    let world = World::new().await;
    let server = world.serve().await;
    let session = server.approved_upload(&world.owner, "/a", "first half, second half").await;
    let sender = server.put_only(&session, "first half".into());
    server.until(&session, "receiving").await;
    server.put(&session, "first half, second half").await.refused(409, "wrong_state");
    sender.abort();

    assert_eq!(server.until(&session, "interrupted").await["state"], "approved");
    assert_eq!(world.stored().len(), 0);
    server.put(&session, "first half, second half").await.ok();
    server.until(&session, "done").await;
}

#[tokio::test]
async fn the_second_of_two_writers_is_told_at_whichever_step_they_are_and_pays_nothing() {
    let world = World::new().await;
    let (server, bo) = (world.serve().await, world.member("/", READ | WRITE).await);
    let unapproved = server.begin_upload("/a", "bo's").await;
    let approved = server.approved_upload(&bo, "/a", "bo's").await;
    let first = server.upload(&world.owner, "/a", "the owner's").await;

    let at_begin = server.ask_upload("/a", "bo's", B256::ZERO).await.refused(409, "conflict");
    let at_approval = server.approve(&unapproved, &bo).await.refused(409, "conflict");
    server.put(&approved, "bo's").await.ok();
    let at_record = server.until(&approved, "failed").await["error"].take();
    let on_the_page = server.until(&unapproved, "failed").await["error"].take();
    for told in [at_begin, at_approval, at_record, on_the_page] {
        assert_eq!((&told["code"], &told["currentHash"]), (&json!("conflict"), &json!(first)));
    }
    assert_eq!((world.content_of("/a").await, world.relayed().await), (first, 1));
    server.ask("download", "/a", sha256("bo's"), json!({})).await.refused(404, "not_stored");

    let second = server.replace(&bo, "/a", "bo's", first).await;
    assert_eq!(server.download(&bo, "/a", first).await, "the owner's");
    assert_eq!(server.download(&bo, "/a", second).await, "bo's");
    server.ask("delete", "/a", first, json!({})).await.refused(409, "conflict");
}

#[tokio::test]
async fn of_many_who_write_one_file_at_once_exactly_one_wins() {
    let world = World::new().await;
    let server = world.serve().await;
    let texts: Vec<_> = (0..8).map(|n| format!("text {n}")).collect();
    let sessions = join_all(texts.iter().map(|text| server.approved_upload(&world.owner, "/a", text))).await;
    join_all(sessions.iter().zip(&texts).map(|(session, text)| server.put(session, text.clone()))).await;

    eventually("one is recorded", async || !world.content_of("/a").await.is_zero()).await;
    let winner = world.content_of("/a").await;
    for (session, text) in sessions.iter().zip(&texts) {
        server.until(session, if sha256(text) == winner { "done" } else { "failed" }).await;
    }
    assert_eq!(sha256(server.download(&world.owner, "/a", winner).await), winner);
}

#[tokio::test]
async fn fifty_sessions_at_once_are_all_recorded() {
    let world = World::new().await;
    let server = world.serve().await;
    let paths: Vec<_> = (0..50).map(|n| format!("/file {n}")).collect();
    join_all(paths.iter().map(|path| server.upload(&world.owner, path, path))).await;
    for path in &paths {
        assert_eq!(world.content_of(path).await, sha256(path));
    }
    assert_eq!((world.stored().len(), world.relayed().await), (50, 50));
}

#[tokio::test]
async fn a_file_that_was_damaged_in_storage_never_arrives_whole() {
    let world = World::new().await;
    let server = world.serve().await;
    let hash = server.upload(&world.owner, "/a", "sound").await;
    std::fs::write(&world.stored()[0], "wound").unwrap();

    let session = server.ready_download(&world.owner, "/a", hash).await;
    let fetched = async { server.under(&session, Method::GET, "/content").send().await?.bytes().await }.await;
    assert!(fetched.is_err(), "{fetched:?}");
    assert_eq!(server.until(&session, "failed").await["error"]["code"], "storage_failed");
}

#[tokio::test]
async fn a_file_that_was_cut_to_nothing_in_storage_is_a_failure_and_no_empty_download() {
    let world = World::new().await;
    let server = world.serve().await;
    let hash = server.upload(&world.owner, "/a", "sound").await;
    std::fs::write(&world.stored()[0], "").unwrap();

    let session = server.ready_download(&world.owner, "/a", hash).await;
    server.fetch(&session).await.refused(500, "storage_failed");
    assert_eq!(server.until(&session, "failed").await["error"]["code"], "storage_failed");
}

#[tokio::test]
async fn a_content_of_all_ones_can_be_replaced_and_deleted() {
    let world = World::new().await;
    let (server, ones) = (world.serve().await, roster_client::ANY_CONTENT);
    for path in ["/a", "/b", "/c"] {
        world.group.record(&Work::write(path.parse().unwrap(), ones, B256::ZERO)).await.unwrap();
    }
    let late = server.begin("delete", "/a", ones).await;
    let hash = server.replace(&world.owner, "/a", "text", ones).await;
    server.approve(&late, &world.owner).await.refused(400, "bad_request");
    server.delete(&world.owner, "/b", ones).await;
    server.perform(&world.owner, &[json!({ "op": "delete", "path": "/c", "hash": ones })]).await;
    assert_eq!(columns(&server.read("/files").await["files"], &["path", "hash"]), json!([["/a", hash]]));
}

#[tokio::test]
async fn a_stored_page_is_sent_as_an_attachment_whatever_its_name() {
    let world = World::new().await;
    let server = world.serve().await;
    let path = "/site/\"회의\"; <b>%.html";
    let hash = server.upload(&world.owner, path, "<script>alert(1)</script>").await;
    let answer = server.fetch(&server.ready_download(&world.owner, path, hash).await).await;

    assert_eq!(answer.header("content-type"), "application/octet-stream");
    assert_eq!(answer.header("x-content-type-options"), "nosniff");
    assert_eq!(answer.header("cache-control"), "no-store");
    assert!(answer.header("content-security-policy").ends_with("sandbox"));
    assert_eq!(
        answer.header("content-disposition"),
        "attachment; filename=\"_______b__.html\"; filename*=UTF-8''%22%ED%9A%8C%EC%9D%98%22%3B%20%3Cb%3E%25.html"
    );
}

#[tokio::test]
async fn requests_that_cannot_be_meant_are_refused_with_their_cause() {
    let world = World::new().await;
    let server = world.serve().await;
    for path in ["", "/", "a", "/a/", "/a/../b", "/a\\b", "/a\nb", "/e\u{301}", &"/a".repeat(33)] {
        server.ask_upload(path, "text", B256::ZERO).await.refused(400, "bad_path");
    }
    server.ask_upload("/a", "text", roster_client::ANY_CONTENT).await.refused(400, "bad_request");
    server.ask("delete", "/a", roster_client::ANY_CONTENT, json!({})).await.refused(400, "bad_request");
    server.ask("upload", "/a", B256::ZERO, json!({ "size": 0 })).await.refused(400, "bad_request");
    for fields in [json!({}), json!({ "size": -1 }), json!({ "size": 4, "acount": Address::ZERO })] {
        server.ask("upload", "/a", sha256("text"), fields).await.refused(400, "bad_request");
    }
    server.get("/roster/v1/sessions/nonsense").await.refused(400, "bad_request");
}
