//! The vectors that the TypeScript library is held to as well.

use alloy::primitives::B256;
use roster_client::{ApprovalRequest, Invitation, Link, LinkError, Resource, keys};
use roster_contracts::interface::Session;
use serde::de::DeserializeOwned;
use serde_json::Value;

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
