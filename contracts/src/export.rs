//! The binary that cargo-stylus expects beside each contract.

extern crate std;

use std::{env, println, process::ExitCode};

use alloy_json_abi::JsonAbi;

use crate::interface::IRosterErrors;

/// A contract's methods and events, with every error that a call to it may end in.
pub fn with_errors(mut abi: JsonAbi) -> JsonAbi {
    abi.errors = IRosterErrors::abi::errors();
    abi
}

/// Answers `abi` with a Solidity interface, `json` with the JSON ABI, and `constructor` with nothing.
pub fn main(name: &str, abi: JsonAbi) -> ExitCode {
    let abi = with_errors(abi);
    match env::args().nth(1).as_deref() {
        None | Some("abi") => {
            println!("// SPDX-License-Identifier: MIT OR Apache-2.0\npragma solidity ^0.8.23;\n");
            println!("{}", abi.to_sol(name, None));
        }
        Some("json") => println!("{:#}", serde_json::json!(abi)),
        Some("constructor") => {}
        Some(other) => {
            std::eprintln!("error: unknown command {other:?}; use abi, json or constructor");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
