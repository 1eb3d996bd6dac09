//! The vectors that the TypeScript library is held to as well.

use alloy::primitives::{B256, Bytes};
use roster_client::{ApprovalRequest, BatchLink, BatchRequest, Invitation, Link, LinkError, Resource, keys};
use roster_contracts::interface::{Batch, Session};
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::{
    provider::{Then, through},
    world::empty_chain,
};

fn file(name: &str) -> Value {
    let path = format!("{}/../vectors/{name}.json", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

fn cases(file: &Value, name: &str) -> Vec<Value> {
    let cases: Vec<_> = field(file, name);
    assert!(!cases.is_empty());
    cases
}

fn field<T: DeserializeOwned>(case: &Value, name: &str) -> T {
    serde_json::from_value(case[name].clone()).unwrap()
}

fn request(case: &Value) -> ApprovalRequest {
    let fields = &case["session"];
    let session = Session {
        group: field(fields, "group"),
        resource: field(fields, "resource"),
        operation: field(fields, "operation"),
        contentHash: field(fields, "contentHash"),
        previousHash: field(fields, "previousHash"),
        account: field(fields, "account"),
        requester: field(fields, "requester"),
        origin: field(fields, "origin"),
        nonce: field(fields, "nonce"),
        expiresAt: field(fields, "expiresAt"),
    };
    ApprovalRequest { chain_id: field(case, "chainId"), session_auth: field(case, "sessionAuth"), session }
}

#[test]
fn typed_paths_become_canonical_or_are_refused() {
    let paths = file("paths");
    for case in cases(&paths, "normalized") {
        assert_eq!(field::<Resource>(&case, "input").as_str(), case["path"]);
    }
    for typed in cases(&paths, "refused") {
        assert!(typed.as_str().unwrap().parse::<Resource>().is_err(), "{typed}");
    }
}

#[test]
fn links_are_written_and_read_byte_for_byte() {
    let links = file("links");
    let page: String = field(&links, "authenticatorUrl");
    for case in cases(&links, "approvals") {
        assert_eq!(request(&case).link(&page).unwrap(), case["link"]);
        assert_eq!(field::<String>(&case, "link").parse(), Ok(request(&case)));
    }
    for case in cases(&links, "invitations") {
        let key = keys::parse(case["privateKey"].as_str().unwrap()).unwrap();
        let mut invitation = Invitation::new(field(&case, "chainId"), field(&case, "group"), key);
        invitation.workspace_url = field(&case, "workspaceUrl");
        assert_eq!(invitation.link(&page).unwrap(), case["link"]);
        assert!(!format!("{invitation:?}").contains("07070707"), "the key must stay out of logs");
        assert_eq!(field::<String>(&case, "link").parse(), Ok(invitation));
    }
}

#[test]
fn broken_links_are_refused_and_later_versions_told_apart() {
    for case in cases(&file("links"), "refused") {
        let error = field::<String>(&case, "link").parse::<Link>().unwrap_err();
        assert_eq!(
            matches!(error, LinkError::UnknownVersion(_)),
            case["error"] == "version",
            "{}",
            case["name"]
        );
    }
}

#[test]
fn only_an_origin_as_browsers_spell_it_is_a_site() {
    let links = file("links");
    let mut request = request(&links["approvals"][0]);
    for (list, is_site) in [("webOrigins", true), ("labels", false)] {
        for origin in cases(&links, list) {
            request.session.origin = origin.as_str().unwrap().to_owned();
            assert_eq!(request.site().is_some(), is_site, "{origin}");
        }
    }
}

#[test]
fn ids_digests_and_signatures_equal_viems() {
    let digests = file("digests");
    let key = keys::parse(digests["privateKey"].as_str().unwrap()).unwrap();
    for case in cases(&digests, "sessions") {
        assert_eq!(request(&case).id(), field::<B256>(&case, "id"));
        assert_eq!(request(&case).digest(key.address()), field::<B256>(&case, "digest"));
        assert_eq!(request(&case).sign(&key).to_string(), case["signature"]);
    }
}

#[test]
fn batches_and_their_links_equal_viems() {
    let batches = file("batches");
    let (key, page) =
        (keys::parse(batches["privateKey"].as_str().unwrap()).unwrap(), batches["authenticatorUrl"].as_str());
    for case in cases(&batches, "batches") {
        let fields = &case["batch"];
        let batch = Batch {
            group: field(fields, "group"),
            calls: field(fields, "calls"),
            account: field(fields, "account"),
            requester: field(fields, "requester"),
            origin: field(fields, "origin"),
            nonce: field(fields, "nonce"),
            expiresAt: field(fields, "expiresAt"),
        };
        let request = BatchRequest {
            chain_id: field(&case, "chainId"),
            session_auth: field(&case, "sessionAuth"),
            batch,
        };
        assert_eq!(
            (request.id(), request.digest(key.address())),
            (field(&case, "id"), field(&case, "digest"))
        );
        assert_eq!(request.sign(&key).to_string(), case["signature"]);
        assert_eq!(request.link(page.unwrap()).unwrap(), case["link"]);
        assert_eq!(field::<String>(&case, "link").parse::<BatchLink>().unwrap().id, request.id());
        assert_eq!(request.changes().unwrap().len(), request.batch.calls.len());
    }
    for case in cases(&batches, "refused") {
        let error = field::<String>(&case, "link").parse::<Link>().unwrap_err();
        assert_eq!(
            matches!(error, LinkError::UnknownVersion(_)),
            case["error"] == "version",
            "{}",
            case["name"]
        );
    }
}

#[tokio::test]
async fn signatures_are_put_in_the_contracts_form() {
    let (signatures, (node, _)) = (file("signatures"), empty_chain().await);
    for case in cases(&signatures, "cases") {
        let code = if field(&case, "deployed") { "0x00" } else { "0x" };
        let rule = move |method: &str, _: &mut _| match method {
            "eth_getCode" => Then::Answer(code.into()),
            _ => Then::Forward,
        };
        let (client, given) = (through(node.url(), rule).await, field::<Bytes>(&case, "given"));
        let outcome = client
            .normalize_signature(field(&signatures, "digest"), field(&signatures, "signer"), &given)
            .await;
        let expected = field::<Option<Bytes>>(&case, "expected").ok_or("account_not_deployed");
        assert_eq!(outcome.map_err(|error| error.code()), expected, "{}", case["name"]);
    }
}
