//! Transactions that are printed in place of being sent, and a real Safe that sends them.

use alloy::primitives::{Address, Bytes, U256};
use roster_client::Unsent;

use crate::{migrating::Protocol, peers::*, shell::*};

/// Lab, owned by a Safe, in a shell that has no key.
fn owned_by_a_safe() -> (Shell, Safe) {
    let shell = Shell::with_lab();
    let safe = Safe::deploy(&shell);
    let shell = shell.set("SAFE", &safe.address.to_string());
    shell.ok("group transfer $SAFE");
    through(&shell.keyless(), &safe, "group accept");
    (shell.keyless(), safe)
}

#[track_caller]
fn through(shell: &Shell, safe: &Safe, line: &str) {
    let head = shell.head();
    shell.ok(&format!("{line} --safe-file batch.json"));
    assert_eq!(shell.head(), head, "{line}");
    safe.execute("batch.json");
}

/// Sends a line that `--calldata` printed, as the owner.
fn send(shell: &Shell, printed: &str) {
    let (to, data) = printed.split_once(' ').unwrap();
    let unsent = Unsent::new(to.parse().unwrap(), data.parse::<Bytes>().unwrap());
    shell.runtime.block_on(shell.client().send_unsent(&unsent)).unwrap();
}

#[test]
fn a_safe_administers_through_transaction_builder_files() {
    let (shell, safe) = owned_by_a_safe();
    let token = shell.token(shell.group());
    let shell = shell.set("TOKEN", &token.to_string());
    shell.save("more.csv", &format!("address,path,rights\n{CAROL},/a,read\n{BOB},/b,write\n"));
    let steps = [
        ("import more.csv", "check $CAROL /a read"),
        ("team create Ops --leads Ops", "team list Ops"),
        ("team add Ops $BOB --group Lab --from $SAFE", "team list Ops"),
        ("allow team:Ops $TOKEN pause()", "can-call $BOB $TOKEN pause()"),
        ("rights grant team:Ops /ops read", "check $BOB /ops read"),
        ("group create Second --from $SAFE", "admin list"),
    ];
    for (change, question) in steps {
        through(&shell, &safe, change);
        shell.ok(question);
    }
    assert_has(&shell.ok("group list --owner $SAFE"), "Second");
    through(&shell, &safe, "admin add $ALICE");
    assert_has(&shell.ok("history --limit 1"), &format!("{ALICE} was made an admin, by {}", safe.address));
    through(&shell, &safe, "disallow team:Ops $TOKEN");
    assert!(!shell.lets(token, BOB, pauseCall {}));

    shell.pass_days(100);
    shell.no("doctor --min-time-left 300d");
    shell.runtime.block_on(shell.client().transfer(safe.address, U256::from(10u64.pow(18)))).unwrap();
    through(&shell, &safe, "keepalive");
    shell.ok("doctor --min-time-left 300d");
}

#[test]
fn a_safe_approves_a_session_by_erc_1271() {
    let (shell, safe) = owned_by_a_safe();
    shell.save("a", "one");
    let shell = shell.set("LINK", &shell.alice().ok("session open /payroll write --file a"));
    let digest = shell.ok("approve $LINK --as $SAFE").parse().unwrap();
    let submit = |signature| format!("session submit $LINK --signer $SAFE --signature {signature}");
    shell.alice().fails(&submit(safe.sign(digest).slice(..65)), "signature");
    shell.alice().ok(&submit(safe.sign(digest)));
    assert_eq!(shell.ok("session status $LINK"), format!("approved by {}", safe.address));
    shell.ok("work verify a /payroll");
}

#[test]
fn an_approval_is_signed_and_its_transaction_left_to_another_wallet() {
    let shell = Shell::with_lab();
    let safe = Safe::deploy(&shell);
    let shell = shell.set("SAFE", &safe.address.to_string());
    let [printed, filed] = [(); 2].map(|()| shell.set("LINK", &shell.ok("session open /docs read")));
    let head = shell.head();
    printed.bob().fails("approve $LINK --yes --calldata", "does not hold read");
    printed.fails("approve $LINK --as $SAFE --calldata", "roster session submit");
    assert_eq!(printed.alice().run_typing("approve $LINK --calldata", "n\n").status, 1);
    let line = printed.alice().ok("approve $LINK --yes --calldata");
    assert_eq!((shell.head(), printed.no("session status $LINK")), (head, "open".to_owned()));
    send(&shell, &line);
    through(&filed.alice(), &safe, "approve $LINK --yes --from $SAFE");
    for shell in [printed, filed] {
        assert_eq!(shell.ok("session status $LINK"), format!("approved by {ALICE}"));
    }
}

