//! Moving, restoring and erasing, none of which may open bytes to someone who could not read them.

use crate::support::*;

#[tokio::test]
async fn a_moved_file_keeps_its_versions_and_is_nobodys_change() {
    let world = World::new().await;
    let (server, ada) = (world.serve().await, world.member("/", READ | WRITE).await);
    server.store(&world.owner, &[("/a", "first")]).await;
    server.edit(&world.owner, "/a", "first", "second").await;
    let before = server.read("/contributions").await;
    server.perform(&ada, &[op::rename("/a", "/b", "second")]).await;
    server.perform(&ada, &[op::rename("/b", "/b/c", "second")]).await;

    let files = server.read("/files").await["files"].take();
    assert_eq!(
        columns(&files, &["path", "size", "versions", "member"]),
        json!([["/b/c", 6, 2, world.owner.address()]])
    );
    assert_eq!(
        columns(&server.read("/versions?path=/b/c").await["versions"], &["path", "movedFrom", "size"]),
        json!([["/b/c", "/b", 6], ["/b", "/a", 6], ["/a", null, 6], ["/a", null, 5]])
    );
    assert_eq!(server.read("/versions?path=/a").await, json!({ "versions": [], "movedTo": "/b/c" }));
    assert_eq!(
        columns(&server.read("/history?limit=1").await["events"], &["kind", "from", "outside"]),
        json!([["moved", "/b", false]])
    );
    assert_eq!(server.read("/contributions").await["days"], before["days"]);
    assert_eq!(server.read("/files?deleted=true").await["files"], json!([]));

    let reader = world.member("/b", READ).await;
    assert_eq!(server.open(&reader, "/b/c", "first").await, "first");
    assert_eq!(server.download(&reader, "/b/c", sha256("second")).await, "second");
    assert_eq!(world.stored().len(), 2);
}

#[tokio::test]
async fn a_file_that_is_moved_onto_a_deleted_one_keeps_the_versions_of_both() {
    let world = World::new().await;
    let (server, owner) = (world.serve().await, &world.owner);
    server.store(owner, &[("/report", "old"), ("/draft", "newer")]).await;
    server.perform(owner, &[op::on("delete", "/report", "old")]).await;
    server.perform(owner, &[op::rename("/draft", "/report", "newer")]).await;
    assert_eq!(
        columns(&server.read("/versions?path=/report").await["versions"], &["path", "size"]),
        json!([["/report", 5], ["/draft", 5], ["/report", null], ["/report", 3]])
    );
    assert_eq!(columns(&server.read("/files").await["files"], &["size", "versions"]), json!([[5, 3]]));
    assert_eq!(server.open(owner, "/report", "old").await, "old");

    // They go along from then on, and their hash opens nothing at the path that they have left.
    server.perform(owner, &[op::rename("/report", "/final", "newer")]).await;
    world.group.record(&Work::write("/report".parse().unwrap(), sha256("old"), B256::ZERO)).await.unwrap();
    server.ask_batch(&[op::on("read", "/report", "old")], json!({})).await.refused(404, "not_stored");
    assert_eq!(server.open(owner, "/final", "old").await, "old");
    server.perform(owner, &[op::on("erase", "/final", "old")]).await;
    assert_eq!(world.stored().len(), 1);
}

#[tokio::test]
async fn a_move_needs_the_right_to_read_and_to_write_in_both_places() {
    let world = World::new().await;
    let server = world.serve().await;
    server.store(&world.owner, &[("/pay/roll", "salaries"), ("/mine/taken", "text")]).await;
    for (there, here) in [(WRITE, READ | WRITE), (READ, READ | WRITE), (READ | WRITE, READ)] {
        let eve = world.member("/pay", there).await;
        world.grant(eve.address(), "/mine", here).await;
        server
            .attempt(&eve, &[op::rename("/pay/roll", "/mine/roll", "salaries")])
            .await
            .refused(403, "permission_denied");
    }
    let onto = server.ask_batch(&[op::rename("/pay/roll", "/mine/taken", "salaries")], json!({})).await;
    assert_eq!(onto.refused(409, "conflict")["problems"][0]["path"], "/mine/taken");
}

