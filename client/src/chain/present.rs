//! Asking at the present time.
//!
//! A call runs at the last block's time, which on a quiet chain is long ago. A block override moves that time, but a
//! provider may refuse it or, worse, ignore it. So a call whose answer matters runs inside a few bytes of creation
//! code that also return the time which they saw.

use alloy::{
    hex,
    primitives::{Address, Bytes, U64, U256},
    sol_types::SolCall,
};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value, json};

use super::{Client, Header, decode_output, without_nulls};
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
        let request = json!({ "from": from, "to": to, "data": Bytes::from(call.abi_encode()) });
        decode_output::<C>(to, &self.rehearse::<Bytes>("eth_call", request, self.present().await?).await?)
    }

    /// `eth_call` or `eth_estimateGas`, at the moment's time if the provider will.
    pub(super) async fn rehearse<T: DeserializeOwned>(
        &self,
        method: &str,
        request: Value,
        at: Moment,
    ) -> Result<T> {
        let request = without_nulls(request);
        if at.time > at.block_time {
            match self.request(method, json!([request, "latest", {}, { "time": U64::from(at.time) }])).await {
                Err(Error::Rpc { .. }) => {}
                outcome => return outcome,
            }
        }
        self.request(method, json!([request, "latest"])).await
    }

    /// A view's answer at exactly this moment, or none if the provider cannot be shown to have kept to its time.
    pub(crate) async fn view_at<C: SolCall>(
        &self,
        at: Moment,
        to: Address,
        call: &C,
    ) -> Result<Option<C::Return>> {
        if at.time == at.block_time {
            return self.call_at(at.block, to, call).await.map(Some);
        }
        let request = json!({ "data": witness(to, &call.abi_encode()) });
        let params = json!([request, U64::from(at.block), {}, { "time": U64::from(at.time) }]);
        let answer: Bytes = match self.request("eth_call", params).await {
            Err(Error::Rpc { .. } | Error::Reverted(_) | Error::BadAnswer { .. }) => return Ok(None),
            outcome => outcome?,
        };
        let Some((words, output)) = answer.split_at_checked(64) else { return Ok(None) };
        let (time_seen, succeeded) = (U256::from_be_slice(&words[..32]), words[63] == 1);
        if time_seen != U256::from(at.time) {
            Ok(None)
        } else if succeeded {
            decode_output::<C>(to, output).map(Some)
        } else {
            Err(Error::Reverted(Revert::new(Bytes::copy_from_slice(output))))
        }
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
