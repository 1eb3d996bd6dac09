//! What the tests share: `wasm` builds programs, `http` talks to a node.

pub(crate) mod http;
pub(crate) mod wasm;

use alloy::primitives::{Address, Bytes};

pub(crate) const ARB_SYS: Address = Address::with_last_byte(0x64);
pub(crate) const ARB_OWNER: Address = Address::with_last_byte(0x70);
pub(crate) const ARB_WASM: Address = Address::with_last_byte(0x71);
pub(crate) const ARB_WASM_CACHE: Address = Address::with_last_byte(0x72);
pub(crate) const STRANGER: Address = Address::repeat_byte(0x55);
pub(crate) const DAY: u64 = 86_400;

alloy::sol! {
    function activateProgram(address program) returns (uint16 version, uint256 dataFee);
    function codehashKeepalive(bytes32 codehash);
    function programTimeLeft(address program) returns (uint64);
    function cacheProgram(address program);
    function codehashIsCached(bytes32 codehash) returns (bool);
    function addWasmCacheManager(address manager);
    function setL1PricePerUnit(uint256 price);
    function setWasmActivationGas(uint64 gas);
    function activationGas() returns (uint64);
    function stylusVersion() returns (uint16);
    function arbOSVersion() returns (uint256);
    function arbBlockNumber() returns (uint256);
    function arbBlockHash(uint256 number) returns (bytes32);

    error InvalidBlockNumber(uint256 requested, uint256 current);
    error ProgramNotWasm();
    error ProgramUpToDate();
    error ProgramExpired(uint64 age);
    error ProgramKeepaliveTooSoon(uint64 age);
    error ProgramNeedsUpgrade(uint16 version, uint16 stylusVersion);
    error ProgramInsufficientValue(uint256 have, uint256 want);
}

/// Init code that deploys `code` as it is.
pub(crate) fn deploying(code: &[u8]) -> Bytes {
    let length = u16::try_from(code.len()).unwrap().to_be_bytes();
    [&[0x61][..], &length, &alloy::hex!("80600a5f395ff3"), code].concat().into()
}

#[track_caller]
pub(crate) fn assert_mentions(text: impl std::fmt::Display, part: &str) {
    assert!(text.to_string().contains(part), "expected {part:?} in: {text}");
}
