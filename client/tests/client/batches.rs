//! Signed batches: from the request through the link and the site to the chain.

use alloy::primitives::{B256, Bytes, keccak256};
use axum::{
    Json, Router,
    routing::{get, post},
};
use roster_client::{
    BatchLink, BatchRequest, Change, Group, NEVER, SessionStatus, Work, rights::WRITE, split,
};
use roster_contracts::interface::IRosterErrors::*;
use serde_json::{Value, json};

use crate::{provider::serve, world::*};

fn upload(file: &str) -> Change {
    Change::Record(Work::write(path(file), B256::repeat_byte(1), B256::ZERO))
}

/// A batch that `key(1)`, who has no ether, may approve.
async fn asked() -> (World, Group, BatchRequest) {
    let (world, group) = World::with_group().await;
    group.add_members(&[key(1).address()]).await.unwrap();
    group.grant(&[key(1).address()], &path("/docs"), WRITE, NEVER).await.unwrap();
    let request = group.request_batch(&[upload("/docs/a"), upload("/docs/b")], "test", 1_800).await.unwrap();
    (world, group, request)
}

#[tokio::test]
async fn one_signature_records_all_and_works_once() {
    let (world, group, request) = asked().await;
    let (store, signer) = (&world.store, key(1).address());
    store.review_batch_for(&request, signer).await.unwrap();
    store.simulate_batch(&request, signer, request.sign(&key(1))).await.unwrap();
    assert_eq!(group.content_of(&path("/docs/b")).await.unwrap(), B256::ZERO);

    store.approve_batch(&request, signer, request.sign(&key(1))).await.unwrap();
    assert_eq!(group.content_of(&path("/docs/b")).await.unwrap(), B256::repeat_byte(1));
    assert_eq!(store.session_status(request.id()).await.unwrap(), (SessionStatus::Approved, Some(signer)));
    let again = store.approve_batch(&request, signer, request.sign(&key(1))).await;
    assert!(again.unwrap_err().refusal::<WrongSessionStatus>().is_some());
}

