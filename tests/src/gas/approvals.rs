//! What a relayer pays. The time and so the signature differ from run to run; without zero bytes they cost the same.

use alloy::{
    primitives::{Address, B256, Bytes, keccak256},
    signers::local::PrivateKeySigner,
    sol_types::SolCall,
};
use roster_contracts::interface::IUserGroup::{recordWorkCall, setSignInLimitCall, signInCall};
use roster_contracts::interface::{Batch, Session};
use roster_contracts::rights::{READ, WRITE};

use crate::{Group, Net, User, calls};

const DAY: u32 = 86_400;

fn nonces() -> impl Iterator<Item = B256> {
    (1..=u8::MAX).map(B256::repeat_byte)
}

pub(super) fn write(net: &Net, group: &Group, member: &User, relayer: &User) -> u64 {
    let session = group.write_session(relayer);
    let session = Session { account: member.address, expiresAt: session.expiresAt | 0x0101, ..session };
    let approval = nonces()
        .map(|nonce| net.approval(&Session { nonce, ..session.clone() }, member.key()))
        .find(|approval| !approval.signature.contains(&0));
    relayer.send(net.auth, approval.unwrap()).gas_used
}

pub(super) fn sign_in(net: &Net, group: &Group, member: &User, relayer: &User, key: Address) -> u64 {
    group.send(setSignInLimitCall { limit: DAY });
    let call = signInCall {
        key,
        resource: "/".into(),
        rights: READ | WRITE,
        expiresAt: (net.now() + 3600) | 0x0101,
    };
    batch(net, group, member.key(), relayer, calls![call])
}

pub(super) fn hundred_files(net: &Net, group: &Group, key: &PrivateKeySigner, relayer: &User) -> u64 {
    let file = |number: u8| recordWorkCall {
        resource: format!("/docs/q3/photo-{number:03}.jpg"),
        operation: WRITE,
        contentHash: keccak256([number]),
        previousHash: B256::ZERO,
    };
    batch(net, group, key, relayer, (0..100).map(|number| file(number).abi_encode().into()).collect())
}

fn batch(net: &Net, group: &Group, key: &PrivateKeySigner, relayer: &User, calls: Vec<Bytes>) -> u64 {
    let batch = group.batch(relayer, calls);
    let batch = Batch { account: key.address(), expiresAt: batch.expiresAt | 0x0101, ..batch };
    let approval = nonces()
        .map(|nonce| net.batch_approval(&Batch { nonce, ..batch.clone() }, key))
        .find(|approval| !approval.signature.contains(&0));
    relayer.send(net.auth, approval.unwrap()).gas_used
}
