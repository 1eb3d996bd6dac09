//! Prints the contract's ABI.

use roster_contracts::{export, interface::IGroupStore};

fn main() -> std::process::ExitCode {
    export::main("IGroupStore", IGroupStore::abi::contract())
}
