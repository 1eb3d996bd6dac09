//! The command behind a hosted provider, which lags, limits, drops and repeats.

use roster_proxy::{Behaviour, Fault, Proxy};
use serde_json::Value;

use crate::{migrating::Protocol, shell::*, version_1::old_home};

/// Each line with its exit status.
const JOURNEY: [(&str, i32); 24] = [
    ("member add $ALICE $BOB", 0),
    ("team create Design", 0),
    ("team add Design $ALICE $BOB", 0),
    ("rights grant team:Design /art read,write", 0),
    ("check $BOB /art write", 0),
    ("team remove Design $BOB", 0),
    ("check $BOB /art write", 1),
    ("explain $BOB /art write", 1),
    ("allow team:Design $CAROL pause()", 0),
    ("can-call $ALICE $CAROL pause()", 0),
    ("disallow $ALICE $CAROL pause()", 1),
    ("disallow team:Design $CAROL", 0),
    ("can-call $ALICE $CAROL pause()", 1),
    ("admin add $ALICE", 0),
    ("guest invite /art --to $CAROL --expires never", 0),
    ("work record a /art/a --replaces any", 0),
    ("work verify a /art/a", 0),
    ("guest revoke $CAROL", 0),
    ("member check $CAROL", 1),
    ("import truth.csv --prune --yes", 0),
    ("member check $BOB", 1),
    ("check $ALICE /art read", 1),
    ("who-can /docs", 0),
    ("doctor", 0),
];

fn behind(shell: &Shell, behaviour: Behaviour) -> (Shell, Proxy) {
    let proxy = Proxy::start(&shell.variables["ROSTER_RPC_URL"], behaviour).unwrap();
    (shell.set("ROSTER_RPC_URL", &proxy.url()), proxy)
}

/// What the journey leaves: the number of transactions, the events without their times, and the export.
fn journey(seed: Option<u64>) -> (u64, Vec<String>, String) {
    let direct = Shell::with_node();
    let (shell, _proxy) = behind(&direct, seed.map_or_else(Behaviour::default, Behaviour::hosted));
    shell.save("a", "one");
    shell.save("truth.csv", &format!("address,path,rights\n{ALICE},/docs,read\n"));
    shell.ok("deploy");
    let shell = shell.set("ROSTER_GROUP", &shell.ok("group create Lab"));
    for (line, status) in JOURNEY {
        let run = shell.run(line);
        assert_eq!(run.status, status, "seed {seed:?}, roster {line}: {run:#?}");
    }
    let link = shell.ok("session open /docs read");
    assert_eq!(shell.json(&format!("approve {link} --yes"))["outcome"], "submitted");
    shell.ok(&format!("session status {link}"));
    let events =
        shell.ok("history").lines().map(|line| line.split_once("  ").unwrap().1.to_owned()).collect();
    (direct.head(), events, shell.ok("export"))
}

#[test]
fn a_journey_ends_as_on_a_perfect_node() {
    let perfect = journey(None);
    for seed in roster_proxy::seeds(2) {
        assert_eq!(journey(Some(seed)), perfect, "seed {seed}");
    }
}

#[test]
fn a_migration_and_a_version_1_history_end_as_on_a_perfect_node() {
    for seed in roster_proxy::seeds(1) {
        let protocol = Protocol::new();
        let (head, before) = (protocol.shell.head(), protocol.calls(None));
        let (shell, _proxy) = behind(&protocol.shell, Behaviour::hosted(seed));
        shell.ok("migrate $MANAGER --yes");
        shell.ok("authority $TOKEN $ROSTER_GROUP");
        assert_eq!((protocol.shell.head(), protocol.calls(None)), (head + 2, before), "seed {seed}");

        let old = old_home();
        let (history, (shell, _proxy)) = (old.ok("history"), behind(&old, Behaviour::hosted(seed)));
        shell.ok("reindex");
        assert_eq!(shell.ok("history"), history, "seed {seed}");
    }
}

