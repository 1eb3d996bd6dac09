//! The binary that cargo-stylus expects beside each contract.

extern crate std;

use std::{env, format, println, process::ExitCode, string::String};

use alloy_json_abi::{InternalType, JsonAbi};

use crate::interface::{IGroupStore, IRosterErrors, ISessionAuth, IUserGroup};

const PREAMBLE: &str = "// SPDX-License-Identifier: MIT OR Apache-2.0\npragma solidity ^0.8.23;\n";

/// A contract's methods and events, with every error that a call to it may end in.
pub fn with_errors(mut abi: JsonAbi) -> JsonAbi {
    abi.errors = IRosterErrors::abi::errors();
    abi
}

/// `sol!` leaves the structs' names out of the ABI, and Solidity has no tuple parameters. Each is named as its struct.
fn interface(name: &str, mut abi: JsonAbi) -> String {
    let struct_of = |parameter: &str, kind: &str| {
        let ty = || parameter[..1].to_uppercase() + &parameter[1..];
        (kind == "tuple").then(|| InternalType::Struct { contract: Some(name.into()), ty: ty() })
    };
    for input in abi.functions_mut().flat_map(|function| &mut function.inputs) {
        input.internal_type = struct_of(&input.name, &input.ty);
    }
    for input in abi.events_mut().flat_map(|event| &mut event.inputs) {
        input.internal_type = struct_of(&input.name, &input.ty);
    }
    abi.to_sol(name, None)
}

/// All three contracts and their errors, as the Solidity interfaces of `artifacts/Roster.sol`.
pub fn solidity() -> String {
    let interfaces = [
        ("IUserGroup", IUserGroup::abi::contract()),
        ("IGroupStore", IGroupStore::abi::contract()),
        ("ISessionAuth", ISessionAuth::abi::contract()),
        ("IRosterErrors", IRosterErrors::abi::contract()),
    ];
    let interfaces = interfaces.map(|(name, abi)| interface(name, abi)).join("\n\n");
    format!(
        "{PREAMBLE}\n// Generated from Roster's contracts/src/interface.rs, which documents each method.\n\n{interfaces}"
    )
}

/// Answers `abi` with the contract's Solidity interface, `json` with its JSON ABI, `solidity` with the interfaces of
/// all three, and `constructor` with nothing.
pub fn main(name: &str, abi: JsonAbi) -> ExitCode {
    let abi = with_errors(abi);
    match env::args().nth(1).as_deref() {
        None | Some("abi") => println!("{PREAMBLE}\n{}", interface(name, abi)),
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
