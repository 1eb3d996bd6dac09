//! From signed bytes to a receipt.
//!
//! The same bytes can take effect only once, so they are offered again and again. The work is signed anew only when
//! these bytes can never be mined: no node has them, or the chain shows that another transaction took their nonce.

use std::time::{Duration, Instant};

use alloy::primitives::{Address, B256, Bytes};
use serde::de::IgnoredAny;
use serde_json::json;
use tokio::sync::MutexGuard;

use super::{
    Client, Receipt,
    displaced::BLOCKS_BEFORE,
    rpc::Failure,
    trouble::{Trouble, mentions},
};
use crate::{Error, Result};

/// After this many offers in a row with no sign of a node, the outcome is left unknown.
const SILENT_OFFERS: u32 = 7;
const FIRST_OFFER_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_OFFER_PAUSE: Duration = Duration::from_secs(4);
const LONGEST_LOOK_PAUSE: Duration = Duration::from_millis(500);

pub(super) struct Signed {
    pub(super) from: Address,
    pub(super) nonce: u64,
    /// A block that was made before the signature.
    pub(super) after_block: u64,
    /// Whether a transaction of ours with a lower nonce was still under way.
    pub(super) follows_another: bool,
    pub(super) hash: B256,
    pub(super) raw: Bytes,
}

pub(super) enum Fate {
    Mined(Receipt),
    /// Another transaction took the nonce.
    Displaced(Error),
    /// No node has these bytes, and others may do better.
    Void(Error),
}

/// What a node made of the bytes.
enum Offer {
    Taken,
    /// By these bytes or by others: a provider that retries by itself refuses its own second copy.
    NonceUsed(Error),
    /// The transaction with the nonce before has not arrived.
    Early(Error),
    Unknown,
    /// It did not take them.
    Refused(Failure),
}

impl Client {
    pub(super) async fn deliver(&self, signed: &Signed, turn: MutexGuard<'_, ()>) -> Result<Fate> {
        let (started, mut turn) = (Instant::now(), Some(turn));
        let (mut may_be_out, mut silent_offers, mut pause) = (false, 0, FIRST_OFFER_PAUSE);
        let mut unsearched = signed.after_block.saturating_sub(BLOCKS_BEFORE);
        loop {
            let offer = self.offer(signed).await;
            let is_silent = match &offer {
                Offer::Refused(failure) => !matches!(failure.trouble, Trouble::Limited(_)),
                other => matches!(other, Offer::Unknown | Offer::Early(_)),
            };
            silent_offers = if is_silent { silent_offers + 1 } else { 0 };
            let is_last = silent_offers == SILENT_OFFERS || started.elapsed() + pause > self.patience;
            match offer {
                Offer::Early(error) if !may_be_out && !signed.follows_another => {
                    return Ok(Fate::Void(error));
                }
                Offer::Refused(Failure { trouble: Trouble::Limited(_) | Trouble::NotSent, .. })
                    if !may_be_out && !is_last =>
                {
                    tokio::time::sleep(pause).await;
                }
                Offer::Refused(Failure { error, .. }) if !may_be_out => {
                    // A provider that retries by itself may be refusing its own second copy.
                    return match self.look_for(signed.hash, Duration::ZERO).await {
                        Some(receipt) => Ok(Fate::Mined(receipt)),
                        None if says(&error, &["less than block base fee"]) => Ok(Fate::Void(error)),
                        None => Err(error),
                    };
                }
                offer => {
                    may_be_out = true;
                    match offer {
                        Offer::Taken => drop(turn.take()),
                        Offer::NonceUsed(error) => {
                            if let Some(receipt) = self.look_for(signed.hash, Duration::ZERO).await {
                                return Ok(Fate::Mined(receipt));
                            } else if self.is_displaced(signed, &mut unsearched).await.unwrap_or(false) {
                                return Ok(Fate::Displaced(error));
                            }
                        }
                        _ => {}
                    }
                    if let Some(receipt) = self.look_for(signed.hash, pause).await {
                        return Ok(Fate::Mined(receipt));
                    } else if is_last {
                        return Err(Error::Unconfirmed { hash: signed.hash });
                    }
                }
            }
            pause = (pause * 2).min(LONGEST_OFFER_PAUSE);
        }
    }

    async fn offer(&self, signed: &Signed) -> Offer {
        let Err(failure) =
            self.rpc.attempt::<IgnoredAny>("eth_sendRawTransaction", &json!([signed.raw])).await
        else {
            return Offer::Taken;
        };
        match failure.trouble {
            _ if says(&failure.error, &["already known", "known transaction", "already imported"]) => {
                Offer::Taken
            }
            _ if says(
                &failure.error,
                &["nonce too low", "nonce is too low", "nonce has already been used"],
            ) =>
            {
                Offer::NonceUsed(failure.error)
            }
            _ if says(&failure.error, &["nonce too high"]) => Offer::Early(failure.error),
            Trouble::Passing | Trouble::Slow | Trouble::Unclear => Offer::Unknown,
            Trouble::Limited(_) | Trouble::NotSent | Trouble::Lasting => Offer::Refused(failure),
        }
    }

    /// Asks for the receipt for a while. No failure here says anything about the transaction.
    async fn look_for(&self, hash: B256, patience: Duration) -> Option<Receipt> {
        let (started, mut pause) = (Instant::now(), Duration::from_millis(20));
        loop {
            let answer =
                self.request_once::<Option<Receipt>>("eth_getTransactionReceipt", json!([hash])).await;
            let receipt = answer.ok().flatten().filter(|receipt| receipt.hash == hash);
            if receipt.is_some() || started.elapsed() >= patience {
                return receipt;
            }
            tokio::time::sleep(pause).await;
            pause = (pause * 2).max(patience / 8).min(LONGEST_LOOK_PAUSE);
        }
    }
}

fn says(error: &Error, phrases: &[&str]) -> bool {
    matches!(error, Error::Rpc { message, .. } if mentions(message, phrases))
}