#[test]
fn a_safe_migrates_and_an_import_too_large_for_one_transaction_gets_several_files() {
    let protocol = Protocol::new();
    let (shell, safe) = (&protocol.shell, Safe::deploy(&protocol.shell));
    shell.ok(&format!("group transfer {}", safe.address));
    through(&shell.keyless(), &safe, "group accept");
    through(&shell.keyless(), &safe, "migrate $MANAGER");
    shell.ok("authority $TOKEN $ROSTER_GROUP");
    assert_eq!(protocol.calls(None), ["m", "m", "", "", "", "", ""]);

    let rows: String = (1..=700u32)
        .map(|n| format!("{}\n", Address::from_word(alloy::primitives::keccak256(n.to_be_bytes()))))
        .collect();
    shell.save("many.csv", &format!("address\n{rows}"));
    let files = shell.keyless().json("import many.csv --safe-file many.json")["safeFiles"].clone();
    assert_eq!(files[1], "many.2.json");
    files.as_array().unwrap().iter().for_each(|file| safe.execute(file.as_str().unwrap()));
    assert_has(&shell.ok("import many.csv"), "Nothing to do");
}

#[test]
fn every_changing_command_prints_calldata_that_does_what_it_says() {
    let shell = Shell::with_lab();
    let shell = shell.set("TOKEN", &shell.token(shell.group()).to_string()).set("OWNER", OWNER);
    let shell = shell.set("NEXT", &shell.ok("group create Next"));
    shell.save("a", "one");
    let link = shell.keyless().json("session open /a read --calldata --from $OWNER")["link"].clone();
    let shell = shell.set("LINK", link.as_str().unwrap());
    let steps = [
        ("member add $CAROL", "became a member"),
        ("team create Ops", "was named Ops"),
        ("team rename Ops Run", "was named Run"),
        ("team leads Run Run", "as its leads"),
        ("team add Run $CAROL", "was put in"),
        ("team remove Run $CAROL", "was taken off"),
        ("admin add $CAROL", "made an admin"),
        ("admin remove $CAROL", "made a plain member"),
        ("rights grant $CAROL /a read", "was granted"),
        ("rights revoke $CAROL /a", "revoked"),
        ("member remove $CAROL", "ceased"),
        ("guest invite /a --to $CAROL --from $OWNER", "was lent"),
        ("guest revoke $CAROL", "delegation revoked"),
        ("sign-in limit 1h", "limit was set"),
        ("sign-in start --key $CAROL", "signed in the key"),
        ("sign-in end $CAROL", "delegation revoked"),
        ("work record a", "wrote /a"),
        ("work delete /a", "deleted /a"),
        ("authority $TOKEN $NEXT", "was handed"),
        ("group transfer $BOB", "was nominated"),
        ("session cancel $LINK", "was nominated"),
    ];
    for (line, event) in steps {
        let (head, printed) = (shell.head(), shell.keyless().ok(&format!("{line} --calldata")));
        assert_eq!(shell.head(), head);
        send(&shell, &printed);
        assert_has(&shell.ok("history --limit 1"), event);
    }
    assert_eq!(shell.no("session status $LINK"), "cancelled");
}

#[test]
fn a_transaction_that_would_fail_is_not_handed_over() {
    let shell = Shell::with_lab().keyless();
    shell.fails("rights grant $CAROL / read --safe-file batch.json", "it would fail now");
    shell.fails("member add $CAROL --safe-file batch.json --from $BOB", "owner");
    shell.fails(&format!("member leave --calldata --from {OWNER}"), "owns the group");
    assert!(!shell.home.path().join("batch.json").exists());
    shell.ok("rights grant $CAROL / read --calldata --untried");
    shell.fails("guest invite /docs --calldata", "--to");
    shell.fails("session open /docs read --calldata", "--from");
    shell.fails("member add $CAROL --from $BOB", "--calldata");
    // Without their last argument these only read, and what they print is no transaction.
    shell.fails("sign-in limit --calldata", "<SPAN>");
    shell.fails("authority $CAROL --safe-file batch.json", "<NEW_AUTHORITY>");
}
