//! Opening sessions and approving their links.

use axum::{Json, Router, extract::Path, routing::post};
use serde_json::Value;

use crate::shell::*;

#[test]
fn a_link_is_signed_only_after_it_was_shown_and_confirmed() {
    let shell = Shell::with_lab();
    shell.save("plan.md", "abc");
    let opened = shell.run("session open /docs/plan.md write --file plan.md");
    assert_has(&opened.stderr, "█ ▄▄▄▄▄ █");
    let (approve, status) =
        (format!("approve {}", opened.stdout), format!("session status {}", opened.stdout));

    shell.bob().fails(&approve, "does not hold write");
    shell.alice().fails(&approve, "use --yes");
    let declined = shell.alice().run_typing(&approve, "\n");
    assert_eq!(declined.status, 1);
    for shown in ["Group      Lab", "File       /docs/plan.md", "Operation  write", "0xba7816bf", "Ends in"] {
        assert_has(&declined.stderr, shown);
    }
    assert_eq!(shell.no(&status), "open");

    assert_eq!(shell.alice().run_typing(&approve, "y\n").status, 0);
    assert_eq!(shell.ok(&format!("{status} --wait")), format!("approved by {ALICE}"));
    shell.ok("work verify plan.md /docs/plan.md");
    shell.alice().fails(&approve, "already approved");
}

#[test]
fn a_signer_without_ether_hands_the_signature_over() {
    let shell = Shell::with_lab();
    shell.ok("rights grant $BOB / read");
    let link = shell.ok("session open /docs/plan.md read --signer $BOB");
    shell.alice().fails(&format!("approve {link} --yes"), "may approve this session");
    let command = shell.bob().ok(&format!("approve {link} --yes"));
    shell.ok(&command.strip_prefix("roster ").unwrap().replace('\'', ""));
    assert_has(&shell.ok(&format!("session status {link}")), BOB);
}

#[test]
fn a_site_that_asked_is_answered() {
    let shell = Shell::with_lab();
    let (heard, answers) = std::sync::mpsc::channel();
    let hear =
        async move |Path(route): Path<String>, Json(body): Json<Value>| heard.send((route, body)).unwrap();
    let listener = shell.runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
    let opened =
        shell.json(&format!("session open /docs read --origin http://{}", listener.local_addr().unwrap()));
    shell
        .runtime
        .spawn(async { axum::serve(listener, Router::new().route("/roster/v1/{route}", post(hear))).await });

    for (typed, expected) in [("n\n", "declines"), ("y\n", "approvals")] {
        shell.alice().run_typing(&format!("approve {}", opened["link"].as_str().unwrap()), typed);
        let (route, body) = answers.try_recv().unwrap();
        assert_eq!(
            (route.as_str(), &body["id"], body["signature"].is_string()),
            (expected, &opened["id"], typed == "y\n")
        );
    }
}

#[test]
fn sessions_end_and_mistakes_open_none() {
    let shell = Shell::with_lab();
    let [cancelled, expired] = [(); 2].map(|()| shell.ok("session open /docs read"));
    shell.ok(&format!("session cancel {cancelled}"));
    shell.pass_days(1);
    assert_eq!(shell.no(&format!("session status {cancelled} --wait")), "cancelled");
    assert_eq!(shell.no(&format!("session status {expired} --wait")), "expired");

    shell.fails("session open /docs/a write", "say what is written");
    shell.fails("session open /docs/a read --expires 2h", "within an hour");
    shell.fails(&format!("approve {}", expired.replace("#a1.", "#a2.")), "version 2");
    let invitation = shell.ok("guest invite /docs");
    assert!(!shell.fails(&format!("approve {invitation}"), "is an invitation").contains("#i1."));
}
