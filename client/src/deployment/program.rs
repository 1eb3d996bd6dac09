//! The life of one Stylus program: deployed, activated, cached, kept alive.

use std::io::{Read, Write};

use alloy::{
    hex,
    primitives::{Address, B256, U256, address, keccak256},
    sol,
    sol_types::SolCall,
};
use serde::Serialize;

use crate::{Client, Error, InputError, Receipt, Result};

const ARB_WASM: Address = address!("0x0000000000000000000000000000000000000071");
const ARB_WASM_CACHE: Address = address!("0x0000000000000000000000000000000000000072");
/// Marks code as WASM, compressed without a dictionary.
const STYLUS_PREFIX: [u8; 4] = hex!("eff00000");
const MAX_CODE_BYTES: usize = 24_576;
const MAX_WASM_BYTES: usize = 128 << 10;

sol! {
    function activateProgram(address program) payable returns (uint16 version, uint256 dataFee);
    function codehashKeepalive(bytes32 codehash) payable;
    function programTimeLeft(address program) returns (uint64);
    function cacheProgram(address program);
    function codehashIsCached(bytes32 codehash) returns (bool);

    error ProgramNotActivated();
    error ProgramUpToDate();
    error ProgramExpired(uint64 age);
    error ProgramKeepaliveTooSoon(uint64 age);
    error ProgramNeedsUpgrade(uint16 version, uint16 stylusVersion);
    error ProgramInsufficientValue(uint256 have, uint256 want);
}

/// Whether a program can be called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "state", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[non_exhaustive]
pub enum Activation {
    /// It can.
    Active {
        /// How long until it expires.
        seconds_left: u64,
    },
    /// It was never activated.
    NotActivated,
    /// Its year is over.
    Expired,
    /// The chain's Stylus version has risen since its activation.
    NeedsUpgrade,
}

/// A Stylus program on chain.
#[derive(Clone, Debug)]
pub struct Program {
    client: Client,
    address: Address,
    code: Vec<u8>,
}

impl Client {
    /// Deploys any uncompressed Stylus WASM, activates it unless its code is active already, and caches it if the
    /// account may.
    pub async fn deploy_program(&self, wasm: &[u8]) -> Result<Program> {
        let (program, _) = Program::create(self, wasm).await?;
        program.activate().await?;
        program.cache().await?;
        Ok(program)
    }
}

impl Program {
    /// Whatever code is at `address`, which may be none.
    pub async fn at(client: &Client, address: Address) -> Result<Self> {
        Ok(Self { client: client.clone(), address, code: client.code(address).await?.to_vec() })
    }

    pub(crate) async fn create(client: &Client, wasm: &[u8]) -> Result<(Self, Receipt)> {
        let code = compress(wasm)?;
        // codecopy(0, 10, length); return(0, length)
        let init = [&hex!("61")[..], &(code.len() as u16).to_be_bytes(), &hex!("80 600a 5f 39 5f f3"), &code]
            .concat();
        let receipt = client.transact(None, U256::ZERO, init.into()).await?;
        let missing = || Error::bad_answer("eth_getTransactionReceipt", "it names no new contract");
        let address = receipt.contract_address.ok_or_else(missing)?;
        Ok((Self { client: client.clone(), address, code }, receipt))
    }

    /// Where it is.
    pub fn address(&self) -> Address {
        self.address
    }

    /// The hash of its code, to which activation and caching belong.
    pub fn code_hash(&self) -> B256 {
        keccak256(&self.code)
    }

    pub(crate) fn has_code(&self) -> bool {
        !self.code.is_empty()
    }

    pub(crate) fn is_wasm(&self) -> bool {
        self.code.starts_with(&STYLUS_PREFIX[..3])
    }

    /// Whether it is this module. Compression and custom sections differ between tools and do not count.
    pub fn runs(&self, wasm: &[u8]) -> bool {
        let Some(compressed) = self.code.strip_prefix(&STYLUS_PREFIX) else { return false };
        let mut deployed = Vec::new();
        let unpacked = brotli::Decompressor::new(compressed, 4096)
            .take(MAX_WASM_BYTES as u64)
            .read_to_end(&mut deployed);
        unpacked.is_ok() && sections(&deployed).is_some_and(|deployed| Some(deployed) == sections(wasm))
    }

