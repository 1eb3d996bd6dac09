//! What version 1 stored, under this release.

use std::{fs, path::Path};

use roster_devnode::Config;
use serde_json::Value;

use crate::shell::*;

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../fixtures/v1");

fn fixture(name: &str) -> Value {
    serde_json::from_slice(&fs::read(Path::new(FIXTURES).join(name)).unwrap()).unwrap()
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        match entry.path().is_dir() {
            true => copy(&entry.path(), &to.join(entry.file_name())),
            false => drop(fs::copy(entry.path(), to.join(entry.file_name())).unwrap()),
        }
    }
}

/// A copy of version 1's home and chain, with its group Lab.
pub(crate) fn old_home() -> Shell {
    let (shell, mut config) = (Shell::bare(), Config::default());
    copy(&Path::new(FIXTURES).join("data"), &shell.home.path().join("roster"));
    config.data_dir = Some(shell.home.path().join("roster/chain"));
    let shell = shell.starting(config);
    shell.ok("keepalive");
    shell.set("ROSTER_GROUP", fixture("contents.json")["groups"]["userDefined"]["address"].as_str().unwrap())
}

/// Objects may have gained fields, and nothing else may differ.
#[track_caller]
fn assert_keeps(old: &Value, new: &Value, place: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old.iter().for_each(|(name, value)| {
            assert_keeps(value, new.get(name).unwrap_or(&"missing".into()), &format!("{place}.{name}"))
        }),
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            old.iter().zip(new).for_each(|(old, new)| assert_keeps(old, new, &format!("{place}[]")))
        }
        // The fixture has 1.0 as 1.
        (Value::Number(old), Value::Number(new)) => assert_eq!(old.as_f64(), new.as_f64(), "{place}"),
        _ => assert_eq!(old, new, "{place}"),
    }
}

#[test]
fn reports_are_as_version_1_printed_them_from_its_index_and_from_a_new_one() {
    let (shell, contents) = (old_home(), fixture("contents.json"));
    for (kind, answers) in fixture("answers.json").as_object().unwrap() {
        let group = &contents["groups"][kind];
        let shell = shell.set("ROSTER_GROUP", group["address"].as_str().unwrap());
        for then in [format!("reindex --from-block {}", group["block"]), "group show".to_owned()] {
            for (line, old) in answers["commands"].as_object().unwrap() {
                assert_keeps(old, &shell.json(line), &format!("{kind}: {line}"));
            }
            assert_eq!(shell.ok("export"), answers["export"].as_str().unwrap().trim_end());
            shell.ok(&then);
        }
    }
    assert!(shell.ok("history --csv").lines().next().unwrap().ends_with(",session,transaction"));
    shell.fails(&format!("reindex --from-block {}", shell.head()), "creation");
}

#[test]
fn every_old_change_still_works_also_after_version_2_is_deployed() {
    let shell = old_home();
    assert_has(&shell.ok("doctor"), "version 1 of the contracts");
    assert_has(
        &shell.ok("demo --store 0x525c2aba45f66987217323e8a05ea400c65d06dc"),
        "version 1, which has no teams",
    );
    assert_eq!(shell.json("deploy")["version"], 1);
    shell.ok("rights grant everyone /new read --group Suggestions");
    assert_eq!(shell.json("deploy --fresh")["version"], 2);

    shell.save("a", "one");
    shell.save("more.csv", &format!("address,path,rights\n{CAROL},/a,read\n"));
    let steps: [(&str, &[&str]); 10] = [
        ("member add $CAROL", &["added"]),
        ("rights grant $CAROL,$BOB /new read --expires 1d", &["path", "rights", "expiresAt"]),
        ("rights revoke $CAROL /new", &["path"]),
        ("member remove $CAROL", &["removed"]),
        ("guest invite /docs --to $CAROL", &["account", "path", "rights", "expiresAt", "link"]),
        ("guest revoke $CAROL", &["revoked"]),
        ("work record a", &["path", "operation", "hash"]),
        ("work delete /a", &["path", "operation", "hash"]),
        ("group transfer $ALICE", &["pendingOwner"]),
        ("session open /docs read", &["id", "link", "expiresAt"]),
    ];
    for (line, fields) in steps {
        let printed = shell.json(line);
        assert!(
            fields
                .iter()
                .chain(&["transaction", "block", "gasUsed"])
                .all(|field| printed.get(field).is_some()),
            "{printed}"
        );
    }
    assert_eq!(shell.json("import more.csv")["transactions"], 2);
    shell.alice().ok(&format!("approve {} --yes", shell.ok("session open /docs read")));
    assert_has(&shell.keyless().ok("member remove $CAROL --calldata"), " 0x");
    shell.alice().ok("group accept");
    shell.ok("member leave");

    let (old, new) = (shell.ok("export"), shell.ok("group create Moved"));
    assert_eq!(shell.run_typing(&format!("import - --group {new}"), &old).status, 0);
    shell.ok(&format!("check $BOB /docs write --group {new}"));
}

#[test]
fn a_new_command_says_why_it_cannot_work() {
    let shell = old_home();
    let head = shell.head();
    for line in [
        "team create Ops",
        "team add Ops $BOB",
        "team list",
        "admin add $BOB",
        "admin list",
        "admin add $BOB --calldata",
        "sign-in limit",
        "sign-in limit 1h",
        "sign-in start",
        "sign-in list",
        "sign-in end $CAROL",
        "rights grant team:Ops / read",
        "rights grant everyone / read",
        "rights revoke everyone /",
        "allow $BOB $CAROL",
        "disallow $BOB $CAROL",
        "allowed",
        "can-call $BOB $CAROL pause()",
        "migrate $CAROL",
    ] {
        assert_has(&shell.fails(&format!("{line} --json"), "needs_version_2"), "operations.md");
    }
    assert_eq!(shell.head(), head);
}
