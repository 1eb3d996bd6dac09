//! Guarding a contract that inherits `AccessManaged`.

use alloy::{
    primitives::{Address, U256},
    sol_types::SolCall,
};
use roster_client::calls::{Function, Scope};

use crate::{peers::*, shell::*};

const MINT: mintCall = mintCall { to: Address::ZERO, amount: U256::ZERO };

/// Lab guards `$TOKEN`, and Alice and Bob are the team Minters.
fn guarding() -> (Shell, Address) {
    let shell = Shell::with_lab();
    let token = shell.token(shell.group());
    shell.ok("team create Minters");
    shell.ok("team add Minters $ALICE $BOB");
    (shell.set("TOKEN", &token.to_string()), token)
}

#[test]
fn a_team_guards_a_contract_which_refuses_someone_taken_off_it() {
    let (shell, token) = guarding();
    let allowed = shell.run("allow team:Minters $TOKEN 'mint(address to, uint amount)'");
    assert_eq!((allowed.status, allowed.stderr.as_str()), (0, ""));
    let as_alice = shell.client().with_signer(key(1)).unwrap();
    shell.runtime.block_on(as_alice.send(token, &MINT)).unwrap();
    assert!(!shell.lets(token, ALICE, pauseCall {}));
    assert_has(&shell.ok("allowed $TOKEN"), "mint(address,uint256)  never    team:Minters (2 members)");

    shell.ok("team remove Minters $ALICE");
    let refused = shell.runtime.block_on(as_alice.send(token, &MINT)).unwrap_err();
    assert!(refused.refusal::<AccessManagedUnauthorized>().is_some(), "{refused}");
    shell.no("can-call $ALICE $TOKEN mint(address,uint256)");
    shell.ok("can-call $BOB $TOKEN 0x40c10f19");
}

#[test]
fn disallow_says_no_while_anything_still_allows_the_call() {
    let (shell, token) = guarding();
    let still = |line: &str, cause: &str| {
        let run = shell.run(&format!("disallow {line}"));
        assert_eq!(run.status, 1, "{run:?}");
        assert_has(run.stderr.split_once("STILL ALLOWED").unwrap().1, cause);
    };
    shell.ok("allow $ALICE,team:Minters $TOKEN pause() burn()");
    still("$ALICE $TOKEN pause() --calldata", "team:Minters");
    still("team:Minters $TOKEN pause()", ALICE);
    assert!(shell.lets(token, ALICE, pauseCall {}) && !shell.lets(token, BOB, pauseCall {}));
    shell.ok("allow $ALICE $TOKEN");
    still("$ALICE $TOKEN pause()", "every function of 0x");
    shell.alice().ok(&format!("guest invite {} call --to $CAROL", Scope::Contract(token).path()));
    still("$CAROL $TOKEN pause()", &format!("lent by {ALICE}"));
    still(&format!("{OWNER} $TOKEN"), "the owner");
    shell.ok("rights grant everyone / all");
    still("$ALICE,team:Minters $TOKEN", "every function of every contract: everyone");

    shell.ok("rights revoke everyone /");
    shell.ok("disallow everyone $TOKEN");
    assert!([ALICE, BOB, CAROL].iter().all(|who| !shell.lets(token, who, burnCall {})));
    assert_eq!(shell.json("allowed").as_array().unwrap().len(), 1);
}

