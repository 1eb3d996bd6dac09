//! Answering a batch's link.

use std::sync::{Arc, Mutex, mpsc};

use alloy::primitives::{B256, keccak256};
use axum::{
    Json, Router,
    routing::{get, post},
};
use roster_client::{BatchRequest, Change, Group, Store, Work};
use serde_json::{Value, json};

use crate::{peers::Safe, shell::*};

/// A site that serves one batch, and hears the approvals.
struct Site {
    shell: Shell,
    group: Group,
    origin: String,
    served: Arc<Mutex<Value>>,
    approvals: mpsc::Receiver<Value>,
}

impl Site {
    fn start() -> Self {
        let (shell, served, (heard, approvals)) =
            (Shell::with_lab(), Arc::<Mutex<Value>>::default(), mpsc::channel());
        let store = shell.json("doctor")["wiring"]["store"].as_str().unwrap().parse().unwrap();
        let (client, batch) = (shell.client(), served.clone());
        let routes = Router::new()
            .route("/roster/v1/batches/{id}", get(async move || Json(batch.lock().unwrap().clone())))
            .route("/roster/v1/approvals", post(async move |Json(body)| heard.send(body).unwrap()));
        let (group, origin) = shell.runtime.block_on(async {
            let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
            let origin = format!("http://{}", listener.local_addr().unwrap());
            tokio::spawn(async { axum::serve(listener, routes).await });
            (Store::open(&client, store).await.unwrap().group(shell.group()).await.unwrap(), origin)
        });
        Self { shell, group, origin, served, approvals }
    }

    fn ask(&self, changes: &[Change]) -> (BatchRequest, Shell) {
        let request =
            self.shell.runtime.block_on(self.group.request_batch(changes, &self.origin, 600)).unwrap();
        *self.served.lock().unwrap() = json!({ "batch": request.to_json() });
        let shell = self.shell.set("LINK", &request.link("").unwrap());
        (request, shell)
    }
}

fn write(path: &str) -> Change {
    Change::Record(Work::write(path.parse().unwrap(), B256::repeat_byte(1), B256::ZERO))
}

#[test]
fn a_batch_is_shown_whole_and_its_approval_goes_to_the_site() {
    let site = Site::start();
    let (request, shell) = site.ask(&[write("/docs/a"), write("/docs/b")]);
    shell.bob().fails("approve $LINK --yes", "does not hold write");
    let shown = shell.alice().run_typing("approve $LINK", "y\n").stderr;
    ["2 changes", "/docs/a", "/docs/b"].iter().for_each(|part| assert_has(&shown, part));
    assert!(!shown.contains("Warning"));
    let approval = site.approvals.try_recv().unwrap();
    assert_eq!(approval["id"], json!(request.id()));
    shell.ok(&format!(
        "session submit $LINK --signer $ALICE --signature {}",
        approval["signature"].as_str().unwrap()
    ));
    assert_eq!(shell.json("work list").as_array().unwrap().len(), 2);
}

#[test]
fn a_printed_approval_of_a_batch_is_for_its_requester_and_does_not_reach_the_site() {
    let site = Site::start();
    let (_, shell) = site.ask(&[write("/docs/a")]);
    shell.alice().fails("approve $LINK --yes --calldata --from $ALICE", "it would fail now");
    let printed = shell.alice().json("approve $LINK --yes --calldata");
    assert_eq!((&printed["from"], &printed["outcome"]), (&json!(OWNER.to_lowercase()), &json!("signed")));
    assert_eq!(printed["unsent"][0]["to"], json!(site.group.store().session_auth()));
    assert!(site.approvals.try_recv().is_err());
}

#[test]
fn a_batch_that_is_not_the_links_is_not_signed() {
    let site = Site::start();
    let (_, shell) = site.ask(&[write("/docs/a")]);
    site.ask(&[Change::Leave]);
    assert_eq!(shell.alice().run("approve $LINK --yes").status, 2);
    assert!(site.approvals.try_recv().is_err());
}

#[test]
fn later_parts_and_notes_are_shown_too_and_an_unknown_note_is_not_signed() {
    let site = Site::start();
    let (second, _) = site.ask(&[write("/docs/b")]);
    let (mut first, _) = site.ask(&[write("/docs/a")]);
    let mut approve = |note: Value| {
        let notes = json!([note]).to_string();
        first.batch.nonce = keccak256([B256::ZERO.as_slice(), notes.as_bytes()].concat());
        let more = [json!({ "batch": second.to_json() })];
        *site.served.lock().unwrap() =
            json!({ "batch": first.to_json(), "notes": notes, "salt": B256::ZERO, "more": more });
        site.shell.alice().run(&format!("approve {} --yes", first.link("").unwrap()))
    };
    assert_has(&approve(json!({ "op": "sell", "path": "/docs" })).stderr, "cannot explain");
    assert_eq!(site.approvals.try_iter().count(), 0);
    let shown = approve(json!({ "op": "name", "account": ALICE, "name": "Al\nSigner" })).stderr;
    ["/docs/a", "/docs/b", r"Al\u{a}Signer"].iter().for_each(|part| assert_has(&shown, part));
    assert_eq!(site.approvals.try_iter().count(), 2);
}

#[test]
fn a_safe_approves_a_batch_of_administration_after_a_warning() {
    let site = Site::start();
    let safe = Safe::deploy(&site.shell);
    for line in [
        "team create Ops".to_owned(),
        format!("member add {}", safe.address),
        format!("admin add {}", safe.address),
    ] {
        site.shell.ok(&line);
    }
    let (_, shell) = site.ask(&[Change::AddToTeam { team: 1, accounts: vec![key(2).address()] }]);
    let shown = shell.keyless().run(&format!("approve $LINK --as {}", safe.address));
    ["ADMINISTRATION", "team:Ops"].iter().for_each(|part| assert_has(&shown.stderr, part));
    let signature = safe.sign(shown.stdout.parse().unwrap());
    shell.ok(&format!("session submit $LINK --signer {} --signature {signature}", safe.address));
    assert_eq!(shell.ok("team list Ops"), BOB);
}
