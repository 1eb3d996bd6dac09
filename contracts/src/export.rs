//! The binary that cargo-stylus expects beside each contract.

extern crate std;

use std::{env, format, println, process::ExitCode, string::String};

use alloy_json_abi::JsonAbi;

use crate::interface::{IGroupStore, IRosterErrors, ISessionAuth, IUserGroup};

const PREAMBLE: &str = "// SPDX-License-Identifier: MIT OR Apache-2.0\npragma solidity ^0.8.23;\n";

/// A contract's methods and events, with every error that a call to it may end in.
pub fn with_errors(mut abi: JsonAbi) -> JsonAbi {
    abi.errors = IRosterErrors::abi::errors();
    abi
}

/// All three contracts and their errors, as the Solidity interfaces of `artifacts/Roster.sol`.
pub fn solidity() -> String {
    let interfaces = [
        ("IUserGroup", IUserGroup::abi::contract()),
        ("IGroupStore", IGroupStore::abi::contract()),
        ("ISessionAuth", ISessionAuth::abi::contract()),
        ("IRosterErrors", IRosterErrors::abi::contract()),
    ];
    let interfaces = interfaces.map(|(name, abi)| abi.to_sol(name, None)).join("\n\n");
    format!(
        "{PREAMBLE}\n// Generated from Roster's contracts/src/interface.rs, which documents each method.\n\n{interfaces}"
    )
}

/// Answers `abi` with the contract's Solidity interface, `json` with its JSON ABI, `solidity` with the interfaces of
/// all three, and `constructor` with nothing.
pub fn main(name: &str, abi: JsonAbi) -> ExitCode {
    let abi = with_errors(abi);
    match env::args().nth(1).as_deref() {
        None | Some("abi") => println!("{PREAMBLE}\n{}", abi.to_sol(name, None)),
        Some("solidity") => println!("{}", solidity()),
        Some("json") => println!("{:#}", serde_json::json!(abi)),
        Some("constructor") => {}
        Some(other) => {
            std::eprintln!("error: unknown command {other:?}; use abi, json, solidity or constructor");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