#[tokio::test]
async fn what_a_phone_shows_as_a_move_is_never_a_download() {
    let world = World::new().await;
    let server = world.serve().await;
    server.store(&world.owner, &[("/a", "secret"), ("/b", "secret")]).await;
    server.perform(&world.owner, &[op::on("delete", "/b", "secret")]).await;
    let [read, restore, delete] =
        [("read", "/a"), ("restore", "/b"), ("delete", "/a")].map(|(op, path)| op::on(op, path, "secret"));
    for ops in [&[read.clone(), restore, delete][..], &[op::rename("/a", "/c", "secret"), read]] {
        server.ask_batch(ops, json!({})).await.refused(400, "bad_request");
    }
    let moved = server.perform(&world.owner, &[op::rename("/a", "/b", "secret")]).await;
    server.fetch(&moved).await.refused(409, "wrong_state");
}

#[tokio::test]
async fn records_made_directly_on_chain_open_nothing_by_a_hash() {
    let world = World::new().await;
    let (server, eve) = (world.serve().await, world.member("/mine", READ | WRITE).await);
    world.grant(eve.address(), "/inbox", WRITE).await;
    let (as_eve, hash) = (world.group_as(&eve).await, sha256("secret"));
    let write =
        |path: &str, hash, previous| Change::Record(Work::write(path.parse().unwrap(), hash, previous));
    let read = |path: &str| Change::Record(Work::read(path.parse().unwrap(), hash));
    let is_closed = async |path| {
        server.ask_batch(&[op::on("read", path, "secret")], json!({})).await.refused(404, "not_stored")
    };

    // A move without the read.
    server.store(&world.owner, &[("/inbox/a", "secret"), ("/mine/b", "secret")]).await;
    as_eve.apply(&[write("/mine/a", hash, B256::ZERO), write("/inbox/a", B256::ZERO, hash)]).await.unwrap();
    is_closed("/mine/a").await;

    // The same hash at the path that the file has left.
    server.perform(&world.owner, &[op::rename("/mine/b", "/private/b", "secret")]).await;
    is_closed("/mine/b").await;
    as_eve.apply(&[write("/mine/b", hash, B256::ZERO)]).await.unwrap();
    is_closed("/mine/b").await;

    // A file without bytes, moved onto that path by the workspace itself.
    server.perform(&eve, &[op::on("delete", "/mine/b", "secret")]).await;
    server.perform(&eve, &[op::rename("/mine/a", "/mine/b", "secret")]).await;
    is_closed("/mine/b").await;

    // A hash that was recorded and moved away before its bytes ever came to that path.
    let early = [
        write("/mine/c", hash, B256::ZERO),
        read("/mine/c"),
        write("/mine/d", hash, B256::ZERO),
        write("/mine/c", B256::ZERO, hash),
    ];
    as_eve.apply(&early).await.unwrap();
    server.store(&world.owner, &[("/mine/c", "secret")]).await;
    is_closed("/mine/d").await;
    assert_eq!(server.open(&world.owner, "/private/b", "secret").await, "secret");
}

#[tokio::test]
async fn an_earlier_version_is_restored_and_a_deleted_file_brought_back_without_their_bytes() {
    let world = World::new().await;
    let (server, owner) = (world.serve().await, &world.owner);
    server.store(owner, &[("/a", "first")]).await;
    server.edit(owner, "/a", "first", "second").await;
    server.perform(owner, &[op::rename("/a", "/b", "second")]).await;
    server.perform(owner, &[op::over("second", op::on("restore", "/b", "first"))]).await;
    assert_eq!(
        columns(&server.read("/files").await["files"], &["hash", "size"]),
        json!([[sha256("first"), 5]])
    );

    server.perform(owner, &[op::on("delete", "/b", "first")]).await;
    let deleted = server.read("/files?deleted=true").await["files"].take();
    assert_eq!(
        columns(&deleted, &["path", "hash", "lastHash", "size"]),
        json!([["/b", B256::ZERO, sha256("first"), 5]])
    );
    server.perform(owner, &[op::on("restore", "/b", "first")]).await;
    assert_eq!((server.open(owner, "/b", "first").await.as_str(), world.stored().len()), ("first", 2));
}

