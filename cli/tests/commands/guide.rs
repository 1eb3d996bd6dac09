//! The manual's commands, run from its pages.

use std::{path::Path, process::Command};

use alloy::sol;
use roster_tests::peers::compile;

use crate::{peers::AccessManagedUnauthorized, shell::*};

sol! {
    function bump();
    function count() returns (uint256);
    function post(string text);
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split(&format!("```{language}\n")).skip(1).map(|rest| rest.split_once("```").unwrap().0).collect()
}

/// Runs a script that stops at its first failure, and returns what it printed.
fn follow(shell: &Shell, script: &str) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_roster")).parent().unwrap();
    let mut bash = Command::new("bash");
    bash.args(["-euc", script]).current_dir(shell.home.path()).env_clear();
    bash.env("PATH", format!("{}:/usr/bin:/bin", binaries.display())).env("ROSTER_HOME", "roster");
    let output = bash.envs(&shell.variables).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_guide_to_running_a_group_does_what_it_says() {
    let shell = Shell::with_node();
    let printed = follow(&shell, &blocks(include_str!("../../../docs/guide-group.md"), "sh").concat());
    let answers: Vec<_> = printed.lines().filter(|line| matches!(*line, "yes" | "no")).collect();
    assert_eq!(answers, ["yes", "no", "yes"]);
    assert_has(&printed, "grant to team Design");
    assert_has(&printed, &format!("was taken off team Design, by {OWNER}"));
    assert!(shell.home.path().join("remove-bob.json").exists());
}

#[test]
fn the_guide_to_guarding_a_contract_ends_with_someone_refused() {
    let (shell, page) = (Shell::with_node(), include_str!("../../../docs/guide-contract.md"));
    let (scripts, sources) = (blocks(page, "sh"), blocks(page, "solidity"));
    let printed = follow(&shell, &format!("{}echo $ROSTER_GROUP", scripts[0]));
    let shell = shell.set("ROSTER_GROUP", printed.lines().last().unwrap()).set("ALICE", ALICE);
    let counter = shell.create(&compile(sources[0], "Counter"), Some(shell.group()));
    let shell = shell.set("COUNTER", &counter.to_string());
    shell.fund(1);
    let as_alice = shell.client().with_signer(key(1)).unwrap();
    let bump = || shell.runtime.block_on(as_alice.send(counter, &bumpCall {}));

    follow(&shell, scripts[1]);
    bump().unwrap();
    follow(&shell, scripts[2]);
    assert!(bump().unwrap_err().refusal::<AccessManagedUnauthorized>().is_some());
    assert_eq!(shell.call(counter, countCall {}), 1);

    let board = shell.create(&compile(sources[1], "Board"), Some(shell.group()));
    let may_post = || shell.lets(board, ALICE, postCall { text: "hello".into() });
    assert!(!may_post());
    shell.ok("rights grant $ALICE /board write");
    assert!(may_post());
    assert_has(include_str!("../../../examples/notice-board/src/lib.rs"), blocks(page, "rust")[0].trim());
}