#[tokio::test]
async fn review_gives_the_contracts_own_refusals() {
    let (world, _, request) = asked().await;
    let review = async |change: fn(&mut BatchRequest)| {
        let mut request = request.clone();
        change(&mut request);
        world.store.review_batch_for(&request, key(1).address()).await.unwrap_err().to_string()
    };
    type Case = (fn(&mut BatchRequest), &'static str);
    let cases: [Case; 12] = [
        (|it| it.chain_id = 1, "wrong chain"),
        (|it| it.session_auth = it.batch.group, "the trusted store's is"),
        (|it| it.batch.group = it.session_auth, "is not a group"),
        (|it| it.batch.expiresAt -= 1_800, "expired at"),
        (|it| it.batch.expiresAt += DAY, "within an hour"),
        (|it| it.batch.account = key(2).address(), "may approve this"),
        (|it| it.batch.origin = "\n".to_owned(), "an origin is"),
        (|it| it.batch.calls.clear(), "at least one call"),
        (|it| it.batch.calls.push(upload("/payroll").calldata()), "does not hold write on /payroll"),
        (|it| it.batch.calls.push(upload("/docs/a").calldata()), "/docs/a has changed"),
        (|it| it.batch.calls.push(Change::TransferOwnership(None).calldata()), "cannot hand over the group"),
        (|it| it.batch.calls.push(Bytes::from_static(&[1, 2, 3, 4])), "0x01020304 is not one"),
    ];
    for (change, words) in cases {
        let sentence = review(change).await;
        assert!(sentence.contains(words), "{sentence}");
    }

    let forged = world.store.simulate_batch(&request, key(1).address(), request.sign(&key(2))).await;
    assert!(forged.unwrap_err().refusal::<InvalidSignature>().is_some());
    world.store.cancel_batch(&request).await.unwrap();
    assert!(review(|_| {}).await.contains("already cancelled"));
}

#[tokio::test]
async fn the_largest_part_of_a_long_drop_fits_one_signed_batch() {
    let (world, group, _) = asked().await;
    let files: Vec<_> = (0..400).map(|number| upload(&format!("/docs/{number}.txt"))).collect();
    assert_eq!(group.request_batch(&files, "test", 600).await.unwrap_err().code(), "too_large");

    let parts = split(&files);
    let request = group.request_batch(&parts[0], &"o".repeat(256), 1_800).await.unwrap();
    world.store.approve_batch(&request, key(1).address(), request.sign(&key(1))).await.unwrap();
    assert_eq!((parts.len(), request.changes().unwrap()), (2, parts[0].clone()));
}

/// A site that serves whatever it is last told to, and reports what is posted to it.
async fn site() -> (String, tokio::sync::watch::Sender<Value>, tokio::sync::mpsc::UnboundedReceiver<Value>) {
    let ((served, current), (heard, bodies)) =
        (tokio::sync::watch::channel(Value::Null), tokio::sync::mpsc::unbounded_channel());
    let router = Router::new()
        .route("/roster/v1/batches/{id}", get(async move || Json(current.borrow().clone())))
        .route("/roster/v1/{answer}", post(async move |Json(body): Json<Value>| heard.send(body).unwrap()));
    (serve(router).await, served, bodies)
}

#[tokio::test]
async fn a_signer_fetches_the_batch_of_a_link_and_answers_its_site() {
    let ((_world, _, mut request), (origin, served, mut bodies)) = (asked().await, site().await);
    assert!(request.link("https://sign.example.org/").is_err(), "a label is no place to fetch from");
    request.batch.origin = origin;
    let link: BatchLink = request.link("https://sign.example.org/").unwrap().parse().unwrap();
    served.send(json!({ "batch": request.to_json() })).unwrap();

    let fetched = link.fetch().await.unwrap();
    assert_eq!(fetched, request);
    let (signer, signature) = (key(1).address(), fetched.sign(&key(1)));
    fetched.send_approval(signer, &signature).await.unwrap();
    fetched.send_decline().await.unwrap();
    assert_eq!(bodies.try_recv(), Ok(json!({ "id": link.id, "signer": signer, "signature": signature })));
    assert_eq!(bodies.try_recv(), Ok(json!({ "id": link.id })));
}

#[tokio::test]
async fn a_site_cannot_serve_anything_but_what_the_link_names() {
    let ((_world, _, mut request), (origin, served, _bodies)) = (asked().await, site().await);
    let (notes, salt) = (r#"[{"op":"identify","until":1}]"#, B256::repeat_byte(7));
    (request.batch.origin, request.batch.nonce) =
        (origin, keccak256([salt.as_slice(), notes.as_bytes()].concat()));
    let link: BatchLink = request.link("").unwrap().parse().unwrap();
    let edited = |field: &str, value: Value| {
        let mut batch = request.to_json();
        batch[field] = value;
        json!({ "batch": batch })
    };
    let wrong = [
        json!("nothing"),
        edited("calls", json!([Change::Leave.calldata()])),
        json!({ "batch": request.to_json(), "notes": "[]", "salt": salt }),
        json!({ "batch": request.to_json(), "notes": notes }),
        json!({ "batch": request.to_json(), "more": [edited("origin", json!("https://other.example"))] }),
        json!({ "batch": request.to_json(), "more": [edited("group", json!(key(2).address()))] }),
    ];
    for answer in wrong {
        served.send(answer.clone()).unwrap();
        assert_eq!(link.fetch_parts().await.unwrap_err().code(), "bad_batch", "{answer}");
    }

    let more = [edited("nonce", json!(B256::ZERO))];
    served.send(json!({ "batch": request.to_json(), "notes": notes, "salt": salt, "more": more })).unwrap();
    let parts = link.fetch_parts().await.unwrap();
    assert_eq!((parts.len(), &parts[0].notes[0]["op"]), (2, &json!("identify")));
    assert!(link.fetch().await.unwrap_err().to_string().contains("must be shown too"));
}
