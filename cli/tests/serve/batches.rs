//! Many operations under one approval.

use crate::support::*;

fn numbered(count: usize) -> Vec<(String, String)> {
    (0..count).map(|number| (format!("/drop/{}/{number}.txt", number % 3), "x".repeat(number % 40))).collect()
}

#[tokio::test]
async fn a_drop_is_one_scan_and_one_transaction_and_each_file_its_own_record() {
    let world = World::new().await;
    let (server, ada) = (world.serve().await, world.member("/drop", READ | WRITE).await);
    let files = numbered(30);
    let files: Vec<_> = files.iter().map(|(path, text)| (path.as_str(), text.as_str())).collect();
    let done = server.store(&ada, &files).await;
    assert_eq!(
        (world.relayed().await, &done["stored"], &done["signer"]),
        (1, &json!(30), &json!(ada.address()))
    );

    let mut expected: Vec<_> =
        files.iter().map(|(path, text)| json!([path, text.len(), false, done["transaction"]])).collect();
    expected.sort_by_key(Value::to_string);
    assert_eq!(
        columns(&server.read("/files").await["files"], &["path", "size", "outside", "transaction"]),
        json!(expected)
    );
    for (path, text) in [files[0], files[29]] {
        assert_eq!(server.open(&ada, path, text).await, text);
    }
}

#[tokio::test]
async fn a_drop_too_large_for_a_transaction_is_split_and_still_takes_one_scan() {
    let world = World::new().await;
    let (server, files) = (world.serve().await, numbered(350));
    let ops: Vec<_> = files.iter().map(|(path, text)| op::upload(path, text)).collect();
    let first = server.begin_batch(&ops).await;
    let second = Batch::from(server.ask_batch(&ops[first.taken()..], json!({ "after": first.secret })).await);
    assert!(first.taken() > 280 && first.taken() + second.taken() == 350);
    server.ask_batch(&ops[349..], json!({ "after": first.secret })).await.refused(409, "wrong_state");

    server.scan(&first, &world.owner).await.ok();
    let (front, back) = files.split_at(first.taken());
    for (batch, files) in [(&first, front), (&second, back)] {
        server.put(batch, files.iter().map(|(_, text)| text.as_str()).collect::<String>()).await.ok();
        let hash = server.until(batch, "done").await["transaction"].take();
        let sent: Value =
            world.group.client().request("eth_getTransactionByHash", json!([hash])).await.unwrap();
        assert!(sent["input"].as_str().unwrap().len() / 2 < 90_000);
    }
    assert_eq!(
        (world.relayed().await, server.read("/files").await["files"].as_array().unwrap().len()),
        (2, 350)
    );
}

#[tokio::test]
async fn nothing_is_recorded_until_every_file_is_in_and_an_upload_goes_on_where_it_failed() {
    let world = World::new().await;
    let server = world.serve().await;
    let batch = server
        .begin_batch(&[op::upload("/a", "one"), op::upload("/b", "two"), op::upload("/c", "six")])
        .await;
    server.scan(&batch, &world.owner).await.ok();
    let from = async |number: usize, bytes: &'static str| {
        Answer::to(server.under(&batch, Method::PUT, &format!("/content?from={number}")).body(bytes)).await
    };
    from(1, "twosix").await.refused(400, "bad_request");
    let told = from(0, "oneTWOsix").await.refused(400, "hash_mismatch");
    assert!(told["message"].as_str().unwrap().contains("/b"));
    from(1, "two").await.refused(400, "hash_mismatch");
    from(2, "six and more").await.refused(400, "hash_mismatch");
    assert_eq!((&server.status(&batch).await["stored"], world.relayed().await), (&json!(2), 0));

    from(2, "six").await.ok();
    server.until(&batch, "done").await;
    assert_eq!(server.open(&world.owner, "/b", "two").await, "two");
}

#[tokio::test]
async fn a_cancelled_upload_leaves_no_bytes_and_the_phone_can_learn_of_it() {
    let world = World::new().await;
    let server = world.serve().await;
    let batch = server.begin_batch(&[op::upload("/a", "one"), op::upload("/b", "two")]).await;
    server.scan(&batch, &world.owner).await.ok();
    let _sender = server.put_only(&batch, "onet".into());
    eventually("one file is in and one begun", async || world.stored().len() == 2).await;
    Answer::to(server.under(&batch, Method::DELETE, "")).await.ok();

    assert_eq!(
        server.get(&format!("/roster/v1/batches/{}/outcome", batch.id)).await.ok()["state"],
        "cancelled"
    );
    eventually("the bytes are gone", async || world.stored().is_empty()).await;
    assert_eq!(world.relayed().await, 0);
}

