//! Joining by link, and the first owner's claim.

use alloy::{signers::SignerSync, sol_types::SolStruct};
use roster_client::{BatchLink, Link};

use crate::support::*;

alloy::sol! {
    struct Join { address group; address account; string name; bytes32 ticket; }
}

/// The ticket in a `#j1.` link: the 32 bytes after the chain and the group.
fn ticket_of(link: &Value) -> B256 {
    let digits = link.as_str().unwrap().split_once("#j1.").unwrap().1.bytes();
    let alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
    let bits: String = digits.map(|digit| format!("{:06b}", alphabet.find(digit as char).unwrap())).collect();
    B256::from(std::array::from_fn(|at| u8::from_str_radix(&bits[(28 + at) * 8..][..8], 2).unwrap()))
}

fn application(world: &World, server: &Server, key: &Key, name: &str, ticket: B256) -> Value {
    let (group, account) = (server.group, key.address());
    let domain = roster_contracts::eip712::domain(412346, world.group.store().session_auth());
    let digest = Join { group, account, name: name.into(), ticket }.eip712_signing_hash(&domain);
    let signature = key.sign_hash_sync(&digest).unwrap().to_string();
    json!({ "group": group, "account": account, "name": name, "ticket": ticket, "signature": signature })
}

#[tokio::test]
async fn a_colleague_gives_a_name_and_an_admin_lets_them_in_with_one_scan() {
    let world = World::new().await;
    world.group.set_sign_in_limit(7200).await.unwrap();
    let (server, ada, maria, mallory) =
        (world.serve().await, world.member("/", READ).await, Key::random(), Key::random());
    let (admins, adas) = (server.pass(&server.sign_in(&world.owner).await).await, server.pass(&ada).await);
    server.with_pass(Method::POST, "/join-links", &adas).await.refused(403, "permission_denied");
    let ticket = ticket_of(&server.with_pass(Method::POST, "/join-links", &admins).await.ok()["link"]);

    let join =
        async |key, name, ticket| server.post("joins", application(&world, &server, key, name, ticket)).await;
    join(&maria, "Maria", B256::random()).await.refused(403, "bad_ticket");
    join(&maria, " ", ticket).await.refused(400, "bad_request");
    let mut renamed = application(&world, &server, &maria, "Maria", ticket);
    renamed["name"] = "Another".into();
    server.post("joins", renamed).await.refused(401, "invalid_signature");
    let revision = server.read("").await["revision"].take();
    for (key, name, state) in
        [(&maria, "Maria", "waiting"), (&mallory, "Mallory", "waiting"), (&ada, "Ada", "member")]
    {
        assert_eq!(join(key, name, ticket).await.ok()["state"], state);
    }
    assert_ne!(server.read("").await["revision"], revision);

    let waiting =
        async |pass| columns(&server.with_pass(Method::GET, "/people", pass).await.ok()["joins"], &["name"]);
    assert_eq!((waiting(&admins).await, waiting(&adas).await), (json!([["Maria"], ["Mallory"]]), json!([])));
    let dismissal = format!("/joins/{}", mallory.address());
    server.with_pass(Method::DELETE, &dismissal, &adas).await.refused(403, "permission_denied");
    server.with_pass(Method::DELETE, &dismissal, &admins).await.ok();
    server
        .perform(
            &world.owner,
            &[op::call(Change::AddMembers(vec![maria.address()])), op::name(&maria, "Maria")],
        )
        .await;
    assert_eq!((waiting(&admins).await, server.name_of(&maria, &adas).await), (json!([]), json!("Maria")));
}

