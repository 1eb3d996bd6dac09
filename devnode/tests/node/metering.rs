//! The ink of instructions, and the price of memory, stack and output.

use roster_devnode::{Chain, DEV_ADDRESS, Message, Status};

use crate::support::wasm::{Programs, host, module, recorded};

const BLOCK: u64 = 2_450;

#[test]
fn each_instruction_has_its_price() {
    let prices = [
        ("i32", 2, 70, "add sub and or xor shl shr_s shr_u rotl rotr"),
        ("i64", 2, 100, "add sub and or xor shl shr_s shr_u rotl rotr"),
        ("i32", 2, 160, "mul"),
        ("i64", 2, 160, "mul"),
        ("i32", 2, 170, "eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u"),
        ("i64", 2, 225, "eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u"),
        ("i32", 2, 1_120, "div_s div_u rem_s rem_u"),
        ("i64", 2, 1_270, "div_s div_u rem_s rem_u"),
        ("i32", 1, 170, "eqz"),
        ("i64", 1, 225, "eqz"),
        ("i32", 1, 210, "clz ctz"),
        ("i64", 1, 210, "clz ctz"),
        ("i32", 1, 2_650, "popcnt"),
        ("i64", 1, 6_000, "popcnt"),
        ("i32", 1, 100, "extend8_s extend16_s"),
        ("i64", 1, 100, "extend8_s extend16_s extend32_s"),
        ("i32", 1, 670, "load load8_s load8_u load16_s load16_u"),
    ];
    let mut chain = Chain::new();
    for (kind, operands, ink, names) in prices {
        let constants = format!("({kind}.const 3)").repeat(operands);
        let code: Vec<_> =
            names.split(' ').map(|name| format!("(drop ({kind}.{name} {constants}))")).collect();
        let each = ink + operands as u64 + 9;
        assert_eq!(chain.ink_of("", "", &code.concat(), &[]), each * code.len() as u64, "{kind} {names}");
    }
}

#[test]
fn memory_variables_and_control_have_their_prices() {
    let items = "(global $g (mut i32) (i32.const 0)) (table 1 funcref) (elem (i32.const 0) $f) (func $f (param i32 i32))";
    let prices = [
        ("(drop (i64.load32_s (i32.const 0)))", 1 + 680 + 9),
        ("(i32.store16 (i32.const 0) (i32.const 0))", 2 + 825),
        ("(i64.store32 (i32.const 0) (i64.const 0))", 2 + 950),
        ("(drop (i32.wrap_i64 (i64.extend_i32_s (memory.size))))", 3_000 + 100 + 100 + 9),
        ("(global.set $g (global.get $g))", 225 + 575),
        ("(local.set $n (local.tee $n (local.get $n)))", 75 + 75 + 210),
        ("(drop (select (i32.const 1) (i32.const 2) (i32.const 3)))", 3 + 1_250 + 9),
        ("(memory.fill (i32.const 0) (i32.const 0) (i32.const 7))", 3 + 950 + 700),
        ("(block (nop))", BLOCK + 3),
        // The `end` that a taken branch jumps over is a block that is never paid.
        ("(block (br 0))", BLOCK + 1 + 765),
        ("(block (br_table 0 0 0 (i32.const 1)))", BLOCK + 2 + 2_400 + 2 * 325),
        ("(if (i32.const 0) (then (drop (i32.const 1))) (else (nop)))", BLOCK + 1 + 765 + BLOCK + 2),
        (
            "(call_indirect (param i32 i32) (i32.const 0) (i32.const 0) (i32.const 0))",
            BLOCK + 3 + 13_610 + 2 * 650 + BLOCK + 1,
        ),
        ("(drop (memory.grow (i32.const 0)))", 1 + 8_050 + 8_400 + 9),
    ];
    let mut chain = Chain::new();
    for (code, ink) in prices {
        assert_eq!(chain.ink_of(items, "", code, &[]), ink, "{code}");
    }
}

#[test]
fn pages_cost_a_linear_and_an_exponential_part() {
    let mut chain = Chain::new();
    let grow = chain.install(&recorded("grow"));
    let base = chain.run(grow, &[1]).gas_used;
    // f(1) = 1, f(64) = 5,645 and f(100) = 727,880.
    assert_eq!(chain.run(grow, &[63]).gas_used - base, 62_000 + 5_645 - 1);
    assert_eq!(chain.run(grow, &[99]).gas_used - base, 98_000 + 727_880 - 1);
    assert_eq!(chain.run(grow, &[128]).status, Status::Halt);
}

#[test]
fn pages_close_with_their_frame_but_the_maximum_stays() {
    let mut chain = Chain::new();
    let grow = chain.install(&recorded("grow"));
    // Otherwise the second entry would be cheaper too.
    chain.set_cached(grow, true).unwrap();
    let call = "(drop (call $static_call_contract (i32.const 1024) (i32.const 1044) (i32.const 1) (i64.const -1) (i32.const 0)))";
    let input = [grow.as_slice(), &[62]].concat();
    let first = chain.ink_of("", "", call, &input);
    let second = chain.ink_of("", call, call, &input);
    // The second call finds the account warm, and 64 pages reached before.
    assert_eq!((first - second) / 10_000, 2_500 + 5_645 - 1);
}

#[test]
fn a_count_of_pages_too_large_for_the_hook_grows_nothing() {
    let body = format!(
        "(i32.store (i32.const 0) (memory.grow (i32.const 0x10000))) {}",
        host("write_result", &[0, 4])
    );
    assert_eq!(Chain::new().run_body(&body, &[]).output[..], (-1i32).to_le_bytes());
}

#[test]
fn the_stack_holds_22_000_words() {
    // Each level takes 93 locals, 3 operands and 4 words: 100. The entrypoint takes fewer.
    let items = format!(
        "(func $descend (param i32) (local {})
            (if (local.get 0) (then (call $descend (i32.sub (local.get 0) (i32.add (i32.const 0) (i32.const 1)))))))",
        "i64 ".repeat(93)
    );
    let mut chain = Chain::new();
    let twice = "(call $descend (i32.load8_u (i32.const 1024)))".repeat(2);
    let program = chain.install(&module(&items, &twice));
    assert!(chain.run(program, &[218]).succeeded());
    let too_deep = chain.run(program, &[219]);
    assert_eq!((too_deep.status, too_deep.gas_used), (Status::Halt, 32_000_000));
}

#[test]
fn output_costs_at_least_what_evm_memory_would() {
    let mut chain = Chain::new();
    let program = chain.install(&module("", &host("write_result", &[0, 65_536])));
    let least = 3 * 2_048 + 2_048 * 2_048 / 512;
    assert_eq!(chain.run(program, &[]).gas_used, 21_000 + least);
    let short = Message::new(DEV_ADDRESS, program, []).with_gas(21_000 + least - 1);
    assert_eq!(chain.send_message(short).unwrap().status, Status::Halt);
}
