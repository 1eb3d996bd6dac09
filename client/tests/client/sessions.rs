//! What a signer checks before signing, and where the signature goes.

use alloy::{
    consensus::crypto::SECP256K1N_HALF,
    primitives::{B256, Bytes, Signature, U256},
    sol_types::SolError,
};
use axum::{Json, Router, response::Redirect, routing::post};
use roster_client::{ApprovalRequest, Group, NEVER, SessionStatus, Work, rights::WRITE};
use roster_contracts::interface::IRosterErrors::*;
use serde_json::{Value, json};

use crate::{
    provider::{Then, serve, through},
    world::*,
};

/// A request that `key(1)` may approve.
async fn asked() -> (World, Group, ApprovalRequest) {
    let (world, group) = World::with_group().await;
    group.add_members(&[key(1).address()]).await.unwrap();
    group.grant(&[key(1).address()], &path("/"), WRITE, NEVER).await.unwrap();
    let request = group
        .request(Work::write(path("/a"), B256::repeat_byte(1), B256::ZERO), "test", 1_800)
        .await
        .unwrap();
    (world, group, request)
}

#[tokio::test]
async fn review_refuses_whatever_the_trusted_store_does_not_vouch_for() {
    let (world, _, request) = asked().await;
    let review = async |change: fn(&mut ApprovalRequest)| {
        let mut request = request.clone();
        change(&mut request);
        world.store.review_for(&request, key(1).address()).await
    };
    review(|_| {}).await.unwrap();
    assert_eq!(review(|it| it.chain_id = 1).await.unwrap_err().code(), "wrong_chain");
    assert_eq!(
        review(|it| it.session_auth = it.session.group).await.unwrap_err().code(),
        "foreign_session_auth"
    );
    assert_eq!(review(|it| it.session.group = it.session_auth).await.unwrap_err().code(), "unknown_group");
    assert!(
        review(|it| it.session.expiresAt -= 1_800).await.unwrap_err().refusal::<SessionExpired>().is_some()
    );
    assert!(
        review(|it| it.session.expiresAt += DAY).await.unwrap_err().refusal::<SessionTooLong>().is_some()
    );
    assert!(
        review(|it| it.session.account = key(2).address())
            .await
            .unwrap_err()
            .refusal::<WrongSigner>()
            .is_some()
    );
    assert!(review(|it| it.session.operation = 3).await.unwrap_err().refusal::<PermissionDenied>().is_some());

    world.store.cancel_session(&request).await.unwrap();
    assert!(review(|_| {}).await.unwrap_err().refusal::<WrongSessionStatus>().is_some());
}

#[tokio::test]
async fn a_session_works_where_rehearsals_run_at_a_long_past_time() {
    let (world, _, request) = asked().await;
    let too_long = Bytes::from(SessionTooLong { expiresAt: 1, latest: 0 }.abi_encode());
    let (mut is_stale, session_auth) = (true, json!(request.session_auth));
    let stale = through(world.node.url(), move |method, params| {
        is_stale &= method != "eth_sendRawTransaction";
        let carries_a_session =
            params[0]["to"] == session_auth && params[0]["data"].as_str().unwrap().len() > 200;
        match is_stale && carries_a_session {
            true => Then::Error(json!({ "code": 3, "message": "execution reverted", "data": too_long })),
            false => Then::Forward,
        }
    });
    let (store, signer) = (world.store.with_client(&stale.await), key(1).address());

    let forged = store.simulate_approval(&request, signer, request.sign(&key(2))).await;
    assert!(forged.unwrap_err().refusal::<InvalidSignature>().is_some());
    let good = Signature::from_raw(&request.sign(&key(1))).unwrap();
    let high_s =
        Signature::new(good.r(), SECP256K1N_HALF * U256::from(2) + U256::from(1) - good.s(), !good.v());
    for respelled in [high_s.as_bytes(), good.as_rsy()] {
        store.simulate_approval(&request, signer, respelled.into()).await.unwrap();
    }
    let by_contract = store.simulate_approval(&request, request.session.group, Bytes::new()).await;
    assert!(by_contract.unwrap_err().refusal::<InvalidSignature>().is_some());
    let mut outdated = request.clone();
    outdated.session.previousHash = B256::repeat_byte(9);
    let conflict = store.simulate_approval(&outdated, signer, outdated.sign(&key(1))).await;
    assert!(conflict.unwrap_err().refusal::<ContentChanged>().is_some());
    let unentitled = store.simulate_approval(&request, key(2).address(), request.sign(&key(2))).await;
    assert!(unentitled.unwrap_err().refusal::<PermissionDenied>().is_some());
    store.simulate_approval(&request, signer, request.sign(&key(1))).await.unwrap();
    store.approve(&request, signer, request.sign(&key(1))).await.unwrap();
    assert_eq!(store.session_status(request.id()).await.unwrap(), (SessionStatus::Approved, Some(signer)));
}

#[tokio::test]
async fn an_invitation_carries_a_key_that_can_approve() {
    let (world, group, request) = asked().await;
    let (invitation, _) = group.invite(&path("/a"), WRITE, NEVER).await.unwrap();
    let guest = roster_client::keys::parse(&invitation.link("https://sign.example.org/").unwrap()).unwrap();
    world.store.approve(&request, guest.address(), request.sign(&guest)).await.unwrap();
    assert_eq!(group.content_of(&path("/a")).await.unwrap(), request.session.contentHash);
}

#[tokio::test]
async fn an_answer_reaches_the_origin_and_follows_no_redirect() {
    let (_world, _, mut request) = asked().await;
    let (heard, mut bodies) = tokio::sync::mpsc::unbounded_channel();
    let site = Router::new()
        .route("/roster/v1/approvals", post(async move |Json(body): Json<Value>| heard.send(body).unwrap()))
        .route("/roster/v1/declines", post(async || Redirect::temporary("/roster/v1/approvals")));
    request.session.origin = serve(site).await;

    let (signer, signature) = (key(1).address(), request.sign(&key(1)));
    request.send_approval(signer, &signature).await.unwrap();
    assert_eq!(
        bodies.try_recv(),
        Ok(json!({ "id": request.id(), "signer": signer, "signature": signature }))
    );
    assert!(request.send_decline().await.unwrap_err().to_string().contains("307"));
    assert!(bodies.try_recv().is_err());
}
