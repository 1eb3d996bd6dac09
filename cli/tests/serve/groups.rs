//! Which groups are hosted, and what the page is told about them.

use roster_client::GroupType;

use crate::support::*;

fn find<'a>(list: &'a Value, field: &str, key: &Key) -> &'a Value {
    list.as_array().unwrap().iter().find(|item| item[field] == json!(key.address())).unwrap()
}

#[tokio::test]
async fn a_group_that_it_was_not_told_to_host_gets_a_summary_and_nothing_else() {
    let world = World::new().await;
    let (other, _) = world.group.store().create_group("<b>다른</b>", GroupType::Public).await.unwrap();
    let server = world.serve().await;
    let listed = server.get("/roster/v1/groups").await.ok();
    assert_eq!(
        columns(&listed["groups"], &["address", "name", "groupType", "hosted"]),
        json!([[server.group, "Lab", 3, true]])
    );

    let url = format!("/roster/v1/groups/{}", other.address());
    let summary = server.get(&url).await.ok();
    assert_eq!((&summary["name"], &summary["hosted"]), (&json!("<b>다른</b>"), &json!(false)));
    server.get(&format!("{url}/files")).await.refused(403, "not_hosted");
    server
        .ask("upload", "/a", sha256("a"), json!({ "size": 1, "group": other.address() }))
        .await
        .refused(403, "not_hosted");
    server.get(&format!("/roster/v1/groups/{}", world.owner.address())).await.refused(404, "unknown_group");
    assert!(!world.data_dir().join("index").exists());
}

#[tokio::test]
async fn an_owners_groups_are_hosted_from_their_creation_until_they_change_hands() {
    let world = World::new().await;
    let flags = ["--groups-of", &world.owner.address().to_string()];
    let mut server = Server::start(&mut world.command(&flags), Address::ZERO).await;
    server.group = world.group.store().create_group("New", GroupType::Public).await.unwrap().0.address();
    server.upload(&world.owner, "/a", "text").await;
    assert_eq!(
        columns(&server.get("/roster/v1/groups").await.ok()["groups"], &["name"]),
        json!([["Lab"], ["New"]])
    );

    server.group = world.group.address();
    let (session, heir) = (server.begin_upload("/a", "text").await, Key::random());
    world.group.transfer_ownership(Some(heir.address())).await.unwrap();
    world.group_as(&heir).await.accept_ownership().await.unwrap();
    server.approve(&session, &heir).await.refused(403, "not_hosted");
    assert_eq!(columns(&server.get("/roster/v1/groups").await.ok()["groups"], &["name"]), json!([["New"]]));
}

#[tokio::test]
async fn history_is_fresh_filtered_and_paged_and_marks_work_from_outside() {
    let world = World::new().await;
    let (server, ada) = (world.serve().await, world.member("/docs", READ | WRITE).await);
    let hash = server.upload(&ada, "/docs/a", "text").await;
    server.download(&ada, "/docs/a", hash).await;
    let revision = server.read("").await["revision"].take();
    assert_eq!(server.read("").await["revision"], revision);
    world.group.record(&Work::write("/docs-2/b".parse().unwrap(), hash, B256::ZERO)).await.unwrap();
    assert_ne!(server.read("").await["revision"], revision);

    let work = async |query: &str| {
        columns(&server.read(&format!("/history?{query}")).await["events"], &["path", "operation", "outside"])
    };
    assert_eq!(work("operation=write").await, json!([["/docs-2/b", 2, true], ["/docs/a", 2, false]]));
    assert_eq!(work("operation=write&folder=/docs").await, json!([["/docs/a", 2, false]]));
    assert_eq!(
        work(&format!("operation=read&member={}", ada.address())).await,
        json!([["/docs/a", 1, false]])
    );
    assert_eq!(work("until=1000").await, json!([]));

    let first = server.read("/history?limit=4").await;
    assert_eq!(columns(&first["events"], &["kind"]), json!([["work"], ["work"], ["work"], ["rightsSet"]]));
    let rest = server.read(&format!("/history?limit=3&before={}", first["next"])).await;
    assert_eq!((rest["events"].as_array().unwrap().len(), &rest["next"]), (3, &Value::Null));
    for query in ["limit=0", "limit=1001", "operation=dance", "member=ada", "folder=/a/../b"] {
        server
            .get(&format!("/roster/v1/groups/{}/history?{query}", server.group))
            .await
            .refused(400, "bad_request");
    }
}

#[tokio::test]
async fn members_access_and_contributions_show_a_guest_with_the_sponsor() {
    let world = World::new().await;
    let (server, ada, guest) =
        (world.serve().await, world.member("/docs", READ | WRITE).await, Key::random());
    let as_ada = world.group_as(&ada).await;
    as_ada.delegate(guest.address(), &"/docs/q3".parse().unwrap(), WRITE, NEVER).await.unwrap();
    for (key, path) in
        [(&ada, "/docs/a"), (&guest, "/docs/q3/b"), (&guest, "/docs/q3/c"), (&world.owner, "/d")]
    {
        server.upload(key, path, "text").await;
    }

    let members = server.read("/members").await;
    assert_eq!((&members["owner"], &members["pendingOwner"]), (&json!(world.owner.address()), &Value::Null));
    let member = find(&members["members"], "account", &ada);
    assert_eq!(columns(&member["grants"], &["path", "rights", "expiresAt"]), json!([["/docs", 3, 0]]));
    assert_eq!(
        columns(&member["guests"], &["account", "path", "rights"]),
        json!([[guest.address(), "/docs/q3", 2]])
    );

    let access = server.read("/access?path=/docs/q3/b").await["access"].take();
    assert_eq!(find(&access, "account", &world.owner)["reasons"], json!([{ "kind": "owner" }]));
    let lent = find(&access, "account", &guest);
    assert_eq!((&lent["rights"], &lent["sponsor"]), (&json!(2), &json!(ada.address())));
    assert_eq!(
        columns(&lent["reasons"], &["kind", "path"]),
        json!([["delegation", "/docs/q3"], ["grant", "/docs"]])
    );
    assert_eq!(
        columns(&server.read("/access?path=/d").await["access"], &["account"]),
        json!([[world.owner.address()]])
    );

    let report = server.read("/contributions").await;
    let adas = find(&report["members"], "member", &ada);
    assert_eq!(columns(&json!([adas]), &["writes", "files", "changes", "share"]), json!([[3, 3, 3, 0.75]]));
    assert_eq!(columns(&adas["guests"], &["account", "writes"]), json!([[guest.address(), 2]]));
    let days = report["days"].as_array().unwrap();
    assert_eq!(days.iter().map(|day| day["writes"].as_u64().unwrap()).sum::<u64>(), 4);
    assert!(days.iter().all(|day| day["day"].as_u64().unwrap() % 86_400 == 0));
}
