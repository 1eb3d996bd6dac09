//! EIP-1167 clones, made by CREATE2 with their number as the salt.
//!
//! A group's address follows from its number, so the store keeps no list: that saves 22,100 gas a group.

use alloy_primitives::{Address, B256, hex};
use roster_contracts::runtime::host;

/// The standard's creation code, with zeros where the implementation goes.
const TEMPLATE: [u8; 55] = hex!(
    "3d602d80600a3d3981f3"
    "363d3d373d3d3d363d73"
    "0000000000000000000000000000000000000000"
    "5af43d82803e903d91602b57fd5bf3"
);

/// This contract's clones of one implementation.
pub(crate) struct Clones {
    init_code: [u8; TEMPLATE.len()],
}

impl Clones {
    pub(crate) fn of(implementation: Address) -> Self {
        let mut init_code = TEMPLATE;
        init_code[20..40].copy_from_slice(implementation.as_slice());
        Self { init_code }
    }

    pub(crate) fn deploy(&self, number: u32) -> Option<Address> {
        host::create2(&self.init_code, salt(number))
    }

    /// Where the clone with each number is, by EIP-1014.
    pub(crate) fn addresses(&self) -> impl Fn(u32) -> Address + use<> {
        let (store, code_hash) = (host::this(), host::keccak(&self.init_code));
        move |number| {
            let mut preimage = [0xff; 85];
            preimage[1..21].copy_from_slice(store.as_slice());
            preimage[21..53].copy_from_slice(salt(number).as_slice());
            preimage[53..].copy_from_slice(code_hash.as_slice());
            Address::from_word(host::keccak(&preimage))
        }
    }
}

fn salt(number: u32) -> B256 {
    B256::left_padding_from(&number.to_be_bytes())
}
