//! The node's tests. `transcript` holds it to answers recorded on Nitro. The others cover the rules
//! that the transcript does not reach, with figures worked out from METERING.md.

mod activation;
mod browsers;
mod calls;
mod estimates;
mod history;
mod host_functions;
mod l1_fee;
mod lifetime;
mod limits;
mod long_chains;
mod metering;
mod persistence;
mod support;
mod transactions;
mod transcript;
mod versions;
