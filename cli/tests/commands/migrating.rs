//! Moving from the real AccessManager.

use alloy::{
    primitives::{Address, U256, keccak256},
    sol,
    sol_types::SolCall,
};
use roster_tests::peers::{ACCESS_MANAGER, artifact};
use serde_json::{Value, json};

use crate::{peers::*, shell::*};

sol! {
    function labelRole(uint64 role, string label);
    function grantRole(uint64 role, address account, uint32 delay);
    function revokeRole(uint64 role, address account);
    function setRoleAdmin(uint64 role, uint64 admin);
    function setRoleGuardian(uint64 role, uint64 guardian);
    function setGrantDelay(uint64 role, uint32 delay);
    function setTargetClosed(address target, bool closed);
    function setTargetAdminDelay(address target, uint32 delay);
    function setTargetFunctionRole(address target, bytes4[] selectors, uint64 role);
}

const MINTER: u64 = 7;
const PAUSER: u64 = u64::MAX - 1;

/// A manager of `$TOKEN`, whose minters are Alice and Bob, and an empty group.
pub(crate) struct Protocol {
    pub(crate) shell: Shell,
    manager: Address,
    token: Address,
}

impl Protocol {
    pub(crate) fn new() -> Self {
        let protocol = Self::unassigned();
        protocol.send(labelRoleCall::new((MINTER, "Minters".into())));
        protocol.assign(protocol.token, mintCall::SELECTOR, MINTER);
        protocol.grant(MINTER, 1, 0);
        protocol.grant(MINTER, 2, 0);
        protocol
    }

    /// With no role but the admin's, so that no event of the manager names the token.
    fn unassigned() -> Self {
        let shell = Shell::with_node();
        shell.ok("deploy");
        let manager = shell.create(&artifact(ACCESS_MANAGER), OWNER.parse().ok());
        let token = shell.token(manager);
        let shell = shell.set("MANAGER", &manager.to_string()).set("TOKEN", &token.to_string());
        Self { shell, manager, token }.with_group("owner-defined")
    }

    fn with_group(&self, kind: &str) -> Self {
        let shell =
            self.shell.set("ROSTER_GROUP", &self.shell.ok(&format!("group create Protocol --type {kind}")));
        Self { shell, ..*self }
    }

    fn send(&self, call: impl SolCall) {
        self.shell.send(self.manager, call);
    }

    fn assign(&self, target: Address, selector: [u8; 4], role: u64) {
        self.send(setTargetFunctionRoleCall::new((target, vec![selector.into()], role)));
    }

    fn grant(&self, role: u64, number: u8, delay: u32) {
        self.send(grantRoleCall::new((role, key(number).address(), delay)));
    }

    /// For the accounts 1 to 7, the first letters of the functions that the contract lets them call.
    pub(crate) fn calls(&self, token: Option<Address>) -> Vec<String> {
        let (shell, token) = (&self.shell, token.unwrap_or(self.token));
        let of = |who: &str| {
            let mint = shell.lets(token, who, mintCall { to: token, amount: U256::ZERO });
            let rest = [
                shell.lets(token, who, pauseCall {}),
                shell.lets(token, who, burnCall {}),
                shell.lets(token, who, sweepCall {}),
            ];
            "mpbs"
                .chars()
                .zip([mint].into_iter().chain(rest))
                .filter(|(_, lets)| *lets)
                .map(|(letter, _)| letter)
                .collect()
        };
        (1..=7).map(|number| of(&key(number).address().to_string())).collect()
    }

    /// The gains for which a migration is refused.
    fn refusal(&self) -> Vec<Value> {
        let head = self.shell.head();
        let report: Value =
            serde_json::from_str(&self.shell.fails("migrate $MANAGER --yes --json", "would_gain")).unwrap();
        assert_eq!(self.shell.head(), head);
        report["error"]["gains"].as_array().unwrap().clone()
    }
}

#[test]
fn roles_become_teams_and_every_account_keeps_exactly_its_calls() {
    let protocol @ Protocol { shell, token, .. } = &Protocol::new();
    protocol.assign(*token, pauseCall::SELECTOR, MINTER);
    protocol.assign(*token, pauseCall::SELECTOR, PAUSER);
    protocol.grant(PAUSER, 1, 0);
    protocol.grant(PAUSER, 3, 0);
    protocol.grant(MINTER, 4, 0);
    protocol.send(grantRoleCall::new((MINTER, Address::ZERO, 0)));
    protocol.send(revokeRoleCall::new((MINTER, key(4).address())));
    protocol.send(setRoleAdminCall::new((PAUSER, MINTER)));
    let (before, head) = (protocol.calls(None), shell.head());
    assert_eq!(before, ["mp", "m", "p", "", "", "", ""]);

    let plan = shell.keyless().ok("migrate $MANAGER --dry-run");
    assert_has(&plan, &format!("Role {PAUSER} becomes the team role {PAUSER}\n  led by    Minters"));
    assert_eq!(shell.run_typing("migrate $MANAGER", "n\n").status, 1);
    assert_eq!(shell.head(), head);
    let done = shell.run_typing("migrate $MANAGER", "y\n");
    assert_eq!((done.status, shell.head()), (0, head + 1), "{done:?}");
    assert_has(&shell.run("migrate $MANAGER").stderr, "Nothing to do");

    shell.ok(done.stderr.lines().last().unwrap().trim().strip_prefix("roster ").unwrap());
    assert_eq!(shell.ok("authority $TOKEN"), shell.variables["ROSTER_GROUP"]);
    assert_eq!(protocol.calls(None), before);

    // The manager still lists Bob, so a second run would give him back what was taken.
    shell.ok("team remove Minters $BOB");
    assert_eq!(protocol.calls(None)[1], "");
    assert!(protocol.refusal().iter().all(|gain| gain["account"] == BOB.to_lowercase()));
}