    /// Whether it can be called at the present time.
    pub async fn activation(&self) -> Result<Activation> {
        let now = self.client.present().await?;
        match self.client.call_at(now.block, ARB_WASM, &programTimeLeftCall { program: self.address }).await {
            Ok(left_at_block) => Ok(match left_at_block.saturating_sub(now.time - now.block_time) {
                0 => Activation::Expired,
                seconds_left => Activation::Active { seconds_left },
            }),
            Err(error) if error.refusal::<ProgramNotActivated>().is_some() => Ok(Activation::NotActivated),
            Err(error) if error.refusal::<ProgramExpired>().is_some() => Ok(Activation::Expired),
            Err(error) if error.refusal::<ProgramNeedsUpgrade>().is_some() => Ok(Activation::NeedsUpgrade),
            Err(error) => Err(error),
        }
    }

    /// Activates or reactivates it. There is no receipt if its code was active.
    pub async fn activate(&self) -> Result<Option<Receipt>> {
        match self.pay_data_fee(&activateProgramCall { program: self.address }).await {
            Err(error) if error.refusal::<ProgramUpToDate>().is_some() => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// Starts an active program's year again. There is no receipt in the first 31 days, when the chain refuses.
    pub async fn extend(&self) -> Result<Option<Receipt>> {
        match self.pay_data_fee(&codehashKeepaliveCall { codehash: self.code_hash() }).await {
            Err(error) if error.refusal::<ProgramKeepaliveTooSoon>().is_some() => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// Whether calls get the cached price.
    pub async fn is_cached(&self) -> Result<bool> {
        self.client.call(ARB_WASM_CACHE, &codehashIsCachedCall { codehash: self.code_hash() }).await
    }

    /// Caches it. There is no receipt if it was cached, or if the account is not one that may.
    pub async fn cache(&self) -> Result<Option<Receipt>> {
        if self.is_cached().await? {
            return Ok(None);
        }
        match self.client.send(ARB_WASM_CACHE, &cacheProgramCall { program: self.address }).await {
            // Nitro refuses by burning all gas, which is no revert.
            Err(Error::Reverted(_) | Error::Rpc { .. }) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// Learns the fee from the refusal of an unpaid rehearsal, and pays half as much again: the rest comes back.
    async fn pay_data_fee<C: SolCall>(&self, call: &C) -> Result<Receipt> {
        let fee = match self.client.simulate(self.client.address()?, ARB_WASM, call).await {
            Ok(_) => U256::ZERO,
            Err(error) => error.refusal::<ProgramInsufficientValue>().ok_or(error)?.want,
        };
        self.client.transact(Some(ARB_WASM), fee + fee / U256::from(2), call.abi_encode().into()).await
    }
}

fn compress(wasm: &[u8]) -> Result<Vec<u8>, InputError> {
    if wasm.len() > MAX_WASM_BYTES || sections(wasm).is_none() {
        return Err(InputError(format!("a program must be a WASM module of at most {MAX_WASM_BYTES} bytes")));
    }
    let mut writer = brotli::CompressorWriter::new(STYLUS_PREFIX.to_vec(), 4096, 11, 22);
    writer.write_all(wasm).expect("writing to memory cannot fail");
    match writer.into_inner() {
        code if code.len() <= MAX_CODE_BYTES => Ok(code),
        code => Err(InputError(format!(
            "the program compresses to {} bytes, and the limit is {MAX_CODE_BYTES}",
            code.len()
        ))),
    }
}

/// The id and bytes of each section but the custom ones, or none if this is no module.
fn sections(wasm: &[u8]) -> Option<Vec<(u8, &[u8])>> {
    let mut sections = Vec::new();
    for payload in wasmparser::Parser::new(0).parse_all(wasm) {
        if let Some((id @ 1.., range)) = payload.ok()?.as_section() {
            sections.push((id, wasm.get(range.start as usize..range.end as usize)?));
        }
    }
    Some(sections)
}
