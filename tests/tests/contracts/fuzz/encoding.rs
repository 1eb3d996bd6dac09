//! The encoder and the reader against alloy's, natively, on the widest shapes that the contracts use.

use alloy::{
    primitives::{Address, B256, Bytes},
    sol_types::{SolCall, SolError, SolEvent, SolValue},
};
use proptest::{collection::vec, prelude::*};
use roster_contracts::abi::{
    self, AddressPage, Calls, Count, Encoded, EncodedString, Reader, SessionFields, Str,
};
use roster_contracts::interface::{IRosterErrors::ContentChanged, ISessionAuth::*, IUserGroup, Session};

use super::config;

fn address() -> impl Strategy<Value = Address> {
    any::<[u8; 20]>().prop_map(Address::new)
}

fn word() -> impl Strategy<Value = B256> {
    any::<[u8; 32]>().prop_map(B256::new)
}

fn session() -> impl Strategy<Value = Session> {
    (
        address(),
        ".{0,40}",
        any::<u32>(),
        word(),
        word(),
        address(),
        address(),
        ".{0,40}",
        word(),
        any::<u64>(),
    )
        .prop_map(Session::from)
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_session_is_read_and_logged_as_alloy_does(session in session(), id in word()) {
        let data = session.abi_encode();
        let fields: SessionFields = Reader::new(&data).read().unwrap();
        let event = SessionOpened { id, group: session.group, requester: session.requester, session }.encode_log_data();
        let ours = abi::encode_log::<SessionOpened>((id, fields.group, fields.requester), Encoded::from(&fields));
        prop_assert_eq!(ours, [&event.topics().concat()[..], &event.data].concat());
    }

    #[test]
    fn calls_errors_and_strings_are_encoded_as_alloy_does(s in session()) {
        let (text, path) = (Str(s.resource.as_bytes()), s.resource.clone());
        let ours = (s.account, text, s.operation, s.contentHash, s.previousHash, s.nonce);
        let theirs = (s.account, path.clone(), s.operation, s.contentHash, s.previousHash, s.nonce);
        prop_assert_eq!(
            abi::encode_call::<IUserGroup::recordSessionWorkCall>(ours),
            IUserGroup::recordSessionWorkCall::from(theirs).abi_encode()
        );
        prop_assert_eq!(abi::encode(EncodedString::from(text)), path.abi_encode());
        prop_assert_eq!(
            abi::refuse::<ContentChanged>((text, s.nonce, s.contentHash)).into_data(),
            ContentChanged { resource: path, expected: s.nonce, actual: s.contentHash }.abi_encode()
        );
    }

    #[test]
    fn calls_are_read_and_passed_on_as_alloy_does(calls in vec(vec(any::<u8>(), 0..70), 0..5), actor in address(), id in word()) {
        let calls = Vec::from_iter(calls.into_iter().map(Bytes::from));
        // What follows the array is not passed on with it.
        let data = (calls.clone(), "https://a.example").abi_encode_params();
        let read: Calls = Reader::new(&data).read().unwrap();
        prop_assert!(read.iter().eq(calls.iter().map(|call| &call[..])));
        prop_assert_eq!(
            abi::encode_call::<IUserGroup::actForCall>((actor, read, id)),
            IUserGroup::actForCall { actor, calls, sessionId: id }.abi_encode()
        );
    }

    #[test]
    fn a_page_is_encoded_as_alloy_does(list in vec(address(), 0..6), offset in 0..8u64, limit in 0..8u64) {
        let page = AddressPage::page(list.len() as u32, Count(offset), Count(limit), |index| list[index as usize]);
        let expected = Vec::from_iter(list.iter().copied().skip(offset as usize).take(limit as usize));
        prop_assert_eq!(abi::encode(page), expected.abi_encode());
    }
}