#[tokio::test]
async fn only_an_admins_own_key_erases_a_version_whose_record_stays_and_whose_room_is_free() {
    let world = World::new().await;
    world.group.set_sign_in_limit(7200).await.unwrap();
    let (server, ada) =
        (world.serve_with(&["--max-group-size", "16"]).await, world.member("/", READ | WRITE).await);
    server.store(&ada, &[("/a", "secret")]).await;
    server.perform(&ada, &[op::rename("/a", "/b", "secret")]).await;
    server.edit(&ada, "/b", "secret", "fine").await;
    server.edit(&ada, "/b", "fine", "secret").await;
    let (erase, ready) =
        ([op::on("erase", "/b", "secret")], server.perform(&ada, &[op::on("read", "/b", "secret")]).await);
    server.attempt(&ada, &erase).await.refused(403, "permission_denied");
    world.group.set_admin(ada.address(), true).await.unwrap();
    server.attempt(&server.sign_in(&ada).await, &erase).await.refused(403, "permission_denied");

    let (revision, relayed) = (server.read("").await["revision"].take(), world.relayed().await);
    server.perform(&ada, &erase).await;
    assert_eq!((world.stored().len(), world.relayed().await), (1, relayed));
    assert_ne!(server.read("").await["revision"], revision);
    let versions = server.read("/versions?path=/b").await["versions"].take();
    assert_eq!(
        columns(&versions, &["size", "erased"]),
        json!([[null, true], [4, false], [null, true], [null, true]])
    );
    assert_eq!(server.read("/files").await["files"][0]["erased"], true);
    server.fetch(&ready).await.refused(404, "not_stored");
    server.ask_batch(&[op::on("read", "/b", "secret")], json!({})).await.refused(404, "not_stored");
    server.store(&ada, &[("/c", "twelve bytes")]).await;
}

#[tokio::test]
async fn erasing_spares_another_file_that_was_uploaded_to_the_same_path_with_the_same_content() {
    let world = World::new().await;
    let (server, owner) = (world.serve().await, &world.owner);
    for (erased, spared) in [("/a", "/moved"), ("/moved", "/a")] {
        server.store(owner, &[("/a", "twin")]).await;
        server.perform(owner, &[op::rename("/a", "/moved", "twin")]).await;
        server.store(owner, &[("/a", "twin")]).await;
        server.perform(owner, &[op::on("erase", erased, "twin")]).await;
        assert_eq!(server.open(owner, spared, "twin").await, "twin");
        server.ask_batch(&[op::on("read", erased, "twin")], json!({})).await.refused(404, "not_stored");
        let newest = server.read(&format!("/versions?path={erased}")).await["versions"][0].take();
        assert_eq!(columns(&json!([newest]), &["size", "erased"]), json!([[null, true]]));

        let deletions = ["/a", "/moved"].map(|path| op::on("delete", path, "twin"));
        server.perform(owner, &[op::on("erase", spared, "twin")]).await;
        assert!(world.stored().is_empty());
        server.perform(owner, &deletions).await;
    }
}

#[tokio::test]
async fn erasing_spares_an_upload_under_way_until_it_is_cancelled_and_misses_no_later_copy() {
    let world = World::new().await;
    let (server, owner) = (world.serve().await, &world.owner);
    server.store(owner, &[("/a", "twin")]).await;
    let outdated = server.begin_batch(&[op::on("erase", "/a", "twin")]).await;
    server.edit(owner, "/a", "twin", "twin").await;
    server.scan(&outdated, owner).await.refused(409, "conflict");

    for (rest, is_cancelled) in [("/b", false), ("/c", true)] {
        let ops = [op::over("twin", op::upload("/a", "twin")), op::upload(rest, "rest")];
        let batch = server.begin_batch(&ops).await;
        server.scan(&batch, owner).await.ok();
        server.put(&batch, "twin").await.refused(400, "hash_mismatch");
        server.perform(owner, &[op::on("erase", "/a", "twin")]).await;
        if is_cancelled {
            Answer::to(server.under(&batch, Method::DELETE, "")).await.ok();
            eventually("only /b is left", async || world.stored().len() == 1).await;
        } else {
            Answer::to(server.under(&batch, Method::PUT, "/content?from=1").body("rest")).await.ok();
            server.until(&batch, "done").await;
            assert_eq!(server.open(owner, "/a", "twin").await, "twin");
        }
    }
}

#[tokio::test]
async fn a_download_that_was_begun_before_a_move_opens_nothing_for_a_reader_of_the_old_path() {
    let world = World::new().await;
    let server = world.serve().await;
    server.store(&world.owner, &[("/open/a", "secret")]).await;
    let session = server.begin("download", "/open/a", sha256("secret")).await;
    let batch = server.begin_batch(&[op::on("read", "/open/a", "secret")]).await;
    server.perform(&world.owner, &[op::rename("/open/a", "/private/a", "secret")]).await;
    let eve = world.member("/open", READ).await;
    server.scan(&batch, &eve).await.refused(404, "not_stored");
    server.approve(&session, &eve).await.refused(404, "not_stored");
}