#[test]
fn a_slip_in_a_function_or_a_contract_is_pointed_out() {
    let (shell, token) = guarding();
    shell.ok("allow $ALICE $TOKEN mint(address,uint256) --expires 1d");
    let slip = shell.run("disallow $ALICE $TOKEN mint(address)").stderr;
    assert_has(&slip, "mint(address) is not in the contract's code");
    assert_has(&slip, "stay allowed:\n  mint(address,uint256)");
    assert_has(&shell.run("allow $ALICE $CAROL").stderr, "there is no contract at");
    shell.ok("group create Other");
    assert_has(&shell.run("allow everyone $TOKEN --group Other").stderr, "and not this group");

    assert_has(
        &shell.ok("allowed --home elsewhere --store $STORE"
            .replace("$STORE", shell.json("doctor")["wiring"]["store"].as_str().unwrap())
            .as_str()),
        "0x40c10f19",
    );
    shell.ok("allow $BOB $TOKEN 0x8456cb59");
    shell.save("abi.json", r#"{"abi":[{"type":"function","name":"pause","inputs":[],"outputs":[],"stateMutability":"nonpayable"}]}"#);
    assert_has(&shell.ok("allowed --abi abi.json"), "pause()");
    shell.pass_days(2);
    assert!(!shell.lets(token, ALICE, MINT) && !shell.ok("allowed $TOKEN").contains(ALICE));
}

#[test]
fn an_authority_is_replaced_only_by_one_that_can_answer() {
    let (shell, token) = guarding();
    let shell = shell.set("NEXT", &shell.ok("group create Next"));
    shell.ok("allow $ALICE $TOKEN");
    shell.fails("authority $TOKEN $TOKEN", "for good");
    shell.fails("authority $TOKEN $BOB", "for good");
    shell.fails("authority $BOB", "names no authority");
    shell.alice().fails("authority $TOKEN $NEXT", "owner");
    shell.ok("authority $TOKEN $NEXT");
    assert_eq!(shell.ok("authority $TOKEN"), shell.variables["NEXT"]);
    assert!(!shell.lets(token, ALICE, MINT));
    assert_has(&shell.ok("history"), "was handed to the authority");
}

#[test]
fn a_function_has_one_selector_however_it_is_typed() {
    alloy::sol! {
        struct One { uint256 only; }
        struct Order { address maker; One[2] parts; }
        function fill(Order[] orders, int256[3][] deltas, bytes data, address payable to);
    }
    let mints = [
        "mint(address,uint256)",
        " mint ( address to , uint amount ) ",
        "mint(address payable to,\n\tuint)",
        "function mint(address _to, uint256 $amount) external override(A, B) restricted returns (bool, uint);",
        "0x40C10F19",
    ];
    for typed in mints {
        assert_eq!(typed.parse::<Function>().unwrap().selector, mintCall::SELECTOR, "{typed}");
    }
    let typed = "fill(tuple(address maker, (uint only) [2] parts)[] calldata orders, int[3][] memory, bytes, address payable)";
    assert_eq!(typed.parse::<Function>().unwrap().selector, fillCall::SELECTOR);
    assert_eq!("int()".parse::<Function>().unwrap().to_string(), "int()");

    let deep = format!("f{}", "(".repeat(2_000));
    let unclear = [
        "",
        "mint",
        "mint(",
        "mint(address,)",
        "mint(,address)",
        "mint(address uint256)",
        "mint(address to uint)",
        "mint(address, uint 256)",
        "mint(uint7)",
        "mint(uint08)",
        "mint(Uint256)",
        "mint(byte)",
        "mint(IERC20 token)",
        "mint(Lib.Order order)",
        "mint(uint[N])",
        "mint(uint[01])",
        "mint(uint amounts[])",
        "Token.mint()",
        "pause(),burn()",
        "pause() burn()",
        "pause() external, burn()",
        "pause())",
        "m\u{456}nt()",
        "receive()",
        "event Paused()",
        "0x40c10f",
        "0x40c10f1900",
        "40c10f19",
        &deep,
    ];
    for typed in unclear {
        assert!(typed.parse::<Function>().is_err(), "{typed}");
    }
}

#[test]
fn only_the_contracts_own_spelling_of_a_path_is_a_call() {
    let scope = Scope::Function(ALICE.parse().unwrap(), mintCall::SELECTOR.into());
    assert_eq!(Scope::of(&scope.path()), Some(scope));
    assert_eq!([Scope::of("/"), Scope::of("/calls")], [Some(Scope::Everything); 2]);
    for path in
        [format!("/calls/{ALICE}"), format!("{}/more", scope.path()), scope.path().replace("/calls", "/docs")]
    {
        assert_eq!(Scope::of(&path), None, "{path}");
    }
}

#[test]
fn a_move_that_succeeds_and_changes_nothing_is_a_failure() {
    let source = r#"
        pragma solidity ^0.8.20;
        contract Deaf {
            address public authority;
            constructor(address first) { authority = first; }
            fallback() external {}
        }"#;
    let shell = Shell::with_lab();
    let deaf = shell.create(&roster_tests::peers::compile(source, "Deaf"), Some(shell.group()));
    let next = shell.ok("group create Next");
    shell.fails(&format!("authority {deaf} {next}"), "did not hand");
}