#[tokio::test]
async fn a_refusal_names_every_operation_at_fault() {
    let world = World::new().await;
    let server = world.serve_with(&["--max-file-size", "10"]).await;
    server.store(&world.owner, &[("/notes", "text"), ("/docs/a", "text")]).await;
    let write = Change::Record(Work::write("/x".parse().unwrap(), sha256("x"), B256::ZERO));
    let cases = [
        (op::upload("/fine/a", "text"), None),
        (op::upload("/Icon\r", "text"), Some("bad_path")),
        (op::upload("/large", "more than ten"), Some("too_large")),
        (op::upload("/notes/a", "text"), Some("name_taken")),
        (op::upload("/docs", "text"), Some("name_taken")),
        (op::upload("/fine", "text"), Some("name_taken")),
        (op::upload("/fine/a/b", "text"), Some("name_taken")),
        (op::upload("/fine/a", "again"), Some("bad_request")),
        (op::upload("/fine.txt", "text"), None),
        (op::upload("/docs/a", "other"), Some("conflict")),
        (op::on("restore", "/copy", "text"), Some("not_stored")),
        (op::call(write), Some("bad_request")),
        (op::call(Change::TransferOwnership(Some(world.relayer.address()))), Some("bad_request")),
        (json!({ "op": "call", "data": "0x12" }), Some("bad_request")),
        (op::name(&world.owner, "two\nlines"), Some("bad_request")),
    ];
    let refusal =
        server.ask_batch(&cases.clone().map(|(op, _)| op), json!({})).await.refused(400, "bad_path");
    let expected =
        cases.iter().enumerate().filter_map(|(at, (op, code))| Some(json!([at, op["path"], (*code)?])));
    assert_eq!(columns(&refusal["problems"], &["op", "path", "code"]), expected.collect::<Value>());

    for ops in
        [vec![], vec![op::identify(); 5001], vec![op::upload("/b", "b"), op::on("read", "/notes", "text")]]
    {
        server.ask_batch(&ops, json!({})).await.refused(400, "bad_request");
    }
}

#[tokio::test]
async fn one_missing_right_refuses_the_whole_batch_and_a_stranger_gets_no_gas() {
    let world = World::new().await;
    let (server, ada) = (world.serve().await, world.member("/docs", WRITE).await);
    let told = server.attempt(&ada, &[op::upload("/docs/a", "a"), op::upload("/b", "b")]).await;
    assert!(told.refused(403, "permission_denied")["message"].as_str().unwrap().contains("/b"));
    server
        .attempt(&ada, &[op::call(Change::AddMembers(vec![Address::random()]))])
        .await
        .refused(403, "permission_denied");
    // The contract lets anyone end a delegation that does not exist.
    let harmless = op::call(Change::Revoke(Address::random()));
    server.attempt(&Key::random(), &[harmless]).await.refused(403, "permission_denied");
    assert_eq!(world.relayed().await, 0);
}

#[tokio::test]
async fn a_removed_member_gets_nothing_from_what_was_approved_before() {
    let world = World::new().await;
    world.group.set_sign_in_limit(7200).await.unwrap();
    let (server, ada) = (world.serve().await, world.member("/", READ | WRITE).await);
    let browser = server.sign_in(&ada).await;
    server.store(&browser, &[("/a", "text")]).await;
    let (pass, ready) =
        (server.pass(&browser).await, server.perform(&browser, &[op::on("read", "/a", "text")]).await);
    let approved = server.begin_batch(&[op::upload("/b", "text")]).await;
    server.scan(&approved, &browser).await.ok();

    world.remove(&ada).await;
    server.put(&approved, "text").await.refused(403, "permission_denied");
    server.fetch(&ready).await.refused(403, "permission_denied");
    server.with_pass(Method::GET, "/people", &pass).await.refused(403, "no_pass");
    for op in [op::on("read", "/a", "text"), op::identify()] {
        server.attempt(&browser, &[op]).await.refused(403, "permission_denied");
    }
    assert_eq!(world.stored().len(), 1);
}
