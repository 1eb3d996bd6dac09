//! Rate limits: on requests by network address, and on relayed approvals by signer.

use std::{
    hash::Hash,
    net::{IpAddr, Ipv6Addr},
    num::NonZeroU32,
    sync::Arc,
    time::Duration,
};

use alloy::primitives::Address;
use governor::{DefaultKeyedRateLimiter, Quota, RateLimiter, clock::Clock};

use crate::{
    Limits,
    error::{Code, Problem, Result},
};

pub(crate) struct Rates {
    requests: DefaultKeyedRateLimiter<IpAddr>,
    approvals: DefaultKeyedRateLimiter<Address>,
}

impl Rates {
    pub(crate) fn new(limits: &Limits) -> Self {
        Self {
            requests: RateLimiter::keyed(Quota::per_minute(limits.requests_per_minute)),
            approvals: RateLimiter::keyed(Quota::per_hour(limits.approvals_per_hour)),
        }
    }

    pub(crate) fn count_requests(&self, caller: IpAddr, count: usize) -> Result<()> {
        let Some(count) = NonZeroU32::new(count as u32) else { return Ok(()) };
        take(&self.requests, &caller, count, "Too many requests have come from your address.")
    }

    pub(crate) fn count_approval(&self, signer: Address) -> Result<()> {
        take(&self.approvals, &signer, NonZeroU32::MIN, "This account has approved too many requests here.")
    }

    /// Forgets those whose allowance is whole again.
    pub(crate) async fn keep_tidy(self: Arc<Self>) {
        loop {
            tokio::time::sleep(Duration::from_secs(60)).await;
            self.requests.retain_recent();
            self.approvals.retain_recent();
        }
    }
}

fn take<K: Clone + Eq + Hash>(
    limiter: &DefaultKeyedRateLimiter<K>,
    key: &K,
    count: NonZeroU32,
    reason: &str,
) -> Result<()> {
    let seconds = match limiter.check_key_n(key, count) {
        Ok(Ok(())) => return Ok(()),
        Ok(Err(refused)) => refused.wait_time_from(limiter.clock().now()).as_secs() as u32 + 1,
        Err(_more_than_the_whole_allowance) => 60,
    };
    let message = format!("{reason} Try again in {seconds} s.");
    Err(Problem { retry_after: Some(seconds), ..Code::RateLimited.because(message) })
}

/// The address that limits count by. One IPv6 subscriber has a whole /64.
pub(crate) fn subscriber(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
        address => address,
    }
}
