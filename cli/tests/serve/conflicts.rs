//! Whether an upload would replace something that its member has not seen, judged by the chain.

use crate::support::*;

#[tokio::test]
async fn an_upload_over_a_colleagues_unread_version_says_who_and_when_on_any_device() {
    let world = World::new().await;
    world.group.set_sign_in_limit(7200).await.unwrap();
    let server = world.serve().await;
    let (ada, bo) = (world.member("/", READ | WRITE).await, world.member("/", READ | WRITE).await);
    let (laptop, desktop) = (server.sign_in(&ada).await, server.sign_in(&ada).await);
    server.store(&bo, &[("/plan", "first")]).await;
    server.open(&laptop, "/plan", "first").await;
    server.edit(&bo, "/plan", "first", "second").await;

    // The desktop lists the second version, which Ada never read.
    let edit = [op::over("second", op::upload("/plan", "ada's"))];
    let at_begin =
        server.ask_batch(&edit, json!({ "account": desktop.address() })).await.refused(409, "conflict");
    let scanned = server.begin_batch(&edit).await;
    let at_approval = server.scan(&scanned, &ada).await.refused(409, "conflict");
    let on_the_page = server.until(&scanned, "failed").await;
    let by = json!({ "member": bo.address(), "actor": bo.address(), "time": server.read("/files").await["files"][0]["time"] });
    for told in [&at_begin, &at_approval, &on_the_page["error"]] {
        assert_eq!(
            columns(&told["problems"], &["path", "currentHash", "by"]),
            json!([["/plan", sha256("second"), by]])
        );
    }
    assert_eq!(on_the_page["signer"], json!(ada.address()));

    server.open(&laptop, "/plan", "second").await;
    server.edit(&desktop, "/plan", "second", "ada's").await;
    let mut knowingly = op::over("ada's", op::upload("/plan", "third"));
    server.attempt(&bo, &[knowingly.clone()]).await.refused(409, "conflict");
    knowingly["replace"] = true.into();
    server.send(&bo, &[knowingly], "third").await;
}

#[tokio::test]
async fn ones_own_version_is_no_conflict_whatever_one_read_last_and_a_guests_is() {
    let world = World::new().await;
    let (server, ada, guest) = (world.serve().await, world.member("/", READ | WRITE).await, Key::random());
    server.store(&ada, &[("/plan", "first")]).await;
    server.edit(&ada, "/plan", "first", "second").await;
    server.open(&ada, "/plan", "first").await;
    server.edit(&ada, "/plan", "second", "first").await;

    world
        .group_as(&ada)
        .await
        .delegate(guest.address(), &Resource::root(), READ | WRITE, NEVER)
        .await
        .unwrap();
    server.open(&guest, "/plan", "first").await;
    server.edit(&guest, "/plan", "first", "the guest's").await;
    server
        .attempt(&ada, &[op::over("the guest's", op::upload("/plan", "ada's"))])
        .await
        .refused(409, "conflict");
}

#[tokio::test]
async fn a_batch_that_loses_a_race_names_all_the_files_that_changed() {
    let world = World::new().await;
    let (server, bo) = (world.serve().await, world.member("/", WRITE).await);
    let batch = server.begin_batch(&["/a", "/b", "/c"].map(|path| op::upload(path, "1"))).await;
    server.scan(&batch, &world.owner).await.ok();
    server.store(&bo, &[("/a", "bo's"), ("/c", "bo's")]).await;

    let told = server.put(&batch, "111").await.refused(409, "conflict");
    assert_eq!(columns(&told["problems"], &["op", "path"]), json!([[0, "/a"], [2, "/c"]]));
    assert_eq!(told["problems"][1]["by"]["member"], json!(bo.address()));
    assert_eq!((world.content_of("/b").await, world.stored().len()), (B256::ZERO, 2));
}

#[tokio::test]
async fn of_a_file_and_a_folder_of_one_name_that_are_recorded_at_once_the_later_is_refused() {
    let world = World::new().await;
    let (server, owner) = (world.serve().await, &world.owner);
    server.store(owner, &[("/old", "text")]).await;
    for (first, second) in [
        (op::upload("/a", "text"), op::upload("/a/b/c", "text")),
        (op::upload("/d/e", "text"), op::rename("/old", "/d", "text")),
    ] {
        world.gate.hold_after("eth_sendRawTransaction", 0);
        let (earlier, later) =
            (server.begin_batch(&[first]).await, server.begin_batch(std::slice::from_ref(&second)).await);
        server.scan(&earlier, owner).await.ok();
        server.put(&earlier, "text").await.ok();
        eventually("the first is on its way", async || world.gate.held() > 0).await;
        server.scan(&later, owner).await.ok();
        if second["op"] == "upload" {
            server.put(&later, "text").await.ok();
        }
        world.gate.open();
        server.until(&earlier, "done").await;
        assert_eq!(server.until(&later, "failed").await["error"]["code"], "name_taken");
    }
    assert_eq!(
        columns(&server.read("/files").await["files"], &["path"]),
        json!([["/a"], ["/d/e"], ["/old"]])
    );
    eventually("the refused bytes are gone", async || world.stored().len() == 3).await;
}

#[tokio::test]
async fn a_name_that_was_taken_on_chain_after_the_approval_is_not_given_twice() {
    let world = World::new().await;
    let server = world.serve().await;
    let session = server.approved_upload(&world.owner, "/a", "text").await;
    world.group.record(&Work::write("/a/b".parse().unwrap(), sha256("b"), B256::ZERO)).await.unwrap();
    server.put(&session, "text").await.ok();
    assert_eq!(server.until(&session, "failed").await["error"]["code"], "name_taken");
}
