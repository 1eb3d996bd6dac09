//! Every rule of docs/contracts.md: the refusals, with their exact errors, as much as the successes.

mod calldata;
mod grants;
mod guests;
mod members;
mod ownership;
mod paths;
mod sessions;
mod signatures;
mod store;
mod work;

mod prelude {
    pub(super) use alloy::primitives::{Address, B256, U256};
    pub(super) use alloy::signers::local::PrivateKeySigner;
    pub(super) use alloy::sol_types::{SolCall, SolError, SolEvent};
    pub(super) use roster_contracts::GroupType::{self, *};
    pub(super) use roster_contracts::interface::{IRosterErrors::*, IUserGroup::*, Session};
    pub(super) use roster_contracts::rights::{ALL, READ, WRITE};
    pub(super) use roster_contracts::{ANY_CONTENT, NEVER};
    pub(super) use roster_tests::{Group, User, evm, net};

    pub(super) fn someone() -> Address {
        Address::random()
    }

    /// Asserts that the receipt has these logs and no others, in order: `address => event`.
    macro_rules! assert_logs {
        ($receipt:expr $(, $address:expr => $event:expr)* $(,)?) => {
            assert_eq!(
                $receipt.logs,
                [$(alloy::primitives::Log { address: $address, data: $event.encode_log_data() }),*]
            )
        };
    }
    pub(super) use assert_logs;

    /// The call, with the marker string in it replaced by bytes that need not be UTF-8.
    pub(super) fn with_raw_string(call: impl FnOnce(String) -> Vec<u8>, bytes: &[u8]) -> Vec<u8> {
        let marker = "~".repeat(bytes.len());
        let mut data = call(marker.clone());
        if !bytes.is_empty() {
            let mut words = (4..data.len()).step_by(32);
            let at = words.rfind(|&at| data[at..].starts_with(marker.as_bytes())).unwrap();
            data[at..at + bytes.len()].copy_from_slice(bytes);
        }
        data
    }
}
