//! Small programs, written as the body of an entrypoint that has every host function at hand.

use std::io::Write;

use alloy::primitives::{Address, Bytes, utils::Unit};
use alloy::sol_types::SolCall;
use roster_devnode::{Chain, DEV_ADDRESS, Message, Outcome};

use super::{ARB_WASM, activateProgramCall, deploying};

/// Name, parameters and result, where `i` is an i32 and `l` an i64.
const HOOKS: &str = "read_args:i: write_result:ii: emit_log:iii: pay_for_memory_grow:i: block_basefee:i:
    block_coinbase:i: block_gas_limit::l block_number::l block_timestamp::l chainid::l contract_address:i:
    evm_gas_left::l evm_ink_left::l msg_reentrant::i msg_sender:i: msg_value:i: tx_gas_price:i: tx_ink_price::i
    tx_origin:i: storage_load_bytes32:ii: storage_cache_bytes32:ii: storage_flush_cache:i:
    transient_load_bytes32:ii: transient_store_bytes32:ii: call_contract:iiiili:i delegate_call_contract:iiili:i
    static_call_contract:iiili:i create1:iiiii: create2:iiiiii: read_return_data:iii:i return_data_size::i
    account_balance:ii: account_code:iiii:i account_code_size:i:i account_codehash:ii: native_keccak256:iii:
    math_div:ii: math_mod:ii: math_pow:ii: math_add_mod:iii: math_mul_mod:iii:";

/// A module of one page that can grow. Its input is at address 1024, and its length in `$length`.
pub(crate) fn module(items: &str, body: &str) -> Vec<u8> {
    let types =
        |codes: &str| codes.chars().map(|code| if code == 'i' { " i32" } else { " i64" }).collect::<String>();
    let imports = HOOKS.split_whitespace().map(|hook| {
        let [name, params, result] = hook.split(':').collect::<Vec<_>>()[..] else { panic!("{hook}") };
        format!(
            r#"(import "vm_hooks" "{name}" (func ${name} (param{}) (result{})))"#,
            types(params),
            types(result)
        )
    });
    let source = format!(
        r#"(module {} (memory (export "memory") 1) {items}
            (func (export "user_entrypoint") (param $length i32) (result i32) (local $ink i64) (local $n i32)
                (call $read_args (i32.const 1024)) {body} (i32.const 0)))"#,
        imports.collect::<String>()
    );
    wat::parse_str(source).unwrap()
}

/// A call to a host function with constant i32 arguments.
pub(crate) fn host(name: &str, args: &[u32]) -> String {
    format!("(call ${name} {})", args.iter().map(|arg| format!("(i32.const {arg})")).collect::<String>())
}

/// The code on chain for a module. It is packed lightly, which is much quicker.
pub(crate) fn pack(wasm: &[u8]) -> Vec<u8> {
    let mut packer = brotli::CompressorWriter::new(vec![0xef, 0xf0, 0, 0], 4096, 2, 18);
    packer.write_all(wasm).unwrap();
    packer.into_inner()
}

/// The source of one of the programs that the transcript deploys.
pub(crate) fn recorded(name: &str) -> Vec<u8> {
    wat::parse_file(format!("{}/tests/nitro/programs/{name}.wat", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub(crate) trait Programs {
    fn put(&mut self, code: &[u8]) -> Address;
    fn activate(&mut self, program: Address) -> Outcome;

    /// Deploys and activates a module.
    fn install(&mut self, wasm: &[u8]) -> Address {
        let program = self.put(&pack(wasm));
        let activation = self.activate(program);
        assert_eq!(activation.fault, None);
        program
    }

    fn run(&mut self, program: Address, input: &[u8]) -> Outcome;

    fn run_body(&mut self, body: &str, input: &[u8]) -> Outcome {
        let program = self.install(&module("", body));
        self.run(program, input)
    }

    /// The ink that `measured` takes when it comes after `before`.
    fn ink_of(&mut self, items: &str, before: &str, measured: &str, input: &[u8]) -> u64 {
        let [with, without] = [measured, ""].map(|code| {
            let body = format!(
                "{before} (local.set $ink (call $evm_ink_left)) {code}
                (i64.store (i32.const 0) (i64.sub (local.get $ink) (call $evm_ink_left)))
                (call $write_result (i32.const 0) (i32.const 8))"
            );
            let program = self.install(&module(items, &body));
            let outcome = self.run(program, input);
            assert!(outcome.succeeded(), "{outcome:?}");
            u64::from_le_bytes(outcome.output[..].try_into().unwrap())
        });
        with - without
    }
}

impl Programs for Chain {
    fn put(&mut self, code: &[u8]) -> Address {
        self.deploy(deploying(code)).unwrap()
    }

    fn activate(&mut self, program: Address) -> Outcome {
        let message = Message::new(DEV_ADDRESS, ARB_WASM, activateProgramCall { program }.abi_encode());
        self.send_message(message.with_value(Unit::ETHER.wei())).unwrap()
    }

    fn run(&mut self, program: Address, input: &[u8]) -> Outcome {
        self.send(DEV_ADDRESS, program, Bytes::copy_from_slice(input))
    }
}
