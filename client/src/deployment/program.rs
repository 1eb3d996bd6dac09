//! The life of one Stylus program: deployed, activated, cached, kept alive.

use alloy::{
    hex,
    primitives::{Address, B256, U256, keccak256},
    sol_types::{SolCall, SolError},
};
use serde::Serialize;

use super::{
    arb_wasm::{ARB_WASM, ARB_WASM_CACHE, ArbWasm::*, blocks_activation},
    code,
};
use crate::{Client, Error, Receipt, Result, Unsent};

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
        let code = code::compress(wasm)?;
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
        code::is_wasm(&self.code)
    }

    /// Whether it is this module. Compression and custom sections differ between tools and do not count.
    pub fn runs(&self, wasm: &[u8]) -> bool {
        self.fingerprint().is_some_and(|deployed| Some(deployed) == code::fingerprint(wasm))
    }

    pub(super) fn fingerprint(&self) -> Option<B256> {
        code::fingerprint(&code::unpack(&self.code)?)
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
        self.send_unless::<ProgramUpToDate>(self.activating().await?).await
    }

    /// Starts an active program's year again. There is no receipt in the first 31 days, when the chain refuses.
    pub async fn extend(&self) -> Result<Option<Receipt>> {
        self.send_unless::<ProgramKeepaliveTooSoon>(self.extending().await?).await
    }

    pub(super) async fn activating(&self) -> Result<Option<Unsent>> {
        let blocked = self.client.activation_gas().await?.filter(|&gas| blocks_activation(gas));
        match blocked {
            Some(_) if matches!(self.activation().await?, Activation::Active { .. }) => Ok(None),
            Some(gas) => Err(Error::ActivationBlocked { gas }),
            None => {
                self.with_data_fee::<ProgramUpToDate>(&activateProgramCall { program: self.address }).await
            }
        }
    }

    pub(super) async fn extending(&self) -> Result<Option<Unsent>> {
        self.with_data_fee::<ProgramKeepaliveTooSoon>(&codehashKeepaliveCall { codehash: self.code_hash() })
            .await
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
            Err(error) if error.is_failed_execution() => Ok(None),
            Err(Error::Rpc { method, .. }) if method == "eth_estimateGas" => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// Learns the fee from the refusal of an unpaid rehearsal, and adds half as much again: the rest comes back.
    /// There is nothing to send if the chain refuses with `Needless`.
    async fn with_data_fee<Needless: SolError>(&self, call: &impl SolCall) -> Result<Option<Unsent>> {
        let fee = match self.client.simulate(self.client.address()?, ARB_WASM, call).await {
            Ok(_) => U256::ZERO,
            Err(error) if error.refusal::<Needless>().is_some() => return Ok(None),
            Err(error) => error.refusal::<ProgramInsufficientValue>().ok_or(error)?.want,
        };
        Ok(Some(Unsent { value: fee + fee / U256::from(2), ..Unsent::call(ARB_WASM, call) }))
    }

    /// Someone else may do it first.
    async fn send_unless<Needless: SolError>(&self, transaction: Option<Unsent>) -> Result<Option<Receipt>> {
        let Some(transaction) = transaction else { return Ok(None) };
        match self.client.send_unsent(&transaction).await {
            Err(error) if error.refusal::<Needless>().is_some() => Ok(None),
            outcome => outcome.map(Some),
        }
    }
}
