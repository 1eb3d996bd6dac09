//! Names: who sees them, who gives them, and that they stay off the chain.

use crate::support::*;

#[tokio::test]
async fn names_are_shown_only_to_a_browser_that_someone_in_that_group_has_approved_for_it() {
    let world = World::new().await;
    let stranger = Key::random();
    let (other, _) = world
        .group_as(&stranger)
        .await
        .store()
        .create_group("Other", roster_client::GroupType::Public)
        .await
        .unwrap();
    let mut server = world.serve_with(&["--group", &other.address().to_string()]).await;
    server.group = other.address();
    let of_another_group = server.pass(&stranger).await;
    server.group = world.group.address();

    let naming = server.perform(&world.owner, &[op::name(&world.owner, "올가 <b>")]).await;
    let pending = server.begin_batch(&[op::identify()]).await;
    server.scan(&pending, &stranger).await.refused(403, "permission_denied");
    let forged = json!({ "id": pending.id, "signer": world.owner.address(), "signature": format!("0x{}1b", "11".repeat(64)) });
    server.post("approvals", forged).await.refused(401, "invalid_signature");
    for pass in ["", &naming.secret, &pending.secret, &pending.id.to_string(), &of_another_group] {
        server.with_pass(Method::GET, "/people", pass).await.refused(403, "no_pass");
    }
    server.get(&format!("/roster/v1/batches/{}", naming.id)).await.refused(409, "wrong_state");

    server.scan(&pending, &world.owner).await.ok();
    server.until(&pending, "done").await;
    server.kill().await;
    let server = world.serve().await;
    assert_eq!(
        (server.name_of(&world.owner, &pending.secret).await, world.relayed().await),
        (json!("올가 <b>"), 0)
    );
}

#[tokio::test]
async fn the_phone_is_given_the_names_in_a_batch_only_if_its_browser_may_see_them() {
    let world = World::new().await;
    let (server, ada) = (world.serve().await, world.member("/", READ).await);
    let pass = server
        .perform(&world.owner, &[op::name(&ada, "Ada"), op::name(&world.owner, "Olga"), op::identify()])
        .await
        .secret;
    let asked =
        json!({ "group": server.group, "ops": [op::call(Change::RemoveMembers(vec![ada.address()]))] });
    for (pass, names) in
        [(B256::random().to_string(), json!(null)), (pass, json!({ format!("{:#x}", ada.address()): "Ada" }))]
    {
        let request =
            server.request(Method::POST, "/roster/v1/batches").header("roster-pass", pass).json(&asked);
        let batch = Batch::from(Answer::to(request).await);
        assert_eq!(server.get(&format!("/roster/v1/batches/{}", batch.id)).await.ok()["names"], names);
    }
}

#[tokio::test]
async fn a_member_names_only_themselves_and_their_guests_and_cannot_rename_the_past() {
    let world = World::new().await;
    world.group.set_sign_in_limit(7200).await.unwrap();
    let (server, ada, bo) =
        (world.serve().await, world.member("/", READ).await, world.member("/", READ).await);
    let (owners_browser, adas_browser) = (server.sign_in(&world.owner).await, server.sign_in(&ada).await);
    server.perform(&world.owner, &[op::name(&bo, "Bo")]).await;
    server.perform(&adas_browser, &[op::name(&ada, "Ada")]).await;
    for key in [&ada, &adas_browser, &owners_browser] {
        server.attempt(key, &[op::name(&bo, "Thief")]).await.refused(403, "permission_denied");
    }
    world.remove(&bo).await;
    let as_guest =
        Change::Delegate { guest: bo.address(), path: Resource::root(), rights: READ, expires_at: NEVER };
    server
        .attempt(&ada, &[op::call(as_guest), op::name(&bo, "Thief")])
        .await
        .refused(403, "permission_denied");

    let pass = server.pass(&ada).await;
    assert_eq!([server.name_of(&ada, &pass).await, server.name_of(&bo, &pass).await], ["Ada", "Bo"]);
    server.perform(&ada, &[op::name(&ada, "")]).await;
    assert_eq!(server.name_of(&ada, &pass).await, Value::Null);
}

