//! The demo, a deployment's life, and the help.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::LazyLock,
};

use alloy::primitives::Address;
use roster_contracts::artifacts;
use roster_devnode::Config;
use serde_json::json;

use crate::shell::*;

#[test]
fn the_demo_runs_on_a_node_of_its_own_and_leaves_nothing_behind() {
    let shell = Shell::bare();
    let told = shell.ok("demo");
    for part in [
        "gas  deploy GroupStore",
        "█ ▄▄▄▄▄ █",
        "as a guest of Alice",
        "team Design",
        "Bob signs Laptop in",
        "A batch",
        "turned out as told",
    ] {
        assert_has(&told, part);
    }
    assert_eq!(shell.home.path().read_dir().unwrap().count(), 0);
}

#[test]
fn the_demo_runs_on_an_existing_store_and_fails_on_a_broken_one() {
    let shell = Shell::with_node();
    let store = shell.json("deploy")["store"].clone();
    let demo = format!("demo --store {}", store.as_str().unwrap());
    assert_eq!(shell.json(&demo)["store"], store);
    assert_eq!(shell.json("group list").as_array().unwrap().len(), 5);
    shell.pass_days(400);
    assert_eq!(shell.run(&demo).status, 2);
}

#[test]
fn the_demo_finishes_where_l1_costs_far_more_than_execution() {
    let steps = |shell: Shell| shell.json("demo")["steps"].as_array().unwrap().clone();
    let free = steps(Shell::with_node());
    let dear = steps(Shell::bare().starting(Config::default().with_l1_price(500_000_000_000)));
    assert_eq!(free.len(), dear.len());
    for (free, dear) in free.iter().zip(&dear) {
        let [alone, l2, l1] = [&free["gas"], &dear["l2Gas"], &dear["l1Gas"]].map(|gas| gas.as_u64().unwrap());
        // The accounts are random, so the calldata's price differs a little.
        assert!(l2.abs_diff(alone) <= alone / 20, "{free} and {dear}");
        assert!(l1 == 0 || l1 > l2, "{dear}");
    }
    assert!(dear.iter().filter(|step| step["l1Gas"] != 0).count() > 20);
}

#[test]
fn doctor_names_the_version_and_warns_when_activation_is_blocked() {
    alloy::sol! { function setWasmActivationGas(uint64 gas); }
    let shell = Shell::with_node();
    assert_eq!(shell.json("deploy")["version"], 2);
    let well = shell.run("doctor");
    assert_has(&well.stdout, "version 2 of the contracts");
    assert_eq!(well.stderr, "");
    shell.send(Address::with_last_byte(0x70), setWasmActivationGasCall { gas: u64::MAX });
    assert_has(&shell.run("doctor").stderr, "blocked");
}

#[test]
fn a_second_deploy_keeps_the_first_unless_told_otherwise() {
    let shell = Shell::with_node();
    let (first, second) = (shell.json("deploy"), shell.json("deploy"));
    assert_eq!(
        (&second["store"], &second["steps"], &second["cached"]),
        (&first["store"], &json!([]), &json!(true))
    );
    let fresh = shell.json("deploy --fresh");
    assert_ne!(fresh["store"], first["store"]);
    assert_eq!(shell.json("doctor")["wiring"]["store"], fresh["store"]);
}

#[test]
fn programs_from_another_tool_are_wired_only_in_the_right_order() {
    let shell = Shell::with_node();
    let [store, group, session_auth] =
        [artifacts::GROUP_STORE, artifacts::USER_GROUP, artifacts::SESSION_AUTH]
            .map(|wasm| shell.runtime.block_on(shell.client().deploy_program(wasm)).unwrap().address());
    shell
        .fails(&format!("deploy --programs {store} {session_auth} {group}"), "there is no UserGroup program");
    assert_eq!(
        shell.json(&format!("deploy --programs {store} {group} {session_auth}"))["store"],
        json!(store)
    );
    shell.ok("group create Lab");
}

#[test]
fn a_deployer_who_may_not_cache_is_told_how_to_bid() {
    let shell = Shell::with_node();
    let ether = alloy::primitives::U256::from(10u64.pow(18));
    shell.runtime.block_on(shell.client().transfer(key(1).address(), ether)).unwrap();
    assert_has(&shell.alice().run("deploy").stderr, "cargo stylus cache bid 0x");
}

#[test]
fn doctor_sees_an_expiry_coming_and_keepalive_brings_a_group_back() {
    let shell = Shell::with_lab();
    // Otherwise the days left would depend on whether a second has passed.
    shell.pass_hours(12);
    assert_has(&shell.ok("doctor"), "this release's  yes     expires in 364 days");
    shell.pass_days(350);
    assert_has(&shell.no("doctor"), "roster keepalive");
    shell.pass_days(50);
    assert_has(&shell.no("doctor"), "expired");
    shell.fails("check $ALICE /docs read", "roster keepalive");
    shell.alice().ok("keepalive");
    shell.ok("doctor");
    shell.ok("check $ALICE /docs read");
}

/// The help of `roster` and of each command below it, by the words that name the command.
static HELPS: LazyLock<BTreeMap<String, String>> = LazyLock::new(|| {
    let (shell, mut commands, mut helps) = (Shell::bare(), vec![String::new()], BTreeMap::new());
    while let Some(command) = commands.pop() {
        let help = shell.ok(&format!("{command} --help"));
        let listed =
            help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
        let names =
            listed.filter_map(|line| line.split(' ').nth(2)).filter(|name| !matches!(*name, "" | "help"));
        commands.extend(names.map(|name| format!("{command} {name}").trim_start().to_owned()));
        helps.insert(command, help);
    }
    helps
});

#[test]
fn every_command_has_examples_and_completes() {
    let completions = Shell::bare().ok("completions bash");
    for (command, help) in &*HELPS {
        assert_has(help, "Examples:");
        command.split(' ').for_each(|name| assert_has(&completions, name));
    }
    assert!(HELPS.len() > 41);
}

/// A new command fails this until it takes the options, or is listed here.
#[test]
fn every_changing_command_can_print_its_transaction_or_says_why_not() {
    let change_no_chain = "admin list, allowed, can-call, check, completions, contributions, doctor, explain, export, \
        group list, group show, guest list, history, member check, member list, reindex, rights list, session status, \
        sign-in list, team list, who-can, whoami, work list, work verify";
    let (keep_running, refuses) = ("demo, node, serve", "deploy");
    let excused: BTreeSet<_> =
        [change_no_chain, keep_running, refuses].iter().flat_map(|list| list.split(", ")).collect();
    let has_options = |help: &str| {
        let options = ["--calldata", "--safe-file <FILE>", "--from <ADDRESS>", "--untried"];
        options.iter().all(|option| help.lines().any(|line| line.trim_start().starts_with(option)))
    };
    let lacking = HELPS.iter().filter(|(_, help)| !help.contains("\nCommands:") && !has_options(help));
    assert_eq!(lacking.map(|(command, _)| command.as_str()).collect::<BTreeSet<_>>(), excused);

    let shell = Shell::with_node();
    let head = shell.head();
    for options in ["--calldata", "--safe-file deploy.json --from $ALICE", "--fresh --calldata --untried"] {
        shell.fails(&format!("deploy {options}"), "The deployer keeps no power");
    }
    assert_eq!((shell.head(), shell.home.path().read_dir().unwrap().count()), (head, 0));
}
