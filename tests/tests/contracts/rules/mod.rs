//! Every rule of docs/contracts.md: the refusals, with their exact errors, as much as the successes.

mod admins;
mod authority;
mod batches;
mod calldata;
mod grants;
mod guests;
mod members;
mod ownership;
mod paths;
mod sessions;
mod sign_ins;
mod signatures;
mod signed_batches;
mod store;
mod team_grants;
mod teams;
mod trail;
mod work;

mod prelude {
    pub(super) use alloy::primitives::{Address, B256, Log, U256};
    pub(super) use alloy::signers::local::PrivateKeySigner;
    pub(super) use alloy::sol_types::{SolCall, SolError, SolEvent};
    pub(super) use roster_contracts::GroupType::{self, *};
    pub(super) use roster_contracts::interface::{IRosterErrors::*, IUserGroup::*, Session};
    pub(super) use roster_contracts::rights::{ALL, CALL, READ, WRITE};
    pub(super) use roster_contracts::{ANY_CONTENT, EVERYONE, NEVER};
    pub(super) use roster_tests::{Group, User, calls, evm, net};

    pub(super) fn someone() -> Address {
        Address::random()
    }

    /// The logs but for `Changed`, which must be there once if a group logged anything. `trail` tests what it says.
    #[track_caller]
    pub(super) fn without_trail(logs: &[Log]) -> Vec<Log> {
        let (trail, others): (Vec<_>, Vec<_>) =
            logs.iter().cloned().partition(|log| log.topics()[0] == Changed::SIGNATURE_HASH);
        let is_changed = others.iter().any(|log| IUserGroupEvents::SELECTORS.contains(&log.topics()[0].0));
        assert_eq!(trail.len(), usize::from(is_changed), "{logs:?}");
        others
    }

    /// Asserts that the receipt has these logs and no others but the trail's, in order: `address => event`.
    macro_rules! assert_logs {
        ($receipt:expr $(, $address:expr => $event:expr)* $(,)?) => {
            assert_eq!(
                without_trail(&$receipt.logs),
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
