//! Prints the contract's ABI.

use roster_contracts::{export, interface::IUserGroup};

fn main() -> std::process::ExitCode {
    export::main("IUserGroup", IUserGroup::abi::contract())
}
