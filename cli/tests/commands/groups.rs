//! Running a group.

use std::time::Duration;

use roster_client::time::clock;
use serde_json::json;

use crate::shell::*;

#[test]
fn groups_are_listed_shown_and_handed_over() {
    let shell = Shell::with_lab();
    let alice = shell.alice();
    alice.ok("group create Hers --type public");
    let names = |shell: &Shell, line| {
        shell
            .json(line)
            .as_array()
            .unwrap()
            .iter()
            .map(|group| group["name"].as_str().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(names(&shell, "group list"), ["Lab", "Hers"]);
    assert_eq!(names(&alice, "group list --mine"), ["Hers"]);
    assert_eq!(names(&shell.bob(), "group list --joined"), ["Lab"]);

    shell.ok("group transfer $ALICE --group Lab");
    assert_has(&shell.ok("group show"), &format!("Nominee  {ALICE}"));
    shell.ok("group transfer --cancel");
    alice.fails("group accept", "nobody is nominated");
    shell.ok("group transfer $ALICE");
    alice.ok("group accept");
    assert_eq!(names(&alice, "group list --mine"), ["Lab", "Hers"]);
    shell.fails("group show --group Lab", "nor the name of a group that");
}

#[test]
fn members_come_and_go() {
    let shell = Shell::with_lab();
    assert_eq!(shell.ok("member list"), [OWNER, ALICE, BOB].join("\n"));
    assert_has(&shell.ok("member add $BOB"), "Added 0 members; 1 needed no change");
    shell.ok("member check $BOB");
    shell.ok("member remove $BOB");
    shell.no("member check $BOB");
    shell.ok("group transfer $BOB");
    assert_has(&shell.run("member remove $BOB").stderr, "transfer --cancel");
    shell.alice().ok("member leave");
    assert_eq!(shell.ok("member list"), OWNER);
    shell.fails("member leave", "owns the group");
}

#[test]
fn rights_are_granted_listed_checked_and_revoked() {
    let shell = Shell::with_lab();
    shell.ok(r"rights grant $ALICE,$BOB docs\q3/ read --expires 2099-01-31");
    assert_has(&shell.ok("rights list $BOB"), "read    2099-01-31T00:00:00Z  /docs/q3");
    assert_eq!(shell.ok("check $BOB /docs/q3/a read"), "yes");
    assert_eq!(shell.no("check $BOB /docs/q3/a read,write"), "no");
    assert_eq!(shell.json("who-can /docs/q3/a").as_array().unwrap().len(), 3);
    assert!(!shell.ok("who-can /docs/q3/a write").contains(BOB));

    assert_has(
        &shell.run("rights revoke $ALICE,$BOB /docs/q3").stderr,
        &format!("{ALICE} still holds read,write"),
    );
    assert_has(
        &shell.no("explain $BOB /docs/q3/a read"),
        "on /docs/q3 until 2099-01-31T00:00:00Z was revoked at 2",
    );
    assert_has(&shell.ok("explain $ALICE /docs/q3/a"), "The grant of read,write on /docs gives");

    let library = shell.set("ROSTER_GROUP", &shell.ok("group create Library --type anonymous"));
    library.ok("rights grant everyone / read");
    library.ok("member add $BOB");
    assert_has(&library.ok("explain $BOB /a read"), "shared grant of read on /");
}

#[test]
fn a_grant_that_another_client_spelled_decomposed_can_be_revoked() {
    let shell = Shell::with_lab();
    let (group, resource) = (shell.variables["ROSTER_GROUP"].parse().unwrap(), "/cafe\u{301}".to_owned());
    let accounts = vec![key(2).address()];
    let grant = roster_contracts::interface::IUserGroup::setRightsCall {
        accounts,
        resource,
        rights: 1,
        expiresAt: 0,
    };
    shell.runtime.block_on(shell.client().send(group, &grant)).unwrap();
    shell.ok("rights revoke $BOB /cafe\u{301}");
    assert_eq!(shell.json("rights list $BOB"), json!([]));

    // Each holder loses its own spelling, whichever is named first.
    for holders in ["$ALICE,$BOB", "$BOB,$ALICE"] {
        shell.runtime.block_on(shell.client().send(group, &grant)).unwrap();
        shell.ok("rights grant $ALICE /caf\u{e9} read");
        shell.ok(&format!("rights revoke {holders} /cafe\u{301}"));
        assert!(!shell.ok("rights list").contains("/caf"), "{holders}");
    }
}

#[test]
fn answers_are_for_the_present_on_a_chain_whose_last_block_is_old() {
    let shell = Shell::with_lab();
    // On a busy machine a short span may be over before the grant is made.
    let grant = |seconds| shell.run(&format!("rights grant $BOB /docs read --expires {seconds}s --json"));
    let granted = [2, 8, 32].into_iter().map(grant).find(|run| run.status == 0).unwrap();
    let expires_at =
        serde_json::from_str::<serde_json::Value>(&granted.stdout).unwrap()["expiresAt"].as_u64().unwrap();
    while clock() < expires_at {
        std::thread::sleep(Duration::from_millis(100));
    }
    assert!(shell.runtime.block_on(shell.client().present()).unwrap().block_time < expires_at);
    shell.no("check $BOB /docs read");
    assert_has(&shell.no("explain $BOB /docs read"), "expired at");
    assert!(!shell.ok("who-can /docs").contains(BOB));
}

#[test]
fn a_guest_lasts_a_week_and_shrinks_with_the_sponsor() {
    let shell = Shell::with_lab();
    let link = shell.alice().ok("guest invite /docs/q3 read,write");
    let guest = shell.set("ROSTER_PRIVATE_KEY", &link).ok("whoami");
    assert_has(&shell.ok("guest list"), &format!("{guest}  {ALICE}"));
    shell.pass_days(6);
    shell.ok(&format!("check {guest} /docs/q3/a write"));

    shell.ok("rights grant $ALICE /docs read");
    assert_has(
        &shell.no(&format!("explain {guest} /docs/q3/a write")),
        "The sponsor no longer holds write here",
    );
    shell.pass_days(1);
    shell.no(&format!("member check {guest}"));

    shell.alice().ok(&format!("guest invite /docs --to {guest}"));
    assert_eq!(shell.json(&format!("guest revoke {guest}"))["revoked"], true);
    assert_eq!(shell.json("guest list"), json!([]));
}

#[test]
fn a_file_is_recorded_by_its_sha256_and_verified() {
    let shell = Shell::with_lab();
    shell.save("a.txt", "abc");
    shell.save("b.txt", "abcd");
    let hash = "0xba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    assert_eq!(shell.json("work record a.txt")["hash"], hash);
    shell.ok("work verify a.txt /a.txt");
    shell.fails("work record b.txt /a.txt --replaces none", "/a.txt has changed");
    shell.ok(&format!("work record b.txt /a.txt --replaces {hash}"));
    assert_has(&shell.no("work verify a.txt"), &format!("the version that {OWNER} wrote"));
    assert_eq!(shell.json("work list")[0]["versions"], 2);
    shell.ok("work delete /a.txt");
    assert_has(&shell.no("work verify b.txt /a.txt"), "has no content");
    shell.fails("work record missing.txt", "missing.txt");
}
