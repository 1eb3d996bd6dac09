//! The path and text parsers, natively and as WASM.

use alloy::{
    primitives::Bytes,
    sol_types::{SolCall, SolValue},
};
use proptest::{collection::vec, prelude::*, sample::select};
use roster_contracts::{GroupType, interface::IUserGroup::contentOfCall, path, text};
use roster_devnode::DEV_ADDRESS;
use roster_tests::Sandbox;

use super::config;
use crate::reference;

/// Both ends of every range in the table of well-formed UTF-8, and the bytes that a path gives a meaning.
const EDGES: &[u8] =
    b"\x00\x1f ./\\az\x7e\x7f\x80\x8f\x90\x9f\xa0\xbf\xc0\xc1\xc2\xdf\xe0\xe1\xec\xed\xee\xef\xf0\xf1\xf3\xf4\xf5";

/// Paths that are nearly canonical, around both limits.
fn paths() -> impl Strategy<Value = Vec<u8>> {
    let good = select(vec!["a", "docs", "한글", "🙂", "...", ".a", "A B", "thirty-one-bytes-in-one-segment"]);
    let odd = prop_oneof![
        select(vec!["", ".", ".."]).prop_map(Vec::from),
        vec(select(EDGES), 1..5),
        any::<Vec<u8>>()
    ];
    let segment = prop_oneof![20 => good.prop_map(Vec::from), 1 => odd];
    let segments = prop_oneof![vec(segment.clone(), 0..5), vec(segment, 30..35)];
    let joined =
        segments.prop_map(|segments| segments.iter().flat_map(|it| [b"/", &it[..]].concat()).collect());
    let long = (1020..1028usize).prop_map(|length| [b"/".to_vec(), vec![b'x'; length]].concat());
    prop_oneof![20 => joined, 1 => long, 1 => any::<Vec<u8>>()]
}

#[test]
fn every_short_string_of_edge_bytes_parses_as_the_reference_does() {
    let base = EDGES.len();
    for length in 0..=4 {
        for number in 0..base.pow(length) {
            let mut path = vec![b'/'];
            path.extend((0..length).map(|place| EDGES[number / base.pow(place) % base]));
            assert_eq!(text::is_text(&path[1..]), reference::is_text(&path[1..]), "{path:?}");
            assert_eq!(
                path::check(&path).err().map(|fault| fault as u8),
                reference::path_fault(&path),
                "{path:?}"
            );
        }
    }
}

#[test]
#[cfg_attr(external_node, ignore = "runs in process")]
fn the_contract_refuses_the_paths_that_the_reference_does() {
    let mut sandbox = Sandbox::fresh();
    let (group, _) = sandbox.create_group(DEV_ADDRESS, GroupType::Public);
    proptest!(config(1500), |(path in paths())| {
        let data = [&contentOfCall::SELECTOR[..], &Bytes::from(path.clone()).abi_encode()].concat();
        let outcome = sandbox.chain.call(DEV_ADDRESS, group, data);
        let seen = if outcome.succeeded() { Ok(()) } else { Err(outcome.output.to_vec()) };
        prop_assert_eq!(seen, reference::check_path(path));
    });
}

proptest! {
    #![proptest_config(config(2000))]

    #[test]
    fn covering_is_what_the_reference_says(folder in "(/(a|ab|한)){0,3}", resource in "(/(a|ab|한)){0,4}") {
        let [folder, resource] = [&folder, &resource].map(|path| if path.is_empty() { "/" } else { path });
        prop_assert_eq!(path::covers(folder, resource), reference::covers(folder, resource));
    }
}
