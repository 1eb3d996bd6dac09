//! History, contributions and spreadsheets, and hostile text in any of them.

use crate::shell::*;

fn worked_in() -> Shell {
    let shell = Shell::with_lab();
    shell.save("a", "one");
    shell.ok("work record a /a");
    shell.pass_days(3);
    for line in ["/docs/a", "/docs/b", "/docs/b", "/docs/c", "/docs/c --operation read"] {
        shell.alice().ok(&format!("work record a {line}"));
    }
    shell
}

#[test]
fn history_is_the_same_as_text_json_and_csv() {
    let shell = worked_in();
    let filters = [
        ("", 11),
        (" --member $ALICE --operation write", 4),
        (" --folder docs/b", 2),
        (" --since 1d", 5),
        (" --until 1d", 6),
    ];
    for (filter, events) in filters {
        assert_eq!(shell.ok(&format!("history{filter}")).lines().count(), events, "{filter}");
        assert_eq!(shell.json(&format!("history{filter}")).as_array().unwrap().len(), events);
        assert_eq!(shell.ok(&format!("history{filter} --csv")).lines().count(), events + 1);
    }
    assert_has(&shell.ok("history --csv"), &format!(",work,{ALICE},{ALICE},/docs/c,read,,0x"));
    let latest = shell.run("history --limit 1");
    assert_has(&latest.stdout, &format!("{ALICE} read /docs/c"));
    assert_has(&latest.stderr, "there are earlier ones");
}

#[test]
fn contributions_are_a_chart_json_and_csv() {
    let shell = worked_in();
    assert_has(&shell.ok("contributions"), " 25.0% ████████");
    assert_eq!(shell.json("contributions")[0]["share"], 0.75);
    let csv = format!(
        "member,guest,writes,reads,files,changes,share\n{ALICE},,4,1,3,3,0.7500\n{OWNER},,1,0,1,1,0.2500"
    );
    assert_eq!(shell.ok("contributions --csv"), csv);
}

#[test]
fn a_damaged_index_is_named_and_rebuilt() {
    let shell = Shell::with_lab();
    let history = shell.ok("history");
    for file in shell.home.path().join("roster/index").read_dir().unwrap() {
        std::fs::write(
            file.unwrap().path(),
            "not a database, and long enough to be taken for one".repeat(99),
        )
        .unwrap();
    }
    shell.fails("history", "roster reindex");
    assert_eq!(shell.ok("reindex"), "Indexed 5 events.");
    assert_eq!(shell.ok("history"), history);
}

#[test]
fn an_import_sends_nothing_until_it_is_good_and_meant() {
    let shell = Shell::with_lab();
    let (carol, before) = (key(3).address(), shell.ok("export"));
    shell.save(
        "team.csv",
        &format!("address,path,rights,expiry,team\n{carol},/a,read,,x\n{BOB},/b,write,01/02/2099,y\n"),
    );
    shell.fails("import team.csv", "line 3: \"01/02/2099\" could be read two ways");
    shell.fails("import team.csv --json", r#""rows":[{"line":3,"#);
    let dry = shell.run("import team.csv --date-order dmy --dry-run");
    assert_has(&dry.stdout, &format!("grant   {BOB}  write on /b until 2099-02-01"));
    assert_has(&dry.stderr, "not read: team");
    shell.alice().fails("import team.csv --date-order dmy", "only the owner");
    assert_eq!(shell.ok("export"), before);

    assert_eq!(
        shell.ok("import team.csv --date-order dmy"),
        "Sent 1 new member and 2 grants in 1 transaction."
    );
    assert_has(&shell.ok("import team.csv --date-order dmy"), "Nothing to do");
    shell.ok("export saved.csv");
    shell.ok("group create Copy");
    shell.ok("import saved.csv --group Copy");
    assert_eq!(shell.ok("export --group Copy"), shell.ok("export"));
}

#[test]
fn a_file_is_the_groups_truth_once_its_removals_are_confirmed() {
    let shell = Shell::with_lab();
    for line in [
        "team create Design",
        "team add Design $ALICE",
        "rights grant team:Design /art write",
        "admin add $ALICE",
    ] {
        shell.ok(line);
    }
    shell.ok("export truth.csv");
    let truth = shell.ok("export");
    for line in ["team add Design $BOB $CAROL --join", "admin add $BOB", "rights grant everyone / read"] {
        shell.ok(line);
    }
    assert_has(&shell.ok("import truth.csv"), "Nothing to do");

    let head = shell.head();
    assert_has(&shell.ok("import truth.csv --prune --dry-run"), CAROL);
    assert_has(&shell.fails("import truth.csv --prune", "use --yes"), CAROL);
    assert_has(&shell.run_typing("import - --prune", &truth).stderr, "nobody can confirm this");
    assert_eq!(shell.run_typing("import truth.csv --prune", "n\n").status, 1);
    assert_eq!(shell.head(), head);
    assert_eq!(shell.run_typing("import truth.csv --prune", "y\n").status, 0);
    assert_eq!((shell.head(), shell.ok("export")), (head + 1, truth.clone()));

    shell.ok("group create Copy");
    assert_eq!(shell.json("import truth.csv --group Copy")["sent"].as_array().unwrap().len(), 1);
    assert_eq!(shell.ok("export --group Copy"), truth);
}

#[test]
fn text_from_the_chain_cannot_steer_the_terminal() {
    const HOSTILE: &str = "a\u{202e}\u{9b}31m\u{2066}";
    let shell = Shell::with_lab();
    let shell = shell.set("ROSTER_GROUP", &shell.ok(&format!("group create {HOSTILE}")));
    shell.save("a", "one");
    let link = shell.ok(&format!("session open /{HOSTILE} read --origin {HOSTILE}"));
    shell.ok("member add $ALICE");
    shell.ok(&format!("team create {HOSTILE}"));
    let lines = [
        "team list",
        "team rename #1 $X",
        "rights grant team:$X /$X read --calldata",
        "rights grant $ALICE /$X read",
        "work record a /$X",
        "guest invite /$X",
        "group list",
        "group show",
        "rights list",
        "guest list",
        "work list",
        "work verify a /$X",
        "explain $ALICE /$X",
        "who-can /$X",
        "history",
        "work record a /$X --replaces none",
        &format!("approve {link} --yes --sign-only"),
    ];
    let runs = lines
        .iter()
        .flat_map(|line| [line.to_string(), format!("{line} --json")])
        .chain(["history --csv".to_owned()]);
    for line in runs.map(|line| line.replace("$X", HOSTILE)) {
        let Run { stdout, stderr, .. } = shell.run(&line);
        let said = stdout + &stderr;
        assert_has(&said, "202e");
        assert!(!said.contains(['\u{202e}', '\u{9b}', '\u{2066}']), "{line}");
    }
    assert_has(&shell.ok("history"), r"was granted read on /a\u{202e}\u{9b}31m");
    assert_eq!(shell.json("group show")["name"], HOSTILE);
}
