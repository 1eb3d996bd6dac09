//! Teams, admins and sign-ins.

use serde_json::json;

use crate::shell::*;

#[test]
fn a_teams_grant_follows_its_members_and_is_named() {
    let shell = Shell::with_lab();
    shell.ok("team create Design");
    shell.ok("rights grant team:Design /art read,write");
    shell.fails("team add Design $CAROL", "not a member");
    let head = shell.head();
    assert_has(&shell.ok("team add design $BOB $CAROL --join"), "Added 2 members");
    assert_eq!(shell.head(), head + 1);
    assert_eq!(shell.ok("team list Design"), [CAROL, BOB].join("\n"));

    shell.ok("team rename Design 'Art, craft'");
    assert_has(&shell.ok("explain $BOB /art/a write"), "grant to team Art, craft of read,write on /art");
    assert_has(&shell.ok("who-can /art"), "grant to team Art, craft");
    assert_has(&shell.ok("rights list $BOB"), "team:Art, craft  read,write");
    assert!(!shell.ok("rights list $ALICE").contains("team:"));
    shell.ok("rights grant 'team:Art, craft,$ALICE,everyone' /wiki read");
    assert_has(&shell.run("rights revoke team:#1 /wiki").stderr, "still give rights there to 2 members");
    assert_has(&shell.ok("explain $BOB /wiki read"), "grant to everyone of read");

    shell.ok("team remove #1 $BOB");
    assert_has(&shell.no("explain $BOB /art read"), "on leaving the team");
    shell.ok("check $CAROL /art read");
    assert_has(&shell.ok("history"), &format!("{BOB} was taken off team Art, craft, by {OWNER}"));
    assert_has(&shell.ok("history --csv"), &format!(",{OWNER},\"Art, craft\","));
}

#[test]
fn a_name_that_could_not_be_found_again_is_refused() {
    let shell = Shell::with_lab();
    shell.ok("team create Design");
    shell.ok("team create Ops");
    shell.ok("team create Caf\u{e9}");
    let head = shell.head();
    shell.fails("team create design", "already");
    shell.fails("team rename Ops Cafe\u{301}", "already");
    shell.fails("team rename Ops Design", "already");
    for name in ["everyone", "#7", "team:Ops2", " Ops2", "2"] {
        shell.fails(&format!("team create '{name}'"), "choose another name");
    }
    shell.fails("rights grant team:Desing / read", "which has Design, Ops");
    shell.fails("rights grant Design / read", "team:NAME");
    assert_eq!(shell.head(), head);
    shell.ok("group create Open --type public");
    shell.fails("team create Design --group Open", "public");
}

#[test]
fn leads_fill_their_team_and_admins_run_the_group() {
    let shell = Shell::with_lab();
    let alice = shell.alice();
    for line in [
        "team create Staff",
        "team create Interns --leads Staff",
        "team add Staff $ALICE",
        "team rename Interns Juniors",
    ] {
        shell.ok(line);
    }
    assert_has(&shell.ok("team list"), "team:Staff  Juniors");
    alice.ok("team add Juniors $BOB");
    alice.fails("team add Staff $BOB", "owner");
    shell.ok("team leads Juniors --none");
    alice.fails("team remove Juniors $BOB", "owner");

    shell.ok("admin add $ALICE $BOB");
    shell.ok("admin remove $BOB");
    assert_eq!(shell.ok("admin list"), ALICE);
    alice.ok("rights grant team:Juniors /docs read");
    alice.fails("admin add $BOB", "owner");
    assert_eq!(shell.json("history --limit 1")[0]["by"], ALICE.to_lowercase());
}

#[test]
fn a_signed_in_key_works_as_its_member_until_it_is_ended() {
    let shell = Shell::with_lab();
    let alice = shell.alice();
    alice.fails("sign-in start", "sign");
    shell.fails("sign-in limit 31d", "30 days");
    shell.ok("sign-in limit 2h");
    assert_eq!(shell.json("sign-in limit"), json!({ "limit": 7_200 }));
    alice.fails("sign-in start --expires 3h", "sign");

    let made =
        shell.set("ROSTER_PRIVATE_KEY", &alice.ok("sign-in start /docs read --expires 2h")).ok("whoami");
    shell.ok(&format!("check {made} /docs/a read"));
    shell.no(&format!("check {made} /docs/a write"));
    alice.ok("sign-in start --key $CAROL");
    shell.fund(3);
    shell.save("a", "one");
    shell.set("ROSTER_PRIVATE_KEY", &key(3).to_bytes().to_string()).ok("work record a /docs/a");
    assert_has(&shell.ok("history"), &format!("{ALICE} wrote /docs/a, signed in with the key {CAROL}"));
    assert_has(&shell.ok("explain $CAROL /docs"), &format!("a key that {ALICE} signed in"));
    assert!(!shell.ok("contributions").contains(CAROL));
    assert_eq!(shell.json("guest list"), json!([]));
    assert_has(&shell.ok("sign-in list $ALICE"), &format!("{CAROL}  {ALICE}"));

    shell.fails("sign-in end $ALICE", "--of");
    alice.ok("sign-in end $CAROL");
    shell.no("check $CAROL /docs/a read");
    assert_eq!(shell.json("sign-in end --of $ALICE")["ended"], json!([made.to_lowercase()]));
    assert_eq!(shell.json("sign-in list"), json!([]));
}
