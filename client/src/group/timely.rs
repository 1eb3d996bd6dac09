//! Sessions and sign-ins must end soon. A provider that rehearses at an old block's time finds a good one too long,
//! so such a refusal is believed only if it also holds at the present time.

use alloy::primitives::{Address, Bytes, U256};
use roster_contracts::{
    MAX_SESSION_SECONDS,
    interface::IRosterErrors::{SessionTooLong, SignInTooLong},
};

use super::Group;
use crate::{Change, Error, Receipt, Result, Unsent};

impl Group {
    /// Whether a session or a sign-in was found too long only because the call ran at a time that is past.
    pub async fn is_refused_for_the_past(&self, error: &Error) -> Result<bool> {
        let (expires_at, longest) = if let Some(refusal) = error.refusal::<SessionTooLong>() {
            (refusal.expiresAt, MAX_SESSION_SECONDS)
        } else if let Some(refusal) = error.refusal::<SignInTooLong>() {
            (refusal.expiresAt, self.sign_in_limit().await?.into())
        } else {
            return Ok(false);
        };
        Ok(expires_at <= self.client().now().await?.saturating_add(longest))
    }

    /// Sends the transaction, after an empty one if that is what it takes to bring the chain to the present.
    pub(crate) async fn send_timely(&self, transaction: &Unsent) -> Result<Receipt> {
        let client = self.client();
        match client.send_unsent(transaction).await {
            Err(error) if self.is_refused_for_the_past(&error).await? => {
                match client.transfer(client.address()?, U256::ZERO).await {
                    // The caller would take that hash for the one of its own transaction.
                    Ok(_) | Err(Error::Unconfirmed { .. }) => client.send_unsent(transaction).await,
                    Err(error) => Err(error),
                }
            }
            outcome => outcome,
        }
    }

    /// Has the group judge calls from `from`, which `wrap` makes into one.
    pub(crate) async fn rehearse_calls(
        &self,
        from: Address,
        calls: Vec<Bytes>,
        wrap: impl Fn(Vec<Bytes>) -> Bytes,
    ) -> Result<()> {
        let (client, at) = (self.client(), self.client().present().await?);
        match client.rehearse_at(at, from, &Unsent::new(self.address, wrap(calls.clone()))).await {
            Err(error) if self.is_refused_for_the_past(&error).await? => {
                // At the block's own time, with each sign-in as long from then as it is from now.
                let calls = calls.into_iter().map(|call| backdated(call, at.time - at.block_time)).collect();
                client.rehearse_at(at.when_made(), from, &Unsent::new(self.address, wrap(calls))).await
            }
            outcome => outcome,
        }
    }
}

fn backdated(call: Bytes, seconds: u64) -> Bytes {
    match Change::decode(&call) {
        Ok(Change::SignIn { key, path, rights, expires_at }) => {
            Change::SignIn { key, path, rights, expires_at: expires_at.saturating_sub(seconds) }.calldata()
        }
        _ => call,
    }
}
