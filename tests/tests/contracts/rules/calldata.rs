use alloy::primitives::{Bytes, FixedBytes};
use serde_json::json;

use super::prelude::*;

#[test]
fn no_contract_takes_ether_or_unknown_calls() {
    let (net, group) = (net(), Group::new(Public));
    for to in [net.store, net.auth, group.address] {
        for data in [vec![], sessionAuthCall {}.abi_encode()] {
            let call =
                json!({ "from": group.owner.address, "to": to, "value": "0x5", "data": Bytes::from(data) });
            let outcome = net.answer(net.dev.request::<Bytes>("eth_call", json!([call, "latest"])));
            assert_eq!(outcome, Err(EtherNotAccepted { value: U256::from(5) }.abi_encode().into()));
        }
        net.refuses_at(
            net.now(),
            someone(),
            to,
            &[1, 2, 3, 4],
            UnknownMethod { selector: FixedBytes([1, 2, 3, 4]) },
        );
        net.refuses_at(net.now(), someone(), to, &[1, 2, 3], MalformedCalldata {});
    }
}

#[test]
fn short_or_dirty_calldata_is_refused_and_a_suffix_is_ignored() {
    let (net, group) = (net(), Group::new(Public));
    let call = verifyPermissionCall { account: group.owner.address, resource: "/docs".into(), rights: READ };
    let (data, now) = (call.abi_encode(), net.now());
    for length in [4, 35, 100, 132, data.len() - 1] {
        net.refuses_at(now, someone(), group.address, &data[..length], MalformedCalldata {});
    }
    // Just above the address, the offset, the rights and the length.
    for at in [15, 63, 95, 127] {
        let mut dirty = data.clone();
        dirty[at] = 1;
        net.refuses_at(now, someone(), group.address, &dirty, MalformedCalldata {});
    }
    let answer = net.rehearse(now, someone(), group.address, &[&data[..], b"suffix"].concat());
    assert_eq!(answer, Ok(B256::with_last_byte(1).into()));
}