#[tokio::test]
async fn a_link_ends_with_its_makers_admin_role_or_when_an_admin_ends_them_all() {
    let world = World::new().await;
    world.group.set_sign_in_limit(7200).await.unwrap();
    let (server, ada) = (world.serve().await, world.member("/", READ).await);
    world.group.set_admin(ada.address(), true).await.unwrap();
    let adas_browser = server.sign_in(&ada).await;
    let (owners, adas) = (server.pass(&world.owner).await, server.pass(&adas_browser).await);
    let link =
        async |pass| ticket_of(&server.with_pass(Method::POST, "/join-links", pass).await.ok()["link"]);
    let join = async |ticket| {
        server.post("joins", application(&world, &server, &Key::random(), "Maria", ticket)).await
    };
    let (by_owner, by_ada) = (link(&owners).await, link(&adas).await);

    server.perform(&ada, &[op::call(Change::Revoke(adas_browser.address()))]).await;
    join(by_ada).await.ok();
    world.group.set_admin(ada.address(), false).await.unwrap();
    join(by_ada).await.refused(403, "bad_ticket");
    join(by_owner).await.ok();

    server
        .with_pass(Method::DELETE, "/join-links", &server.pass(&ada).await)
        .await
        .refused(403, "permission_denied");
    server.with_pass(Method::DELETE, "/join-links", &owners).await.ok();
    join(by_owner).await.refused(403, "bad_ticket");
    assert_eq!(server.with_pass(Method::GET, "/people", &owners).await.ok()["joins"], json!([]));
    join(link(&owners).await).await.ok();
}

#[tokio::test]
async fn a_link_that_has_leaked_keeps_out_nobody_who_has_another() {
    let world = World::new().await;
    let server = world.serve_with(&["--rpc-url", &world.node_url]).await;
    let pass = server.pass(&world.owner).await;
    let link = async || ticket_of(&server.with_pass(Method::POST, "/join-links", &pass).await.ok()["link"]);
    let join = async |ticket| {
        server.post("joins", application(&world, &server, &Key::random(), "Maria", ticket)).await
    };
    let leaked = link().await;
    for _ in 0..200 {
        join(leaked).await.ok();
    }
    join(leaked).await.refused(503, "busy");
    assert_eq!(join(link().await).await.ok()["state"], "waiting");
}

#[tokio::test]
async fn one_command_and_one_scan_give_a_first_owner_without_ether_a_group_that_is_ready_for_work() {
    let world = World::new().await;
    let start = async |flags: &[&str]| {
        let mut server = Server::start(&mut world.command(flags), Address::ZERO).await;
        server.group = server.ready["newGroup"].as_str().unwrap().parse().unwrap();
        server
    };
    let first = start(&["--new-group", "Acme"]).await;
    let (group, earlier) = (first.group, ticket_of(&first.ready["claimLink"]));
    first.kill().await;
    let (server, olga) = (start(&["--new-group", "Acme"]).await, Key::random());
    assert_eq!((server.group, &server.read("").await["unclaimed"]), (group, &json!(true)));

    let ticket = ticket_of(&server.ready["claimLink"]);
    let claim =
        async |key, ticket| server.post("joins", application(&world, &server, key, "Olga", ticket)).await;
    claim(&olga, earlier).await.refused(403, "bad_ticket");
    let id = claim(&olga, ticket).await.ok()["id"].as_str().unwrap().parse().unwrap();
    let link = BatchLink {
        chain_id: 412346,
        session_auth: world.group.store().session_auth(),
        id,
        origin: server.url.clone(),
    };
    server.scan_link(Link::Batch(link), &olga).await.ok();
    eventually("it is hers", async || {
        server.get(&format!("/roster/v1/batches/{id}/outcome")).await.ok()["state"] == "done"
    })
    .await;

    let summary = json!([server.read("").await]);
    assert_eq!(
        columns(&summary, &["owner", "memberCount", "unclaimed"]),
        json!([[olga.address(), 1, false]])
    );
    let (latecomer, colleague) = (Key::random(), Key::random());
    claim(&latecomer, ticket).await.refused(403, "bad_ticket");
    server.perform(&olga, &[op::call(Change::AddMembers(vec![colleague.address()]))]).await;
    server.store(&server.sign_in(&colleague).await, &[("/hello", "text")]).await;

    server.kill().await;
    let server = start(&[]).await;
    assert_eq!((server.group, &server.ready["claimLink"]), (group, &Value::Null));
    assert_eq!(server.name_of(&olga, &server.pass(&colleague).await).await, "Olga");
}