#[test]
fn what_has_no_equivalent_is_named_and_gives_nobody_a_call() {
    let protocol @ Protocol { shell, token, manager } = &Protocol::new();
    let [closed, foreign] = [*manager, shell.group()].map(|authority| shell.token(authority));
    protocol.assign(closed, mintCall::SELECTOR, MINTER);
    protocol.assign(foreign, mintCall::SELECTOR, MINTER);
    protocol.send(setTargetClosedCall::new((closed, true)));
    protocol.assign(*token, pauseCall::SELECTOR, PAUSER);
    protocol.assign(*token, burnCall::SELECTOR, u64::MAX);
    protocol.grant(MINTER, 3, 3_600);
    protocol.grant(0, 4, 0);
    protocol.send(setRoleGuardianCall::new((MINTER, PAUSER)));
    protocol.send(setGrantDelayCall::new((PAUSER, 86_400)));
    shell.pass_days(6);
    protocol.grant(PAUSER, 5, 0);
    protocol.send(setTargetAdminDelayCall::new((*token, 86_400)));
    assert_eq!(protocol.calls(None), ["mb", "mb", "b", "bs", "b", "b", "b"]);

    let told = shell.run("migrate $MANAGER --yes");
    assert_eq!(told.status, 0, "{told:?}");
    let named = [
        "execution delay",
        "pending grant",
        "grant delay",
        "guardian",
        "public role",
        "is closed",
        "admin delay",
        "left alone",
        "given to no role",
    ];
    named.iter().for_each(|words| assert_has(&told.stderr, words));
    assert_has(&shell.ok("team list"), &format!("nobody           role {PAUSER}"));
    shell.ok("authority $TOKEN $ROSTER_GROUP");
    shell.ok(&format!("authority {closed} $ROSTER_GROUP"));
    assert_eq!(protocol.calls(None), ["m", "m", "", "", "", "", ""]);
    assert_eq!([protocol.calls(Some(closed)).concat(), protocol.calls(Some(foreign)).concat()], ["", ""]);
}

#[test]
fn what_the_group_already_gives_can_stop_a_migration() {
    let protocol = Protocol::new();
    let cases: [(&[&str], &str, &str); 10] = [
        (&["member add $CAROL", "rights grant $CAROL / all"], "call", CAROL),
        (&["member add $ALICE", "allow $ALICE $TOKEN"], "call", ALICE),
        (&["allow everyone $CAROL pause()"], "call", ALICE),
        (&["team create Minters", "team add Minters $CAROL --join"], "call", CAROL),
        (&["team create Minters", "allow team:Minters $CAROL"], "call", BOB),
        (
            &[
                "member add $ALICE",
                "allow $ALICE $CAROL --expires 1d",
                "team create Minters",
                "allow team:Minters $CAROL",
            ],
            "call",
            ALICE,
        ),
        (&["team create HR", "team create Minters --leads HR", "team add HR $CAROL --join"], "lead", CAROL),
        (&["member add $CAROL", "admin add $CAROL"], "admin", CAROL),
        (&["group transfer $CAROL"], "nominee", CAROL),
        (&["guest invite / all --to $CAROL"], "call", CAROL),
    ];
    std::thread::scope(|threads| {
        for (lines, kind, account) in cases {
            let protocol = protocol.with_group("user-defined");
            lines.iter().for_each(|line| drop(protocol.shell.ok(line)));
            threads.spawn(move || {
                let said = protocol.shell.fails("migrate $MANAGER --yes --json", "would_gain");
                let report: Value = serde_json::from_str(&said).unwrap();
                let is_expected =
                    |gain: &Value| gain["kind"] == kind && gain["account"] == account.to_lowercase();
                assert!(
                    report["error"]["gains"].as_array().unwrap().iter().any(is_expected),
                    "{lines:?}: {said}"
                );
                assert!(!protocol.shell.ok("member list").contains(BOB));
            });
        }
    });
}

