//! A proxy that makes one good node behave as a hosted provider does: it lags, limits, drops,
//! repeats and fails, as a seed decides or as a test scripts it.
//!
//! ```
//! use roster_proxy::{Behaviour, Fault, Proxy};
//! # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let node = roster_devnode::Node::start(Default::default()).await?;
//!
//! for seed in roster_proxy::seeds(3) {
//!     let proxy = Proxy::start(&node.url(), Behaviour::hosted(seed))?;
//!     proxy.next(Fault::Lag, "eth_getLogs", 1);
//!     // Run a client against `proxy.url()`, then:
//!     assert!(proxy.counts().calls < 100);
//! }
//! # Ok(()) }
//! ```
//!
//! The `dealer` picks each call's faults, the `gateway` shows those of HTTP and `answer` the rest.
//! `control` offers the methods of [`Proxy`] over HTTP, for tests in other languages.

mod answer;
mod behaviour;
mod behind;
mod control;
mod dealer;
mod fault;
mod gateway;
mod heads;
mod logs;
mod provider;
mod proxy;
mod rpc;
mod wording;

use std::ops::Range;

pub use behaviour::Behaviour;
pub use dealer::Counts;
pub use fault::Fault;
pub use proxy::Proxy;
pub use wording::Wording;

/// The seeds for a test to try: `0..usual`, unless `ROSTER_PROXY_SEEDS` is a count or a range such as `17..18`.
///
/// # Panics
///
/// If the variable is neither, or names no seed.
pub fn seeds(usual: u64) -> Range<u64> {
    let Ok(text) = std::env::var("ROSTER_PROXY_SEEDS") else { return 0..usual };
    let (first, end) = text.split_once("..").unwrap_or(("0", &text));
    match (first.parse(), end.parse()) {
        (Ok(first), Ok(end)) if first < end => first..end,
        _ => panic!("ROSTER_PROXY_SEEDS must be a count such as 50 or a range such as 17..18, not {text:?}"),
    }
}
