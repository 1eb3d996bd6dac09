//! One call: what is refused outright, what is changed on the way to the node, and what on the way back.

use alloy::primitives::{Bytes, keccak256};
use axum::http::StatusCode;
use serde_json::{Value, json};

use crate::behaviour::pick;
use crate::dealer::Hand;
use crate::provider::Provider;
use crate::rpc::{Answer, Call, Failure, GET_LOGS, SEND, number, quantity};
use crate::{Behaviour, Fault, behind, logs};

pub(crate) struct Answering<'a> {
    pub(crate) provider: &'a Provider,
    pub(crate) behaviour: &'a Behaviour,
    pub(crate) hand: &'a mut Hand,
}

impl Answering<'_> {
    pub(crate) async fn answer(mut self, mut call: Call) -> Answer {
        if call.method == SEND {
            return self.send(&call).await;
        }
        self.refuse(&call)?;
        if let ("eth_chainId", Some(chain_id)) = (call.method.as_str(), self.behaviour.chain_id) {
            return Ok(quantity(chain_id));
        }
        if call.method == GET_LOGS {
            logs::check_range(self.provider, self.behaviour, call.argument(0)).await?;
        }
        if has_overrides(&call) && self.hand.play(Fault::IgnoreOverrides) {
            call.params.truncate(2);
        }

        let head = self.old_head().await?;
        if let Some(head) = head
            && let Some(answer) = behind::confine(self.provider, &mut call, head).await?
        {
            return Ok(answer);
        }
        self.backdate_call(&mut call).await?;
        let mut result = self.provider.ask(&call.method, &call.params).await?;
        if head.is_some_and(|head| behind::is_beyond(&result, head)) {
            return Ok(Value::Null);
        }

        backdate(&mut result, self.behaviour.backdate_seconds);
        if let (GET_LOGS, Some(found)) = (call.method.as_str(), result.as_array_mut()) {
            logs::disturb(found, self.behaviour, self.hand)?;
        }
        match number(&result) {
            Some(nonce @ 1..) if self.hand.play(Fault::StaleNonce) => Ok(quantity(nonce - 1)),
            _ => Ok(result),
        }
    }

    /// Every node hands a transaction to the one sequencer, so lag does not touch it.
    async fn send(self, call: &Call) -> Answer {
        let raw = call.params.first().and_then(|raw| raw.as_str()?.parse::<Bytes>().ok());
        if let Some(raw) = raw
            && self.hand.play(Fault::SwallowTransaction)
        {
            return Ok(json!(keccak256(raw)));
        }
        let answer = self.provider.ask(SEND, &call.params).await;
        if self.behaviour.chances.contains_key(&Fault::Lag) {
            // The new block begins to spread now.
            self.provider.heads_now(self.behaviour).await?;
        }
        if !self.hand.play(Fault::SendThenTimeOut) {
            return answer;
        }
        // An order gets the form that is easiest to mistake for a refusal.
        Err(if self.hand.was_ordered(Fault::SendThenTimeOut) || !self.hand.variety.is_multiple_of(3) {
            Failure::new(-32002, "request timed out")
        } else {
            Failure::of_gateway(StatusCode::GATEWAY_TIMEOUT)
        })
    }

    fn refuse(&mut self, call: &Call) -> Result<(), Failure> {
        let (code, message) = if self.hand.play(Fault::PassingError) {
            let (internal, slow) = ((-32603, "internal error"), (-32002, "request timed out"));
            let typical = match call.method.as_str() {
                GET_LOGS => (-32602, "invalid block range params"),
                method if behind::reads_state(method) => (-32000, "header not found"),
                _ => internal,
            };
            let is_ordered = self.hand.was_ordered(Fault::PassingError);
            if is_ordered { typical } else { pick(self.hand.variety, [typical, typical, internal, slow]) }
        } else if self.hand.play(Fault::Indexing) {
            (-32000, "transaction indexing is in progress")
        } else if has_overrides(call) && self.hand.play(Fault::RefuseOverrides) {
            (-32602, "too many arguments, want at most 2")
        } else {
            return Ok(());
        };
        Err(Failure::new(code, message))
    }

    /// The head of the node that answers, unless that is the true one.
    async fn old_head(&mut self) -> Result<Option<u64>, Failure> {
        let stalled_at = self.behaviour.stalled_at;
        if !self.hand.holds(Fault::Lag) && stalled_at.is_none() {
            return Ok(None);
        }
        let (head, slowest) = self.provider.heads_now(self.behaviour).await?;
        let furthest = head.saturating_sub(self.behaviour.lag_blocks);
        let lagging = if self.hand.was_ordered(Fault::Lag) { furthest } else { furthest.max(slowest) };
        let reached = stalled_at.map_or(head, |block| block.min(head));
        Ok(Some(if lagging < reached && self.hand.play(Fault::Lag) { lagging } else { reached }))
    }

    /// Has a call see the time that its block is said to have.
    async fn backdate_call(&self, call: &mut Call) -> Result<(), Failure> {
        let seconds = self.behaviour.backdate_seconds;
        if seconds == 0 || call.method != "eth_call" {
            return Ok(());
        }
        let Some(block) = self.provider.header(call.argument(1)).await? else { return Ok(()) };
        let overrides = call.argument(3);
        if (overrides.is_null() || overrides.is_object()) && overrides["time"].is_null() {
            overrides["time"] = quantity(block.timestamp.saturating_sub(seconds));
        }
        Ok(())
    }
}

fn has_overrides(call: &Call) -> bool {
    call.params.iter().skip(2).any(|overrides| !overrides.is_null())
}

fn backdate(result: &mut Value, seconds: u64) {
    match result {
        _ if seconds == 0 => {}
        Value::Array(items) => items.iter_mut().for_each(|item| backdate(item, seconds)),
        Value::Object(fields) => {
            for (name, field) in fields {
                match (name.as_str(), number(field)) {
                    ("timestamp" | "blockTimestamp", Some(time)) => {
                        *field = quantity(time.saturating_sub(seconds))
                    }
                    _ => backdate(field, seconds),
                }
            }
        }
        _ => {}
    }
}