#[test]
fn the_next_command_never_reads_from_before_the_last_ones_transaction() {
    let (shell, proxy) = behind(&Shell::with_lab(), Behaviour::default());
    shell.ok("member remove $ALICE");
    proxy.next(Fault::Lag, "eth_getBlockByNumber", 3);
    proxy.next(Fault::Lag, "eth_call", 2);
    shell.no("check $ALICE /docs read");
    assert!(proxy.counts().dealt(Fault::Lag) > 0);
}

#[test]
fn a_dev_chain_that_was_reset_is_not_waited_for() {
    let shell = Shell::with_lab();
    let note =
        shell.home.path().join("roster/last-write").read_dir().unwrap().next().unwrap().unwrap().path();
    let mut noted: Value = serde_json::from_slice(&std::fs::read(&note).unwrap()).unwrap();
    noted["block"] = 1_000.into();
    std::fs::write(&note, noted.to_string()).unwrap();
    shell.ok("check $ALICE /docs read");
    assert!(!note.exists());
}

#[test]
fn an_unknown_outcome_has_its_hash_and_loses_no_key() {
    let direct = Shell::with_lab();
    direct.ok("sign-in limit 1h");
    let (shell, _proxy) =
        behind(&direct.set("ROSTER_PATIENCE", "2s"), Behaviour::default().always(Fault::Indexing));
    for (line, kept) in [("guest invite /docs", "link"), ("sign-in start", "privateKey")] {
        let run = shell.run(&format!("{line} --json"));
        let [printed, report]: [Value; 2] =
            [&run.stdout, &run.stderr].map(|text| serde_json::from_str(text).unwrap());
        assert_eq!((run.status, &report["error"]["code"]), (2, &"unconfirmed".into()));
        assert!(
            printed["transaction"].is_string() && report["error"]["transaction"] == printed["transaction"]
        );
        let account = direct.set("ROSTER_PRIVATE_KEY", printed[kept].as_str().unwrap()).ok("whoami");
        direct.ok(&format!("check {account} /docs read"));
    }
    assert_has(&shell.run("guest invite /docs").stdout, "#i1.");
}

#[test]
fn an_old_head_is_an_error_where_there_is_a_bound() {
    let direct = Shell::with_lab();
    let store = direct.json("doctor")["wiring"]["store"].as_str().unwrap().to_owned();
    let (shell, proxy) = behind(&direct.set("ROSTER_STORE", &store), Behaviour::default());
    let shell = shell.set("ROSTER_PATIENCE", "2s");
    proxy.change(|behaviour| behaviour.backdate_seconds = 3_600);
    shell.ok("check $ALICE /docs read");
    shell.fails("check $ALICE /docs read --max-head-age 10m --json", "stale_chain");
    proxy.change(|behaviour| behaviour.chain_id = Some(42_161));
    for line in [
        "check $ALICE /docs read",
        "member check $ALICE",
        "explain $ALICE /docs read",
        "can-call $ALICE $BOB f()",
    ] {
        shell.fails(&format!("{line} --json"), "stale_chain");
    }
    shell.ok("check arb1:$ALICE /docs read --max-head-age 0");
}

#[test]
fn a_transaction_is_printed_though_the_provider_tries_it_out_at_a_time_long_past() {
    let direct = Shell::with_lab();
    direct.ok("sign-in limit 1h");
    let direct = direct.set("LINK", &direct.ok("session open /docs read --expires 1h"));
    let signature = direct.alice().json("approve $LINK --yes --sign-only")["signature"].take();
    let (shell, _proxy) = behind(
        &direct,
        Behaviour { backdate_seconds: 7_200, ..Behaviour::default().always(Fault::RefuseOverrides) },
    );
    for line in [
        "sign-in start --key $CAROL",
        "session open /docs read",
        "approve $LINK --yes",
        &format!("session submit $LINK --signer $ALICE --signature {}", signature.as_str().unwrap()),
    ] {
        let run = shell.alice().run(&format!("{line} --calldata --from $ALICE"));
        assert_eq!(run.status, 0, "{line}: {run:#?}");
        assert_has(&run.stderr, "It was not tried out");
    }
    shell.fails("sign-in start --key $CAROL --expires 2h --calldata --from $ALICE", "it would fail now");
}