#[tokio::test]
async fn inviting_someone_with_a_past_and_no_name_gives_no_right_to_name_them() {
    let world = World::new().await;
    let (server, ada, former) =
        (world.serve().await, world.member("/", READ).await, world.member("/", READ).await);
    let (anothers_guest, old_key, own_guest) = (Key::random(), Key::random(), Key::random());
    let (path, expires_at) = (Resource::root, roster_client::time::clock() + 3600);
    let invite =
        |guest: &Key| Change::Delegate { guest: guest.address(), path: path(), rights: READ, expires_at };
    let past = [
        Change::RemoveMembers(vec![former.address()]),
        invite(&anothers_guest),
        Change::Revoke(anothers_guest.address()),
        Change::SetSignInLimit(7200),
        Change::SignIn { key: old_key.address(), path: path(), rights: READ, expires_at },
        Change::Revoke(old_key.address()),
    ];
    world.group.apply(&past).await.unwrap();
    for key in [&former, &anothers_guest, &old_key] {
        let (invitation, name) = (op::call(invite(key)), op::name(key, "Thief"));
        server.attempt(&ada, &[invitation.clone(), name.clone()]).await.refused(403, "permission_denied");
        server.perform(&ada, &[invitation]).await;
        server.attempt(&ada, &[name]).await.refused(403, "permission_denied");
    }

    server.perform(&ada, &[op::call(invite(&own_guest)), op::name(&own_guest, "Gus")]).await;
    server.perform(&ada, &[op::name(&own_guest, "Gustav")]).await;
    assert_eq!(server.name_of(&own_guest, &server.pass(&ada).await).await, "Gustav");
}

#[tokio::test]
async fn a_new_key_gets_all_that_the_lost_one_held_and_the_reports_show_one_person() {
    let world = World::new().await;
    let (server, old, new) = (world.serve().await, world.member("/docs", READ | WRITE).await, Key::random());
    let setup = [
        Change::CreateTeam { team: 1, name: "Design".into() },
        Change::UpdateTeam { team: 1, name: "Design".into(), leads: 1 },
        Change::AddToTeam { team: 1, accounts: vec![old.address()] },
        Change::GrantTeam { team: 1, path: "/art".parse().unwrap(), rights: READ, expires_at: NEVER },
        Change::SetAdmin { account: old.address(), admin: true },
    ];
    server.perform(&world.owner, &[&setup.map(op::call)[..], &[op::name(&old, "Ada")]].concat()).await;
    server.store(&old, &[("/docs/a", "first")]).await;
    let replace =
        |old: &Key, new: &Key| [json!({ "op": "replaceKey", "old": old.address(), "new": new.address() })];
    for ops in [replace(&world.owner, &new), replace(&new, &Key::random()), replace(&old, &world.owner)] {
        server.ask_batch(&ops, json!({})).await.refused(400, "bad_request");
    }
    let outdated = server.begin_batch(&replace(&old, &new)).await;
    world.grant(old.address(), "/later", READ).await;
    server.scan(&outdated, &world.owner).await.refused(409, "conflict");

    let standing = async |key: &Key| {
        columns(
            &json!([server.read(&format!("/accounts/{}", key.address())).await]),
            &["kind", "teams", "leads", "grants"],
        )
    };
    let held = standing(&old).await;
    assert_eq!((&held[0][2], held[0][3].as_array().unwrap().len()), (&json!([1]), 3));
    server.perform(&world.owner, &replace(&old, &new)).await;
    assert_eq!((standing(&new).await, standing(&old).await), (held, json!([["none", [], [], []]])));
    assert_eq!(server.name_of(&new, &server.pass(&new).await).await, "Ada");

    server.edit(&new, "/docs/a", "first", "second").await;
    assert_eq!(
        columns(&server.read("/contributions").await["members"], &["member", "writes"]),
        json!([[new.address(), 2]])
    );
    let work =
        server.read(&format!("/history?operation=write&member={}", new.address())).await["events"].take();
    assert_eq!(columns(&work, &["actor"]), json!([[new.address()], [old.address()]]));
    let members = server.read("/members").await;
    assert_eq!(members["replaced"], json!({ format!("{:#x}", old.address()): new.address() }));
    assert_eq!(columns(&members["teams"], &["team", "name"]), json!([[0, ""], [1, "Design"]]));
}
