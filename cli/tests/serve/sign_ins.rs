//! Keys that live in a browser: a member's sign-ins, and guests.

use roster_client::{BatchLink, Link};

use crate::support::*;

#[tokio::test]
async fn a_signed_in_browser_works_as_its_member_until_the_phone_ends_that() {
    let world = World::new().await;
    let (server, ada) = (world.serve().await, world.member("/docs", READ | WRITE).await);
    let expires_at = roster_client::time::clock() + 600;
    let sign_in = Change::SignIn { key: Address::random(), path: Resource::root(), rights: READ, expires_at };
    server.attempt(&ada, &[op::call(sign_in)]).await.refused(409, "chain_refused");
    server.perform(&world.owner, &[op::call(Change::SetSignInLimit(7200))]).await;
    assert_eq!(columns(&json!([server.read("").await]), &["version", "signInLimit"]), json!([[2, 7200]]));

    let browser = server.sign_in(&ada).await;
    server.store(&browser, &[("/docs/a", "text")]).await;
    server.attempt(&browser, &[op::upload("/b", "text")]).await.refused(403, "permission_denied");
    assert_eq!(
        columns(&server.read("/files").await["files"], &["member", "signedIn"]),
        json!([[ada.address(), true]])
    );
    let standing = server.read(&format!("/accounts/{}", browser.address())).await;
    assert_eq!((&standing["kind"], &standing["member"]), (&json!("signIn"), &json!(ada.address())));
    assert_eq!(columns(&standing["grants"], &["path", "rights"]), json!([["/docs", 3]]));
    assert_eq!(server.read("/access?path=/docs").await["access"].as_array().unwrap().len(), 2);

    let listed =
        async || columns(&server.read(&format!("/accounts/{}", ada.address())).await["signIns"], &["key"]);
    assert_eq!(listed().await, json!([[browser.address()]]));
    let asked = json!({ "group": server.group, "account": ada.address(), "keys": [browser.address()] });
    let id = server.post("sign-outs", asked).await.ok()["id"].as_str().unwrap().parse().unwrap();
    let link = BatchLink {
        chain_id: 412346,
        session_auth: world.group.store().session_auth(),
        id,
        origin: server.url.clone(),
    };
    server.scan_link(Link::Batch(link), &ada).await.ok();
    eventually("it has ended", async || listed().await == json!([])).await;

    server.attempt(&browser, &[op::on("read", "/docs/a", "text")]).await.refused(403, "permission_denied");
    let ending = server.read("/history?limit=1").await["events"].take();
    assert_eq!(
        columns(&ending, &["kind", "member", "signedIn"]),
        json!([["delegationRevoked", ada.address(), true]])
    );
}

#[tokio::test]
async fn a_member_without_ether_invites_a_named_guest_in_one_scan_who_learns_what_was_shared() {
    let world = World::new().await;
    let (server, ada, guest) =
        (world.serve().await, world.member("/docs", READ | WRITE).await, Key::random());
    let path = "/docs/review".parse().unwrap();
    let invite = Change::Delegate { guest: guest.address(), path, rights: READ | WRITE, expires_at: NEVER };
    server.perform(&ada, &[op::call(invite), op::name(&guest, "Gwen")]).await;
    world.grant(ada.address(), "/docs", WRITE).await;

    let standing = server.read(&format!("/accounts/{}", guest.address())).await;
    assert_eq!(
        (&standing["kind"], &standing["delegation"]["path"]),
        (&json!("guest"), &json!("/docs/review"))
    );
    assert_eq!(columns(&standing["grants"], &["path", "rights"]), json!([["/docs/review", WRITE]]));
    server.store(&guest, &[("/docs/review/notes", "text")]).await;
    assert_eq!(server.name_of(&guest, &server.pass(&guest).await).await, "Gwen");
}

#[tokio::test]
async fn the_browser_is_told_why_a_scan_did_not_sign_it_in() {
    let world = World::new().await;
    let (server, stranger, guest) = (world.serve().await, Key::random(), Key::random());
    world.group.delegate(guest.address(), &Resource::root(), READ, NEVER).await.unwrap();
    let expires_at = roster_client::time::clock() + 3600;
    let sign_in = Change::SignIn { key: Address::random(), path: Resource::root(), rights: READ, expires_at };
    let batch = server.begin_batch(&[op::call(sign_in)]).await;
    let told = server.scan(&batch, &world.owner).await.refused(409, "chain_refused");
    assert_eq!(server.status(&batch).await["notice"], told);

    world.group.set_sign_in_limit(7200).await.unwrap();
    for key in [&stranger, &guest] {
        server.scan(&batch, key).await.refused(403, "permission_denied");
        assert_eq!(server.status(&batch).await["notice"]["signer"], json!(key.address()));
    }
    server.scan(&batch, &world.owner).await.ok();
    server.until(&batch, "done").await;
}
