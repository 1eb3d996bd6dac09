//! Prints the contract's ABI.

use roster_contracts::{export, interface::ISessionAuth};

fn main() -> std::process::ExitCode {
    export::main("ISessionAuth", ISessionAuth::abi::contract())
}
