//! Keys, and the failures that each have a message of their own. None of them looks like a "no".

use axum::{Json, Router};
use serde_json::json;

use crate::shell::*;

/// A shell whose node answers every request with `result`.
fn answering(shell: &Shell, result: &'static str) -> Shell {
    let listener = shell.runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    let node = Router::new().fallback(async move || Json(json!({ "id": 0, "result": result })));
    shell.runtime.spawn(async { axum::serve(listener, node).await });
    shell.set("ROSTER_RPC_URL", &url)
}

#[test]
fn an_unreachable_node_is_named_without_the_secrets_in_its_url() {
    // A port that is ours and does not listen.
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let url = format!("http://me:SECRET@{}/v3/SECRET", socket.local_addr().unwrap());
    let shell = Shell::bare().set("ROSTER_RPC_URL", &url);
    assert!(
        !shell
            .fails("check $ALICE / read -g $BOB", "cannot reach the node at http://127.0.0.1:")
            .contains("SECRET")
    );
    shell.fails("group list --json", r#""code":"node_unreachable""#);
    assert!(!shell.ok("check --help").contains("SECRET"));
    shell.fails("group list --rpc-url localhost:8547", "must begin with http");
}

#[test]
fn a_wrong_chain_a_foreign_group_and_an_empty_balance_are_told_apart() {
    let shell = Shell::with_lab();
    shell.fails("group list --chain-id 42161", "the node is on chain 412346, not on chain 42161");
    answering(&shell, "0xa4b1").fails("group list", "deployments are saved only for 412346");
    shell.fails("group list --home elsewhere", "no deployment is saved");
    shell.fails("group list --store $BOB", "nothing is deployed there");
    shell.fails(&format!("group list --store {}", shell.variables["ROSTER_GROUP"]), "something else");
    shell.bob().fails("group create His", &format!("{BOB} cannot pay for this: its balance is 0 ETH"));
    shell.fails("check $ALICE /docs/../x read", ".. segment");
    shell.fails("check $ALICE /docs none", "at least one right");

    let fresh = shell.json("deploy --fresh")["store"].as_str().unwrap().to_owned();
    shell.ok("check $ALICE /docs read");
    shell.fails(&format!("check $ALICE /docs read --store {fresh}"), "is not a group of the store");
    shell.fails("check $ALICE /docs read --group $BOB", "is not a group of the store");
}

#[test]
fn an_address_with_a_chain_prefix_is_taken_only_on_that_chain() {
    let shell = Shell::with_lab();
    shell.ok("team create Design");
    shell.ok("check eip155:412346:$ALICE /docs read --group eip155:412346:$ROSTER_GROUP");
    shell.ok("rights grant eip155:412346:$BOB /docs read");
    let head = shell.head();
    for line in [
        "member add $CAROL arb1:$BOB",
        "member check arb1:$BOB",
        "rights grant arb1:$BOB / read",
        "team add Design arb1:$BOB",
        "admin add arb1:$BOB",
        "group transfer arb1:$BOB",
        "guest invite /docs --to arb1:$CAROL",
        "allow $BOB arb1:$CAROL",
        "check arb1:$ALICE /docs read",
        "history --member arb1:$ALICE",
        "member list --group arb1:$ROSTER_GROUP",
        "member add $CAROL --calldata --from arb1:$BOB",
    ] {
        shell.fails(line, "is marked as an address on Arbitrum One");
    }
    assert_eq!(shell.head(), head);
}

#[test]
fn a_path_that_asks_for_help_is_no_yes() {
    assert_eq!(Shell::bare().run("check $ALICE -h read").status, 2);
    assert_eq!(Shell::bare().run("can-call $ALICE $BOB -h").status, 2);
}

#[test]
fn the_dev_key_serves_only_on_the_dev_chain_and_only_when_no_other_is_meant() {
    let shell = Shell::with_node();
    assert_eq!(shell.ok("whoami"), OWNER);
    shell.set("ROSTER_PRIVATE_KEY", "").fails("whoami", "ROSTER_PRIVATE_KEY holds no key");
    let elsewhere = answering(&shell, "0xa4b1");
    elsewhere.fails("deploy", "use --keystore, --account or ROSTER_PRIVATE_KEY");
    elsewhere.set("ROSTER_PRIVATE_KEY", roster_devnode::DEV_KEY).fails("deploy", "refused on chain 42161");
}

#[test]
fn a_foundry_keystore_signs() {
    let shell = Shell::with_node();
    let keystores = shell.home.path().join(".foundry/keystores");
    std::fs::create_dir_all(&keystores).unwrap();
    // Made by `cast wallet import` of Foundry 1.7.1.
    std::fs::write(keystores.join("alice"), include_str!("alice.keystore.json")).unwrap();
    shell.save("password", "open sesame\r\n");
    shell.save("wrong", "open barley");

    assert_eq!(shell.bob().ok("whoami --account alice --password-file password"), ALICE);
    assert_eq!(shell.ok("whoami --keystore .foundry/keystores/alice --password-file password"), ALICE);
    // As `echo` writes it in Windows PowerShell.
    let wide: Vec<_> = "\u{feff}open sesame\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(shell.home.path().join("wide"), wide).unwrap();
    assert_eq!(shell.ok("whoami --account alice --password-file wide"), ALICE);
    shell.fails("whoami --account alice --password-file wrong", "the password is wrong");
    shell.fails("whoami --account nobody", "keystores/nobody");
    shell.save("short", &include_str!("alice.keystore.json").replace(r#""dklen":32"#, r#""dklen":4"#));
    for file in ["wrong", "short"] {
        shell
            .fails(&format!("whoami --keystore {file} --password-file password"), "not a version 3 keystore");
    }
}

#[test]
fn a_key_given_as_an_argument_is_not_repeated() {
    let key = "5a".repeat(32);
    for line in [format!("member add 0x{key}"), format!("whoami {key}"), key.clone()] {
        assert!(!Shell::bare().fails(&line, "may be a private key").contains("5a5a"));
    }
}
