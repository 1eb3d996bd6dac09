//! Asking at the present time.
//!
//! A call runs at the last block's time, which on a quiet chain is long ago. A block override moves that time, but a
//! provider may refuse it or, worse, ignore it. So a call whose answer matters runs inside a few bytes of creation
//! code that also return the time which they saw.

use alloy::{
    hex,
    primitives::{Address, Bytes, U64, U256},
    rpc::types::{BlockOverrides, TransactionRequest},
    sol_types::SolCall,
};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value, json};

use super::{Client, Header, Unsent, read::decode_output, send::request_of};
use crate::{Error, Result, Revert, time};

/// A state of the chain, and a time at which to ask about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Moment {
    /// The block whose state is asked about.
    pub block: u64,
    /// That block's time.
    pub block_time: u64,
    /// The time of the question; never before `block_time`.
    pub time: u64,
}

impl Moment {
    pub(crate) fn of(head: &Header) -> Self {
        Self { block: head.number, block_time: head.timestamp, time: head.timestamp.max(time::clock()) }
    }

    /// The same state, `seconds` later: what will hold then if nobody changes anything.
    pub fn later_by(self, seconds: u64) -> Self {
        Self { time: self.time.saturating_add(seconds), ..self }
    }

    /// The same state at its block's own time, for which every provider answers.
    pub(crate) fn when_made(self) -> Self {
        Self { time: self.block_time, ..self }
    }

    fn overriding(self, request: &TransactionRequest) -> Value {
        json!([request, U64::from(self.block), {}, BlockOverrides::default().with_time(self.time)])
    }
}

impl Client {
    /// The last block, at the later of its time and this machine's.
    pub async fn present(&self) -> Result<Moment> {
        Ok(Moment::of(&self.head().await?))
    }

    /// The time of [`present`](Self::present).
    pub async fn now(&self) -> Result<u64> {
        Ok(self.present().await?.time)
    }

    /// What `from` would get by sending the call now. It costs nothing and changes nothing.
    ///
    /// A provider without block overrides answers for the last block's time, so do not grant access on this alone.
    pub async fn simulate<C: SolCall>(&self, from: Address, to: Address, call: &C) -> Result<C::Return> {
        let request = Unsent::call(to, call).request(Some(from));
        decode_output::<C>(to, &self.rehearse::<Bytes>("eth_call", &request, self.present().await?).await?)
    }

    /// Whether `from` could send the transaction now, within the client's gas cap. See [`simulate`](Self::simulate).
    pub async fn rehearse_unsent(&self, from: Address, transaction: &Unsent) -> Result<()> {
        self.rehearse_at(self.present().await?, from, transaction).await
    }

    pub(crate) async fn rehearse_at(&self, at: Moment, from: Address, transaction: &Unsent) -> Result<()> {
        let request = transaction.request(Some(from));
        let capped = TransactionRequest { gas: self.gas_cap, ..request.clone() };
        match self.rehearse::<Bytes>("eth_call", &capped, at).await {
            // Want of gas can look like any refusal. An estimate, which is slower, tells them apart.
            Err(error) if self.gas_cap.is_some() && !error.is_transient() => {
                self.gas_limit(&request, at).await.map(drop)
            }
            outcome => outcome.map(drop),
        }
    }

    /// What a view returns to `from`, when it may burn no more than `gas`.
    pub(crate) async fn call_within(&self, gas: u64, from: Address, view: &Unsent) -> Result<Bytes> {
        let gas = Some(self.gas_cap.map_or(gas, |cap| cap.min(gas)));
        self.rehearse(
            "eth_call",
            &TransactionRequest { gas, ..view.request(Some(from)) },
            self.present().await?,
        )
        .await
    }

    /// `eth_call` or `eth_estimateGas`, at the moment's time if the provider will.
    pub(super) async fn rehearse<T: DeserializeOwned>(
        &self,
        method: &str,
        request: &TransactionRequest,
        at: Moment,
    ) -> Result<T> {
        if at.time > at.block_time {
            match self.request(method, at.overriding(request)).await {
                Err(error @ Error::Rpc { .. }) if !error.is_failed_execution() => {}
                outcome => return outcome,
            }
        }
        self.request(method, json!([request, U64::from(at.block)])).await
    }

    /// A view's answer at this moment, or none if the provider cannot be shown to have kept to its time.
    pub(crate) async fn view_at<C: SolCall>(
        &self,
        at: Moment,
        to: Address,
        call: &C,
    ) -> Result<Option<C::Return>> {
        let block_will_do = self.freshness.block_is_present(at.block_time, at.time);
        if at.time > at.block_time {
            let request = request_of(None, None, U256::ZERO, witness(to, &call.abi_encode()));
            let answer: Bytes = match self.request("eth_call", at.overriding(&request)).await {
                Err(Error::Rpc { .. } | Error::Reverted(_) | Error::BadAnswer { .. }) => Bytes::new(),
                outcome => outcome?,
            };
            if let Some((words, output)) = answer.split_at_checked(64) {
                let (time_seen, succeeded) = (U256::from_be_slice(&words[..32]), words[63] == 1);
                if time_seen == U256::from(at.time)
                    || (block_will_do && time_seen == U256::from(at.block_time))
                {
                    return match succeeded {
                        true => decode_output::<C>(to, output).map(Some),
                        false => Err(Error::Reverted(Revert::new(Bytes::copy_from_slice(output)))),
                    };
                }
            }
        }
        if block_will_do { self.call_at(at.block, to, call).await.map(Some) } else { Ok(None) }
    }
}

/// Creation code that calls a view and returns the block's time, the call's success and its output.
fn witness(to: Address, calldata: &[u8]) -> Bytes {
    let length = u16::try_from(calldata.len()).expect("a view's arguments are at most a path").to_be_bytes();
    let code = [
        // The calldata is the end of this code: codecopy(0, codesize - length, length)
        &hex!("61")[..],
        &length,
        &hex!("80 80 38 03 5f 39"),
        // mstore(32, staticcall(gas, to, 0, length, 0, 0))
        &hex!("5f 5f 82 5f 73"),
        to.as_slice(),
        &hex!("5a fa 6020 52"),
        // mstore(0, timestamp); returndatacopy(64, 0, returndatasize); return(0, 64 + returndatasize)
        &hex!("42 5f 52 3d 5f 6040 3e 3d 6040 01 5f f3"),
        calldata,
    ];
    code.concat().into()
}