#[test]
fn nobody_gains_a_call_on_a_contract_that_has_no_assigned_function() {
    let protocol = Protocol::unassigned();
    protocol.grant(0, 1, 0);
    let cases = [
        ("allow $WHO $TOKEN pause()", "call"),
        ("allow $WHO $TOKEN", "call"),
        ("rights grant $WHO /calls call", "call"),
        ("rights grant $WHO / all", "call"),
        ("admin add $WHO", "admin"),
        ("group transfer $WHO", "nominee"),
    ];
    std::thread::scope(|threads| {
        for (line, kind) in cases {
            let Protocol { shell, .. } = protocol.with_group("owner-defined");
            threads.spawn(move || {
                // Alice is an admin of the manager, and Carol is not.
                shell.ok("member add $ALICE $CAROL");
                shell.set("WHO", ALICE).ok(line);
                shell.ok("migrate $MANAGER --dry-run");
                shell.set("WHO", CAROL).ok(line);
                let said = shell.fails("migrate $MANAGER --dry-run --json", "would_gain");
                let gains = serde_json::from_str::<Value>(&said).unwrap()["error"]["gains"].take();
                assert_eq!(
                    (&gains[0]["kind"], &gains[0]["account"]),
                    (&kind.into(), &CAROL.to_lowercase().into())
                );
            });
        }
    });
    protocol.shell.ok("team create Ops");
    protocol.shell.ok("allow team:Ops $TOKEN");
    assert_eq!(protocol.shell.json("migrate $MANAGER --dry-run")["contracts"], json!([protocol.token]));
}

#[test]
fn a_group_may_keep_what_the_manager_allows_too() {
    let protocol = Protocol::new().with_group("user-defined");
    let shell = &protocol.shell;
    protocol.grant(0, 3, 0);
    for line in [
        "member add $ALICE $CAROL",
        "admin add $CAROL",
        "allow $ALICE $TOKEN 0x40c10f19",
        "allow $ALICE $BOB",
        "rights grant everyone / read,write",
    ] {
        shell.ok(line);
    }
    assert_has(&shell.ok("migrate $MANAGER --dry-run"), "can lend their calls");
    protocol.grant(0, 3, 60);
    assert_eq!(protocol.refusal()[0]["kind"], "admin");
}

#[test]
fn a_wrong_manager_group_or_block_is_named() {
    let protocol = Protocol::new();
    let shell = &protocol.shell;
    shell.fails("migrate $TOKEN", "there is no AccessManager at");
    shell.fails("migrate $BOB", "there is no AccessManager at");
    shell.fails(&format!("migrate $MANAGER --from-block {}", shell.head()), "the manager's deployment");
    protocol.with_group("public").shell.fails("migrate $MANAGER", "has no teams");
    (100..162).for_each(|role| protocol.grant(role, 1, 0));
    shell.fails("migrate $MANAGER --from-block 0", "more teams than the 63");
}

/// The token itself is the judge, before and after. `ROSTER_MIGRATION_SEEDS` sets how many managers are tried.
#[test]
fn on_random_managers_and_groups_nobody_gains_a_call_or_loses_one_that_has_an_equivalent() {
    let (seeds, mut applied) =
        (std::env::var("ROSTER_MIGRATION_SEEDS").map_or(3, |it| it.parse().unwrap()), 0);
    for seed in 0..seeds {
        let mut draws = (0..).map(|draw| keccak256(format!("{seed} {draw}"))[0]);
        let mut pick = |choices: usize| usize::from(draws.next().unwrap()) % choices;
        let protocol @ Protocol { shell, token, .. } = &Protocol::new();
        let functions = [mintCall::SELECTOR, pauseCall::SELECTOR, burnCall::SELECTOR, sweepCall::SELECTOR];
        let mut has_equivalent = [true, false, false, false];
        for _ in 0..16 {
            let (role, number) = ([MINTER, PAUSER, 3, 0][pick(4)], 1 + pick(7) as u8);
            match pick(8) {
                0..=2 => protocol.grant(role, number, [0, 0, 0, 60][pick(4)]),
                3 => protocol.send(revokeRoleCall::new((role, key(number).address()))),
                4 if role != 0 => {
                    protocol.send(labelRoleCall::new((role, ["Minters", "Ops", "", "#1"][pick(4)].into())))
                }
                _ => {
                    let (function, role) = (pick(4), if pick(5) == 0 { u64::MAX } else { role });
                    protocol.assign(*token, functions[function], role);
                    has_equivalent[function] = role != u64::MAX;
                }
            }
        }
        shell.ok("team create Ops");
        shell.ok("member add $ALICE");
        let earlier = [
            "team add Ops $ALICE",
            "allow team:Ops $TOKEN pause()",
            "allow $ALICE $TOKEN burn()",
            "allow everyone $TOKEN sweep()",
        ];
        earlier.iter().filter(|_| pick(5) == 0).for_each(|line| drop(shell.ok(line)));

        let (before, run) = (protocol.calls(None), shell.run("migrate $MANAGER --yes --json"));
        if run.status != 0 {
            assert_has(&run.stderr, "would_gain");
            continue;
        }
        applied += 1;
        shell.ok("authority $TOKEN $ROSTER_GROUP");
        for (had, has) in before.iter().zip(protocol.calls(None)) {
            for (letter, is_kept) in "mpbs".chars().zip(has_equivalent) {
                let (had, has) = (had.contains(letter), has.contains(letter));
                assert!(had == has || (had && !is_kept), "seed {seed}, {letter}: {run:?}");
            }
        }
    }
    assert!(applied > 0);
    println!("{applied} of {seeds} were applied");
}
