//! What the contracts' tests and the gas benchmark stand on. Anything unexpected panics.
//!
//! [`Net`] is a deployment on a node over HTTP: the embedded one, or the one at `ROSTER_RPC_URL`.
//! [`Sandbox`] is one on the node's in-process chain, for runs of many thousands of operations.

pub mod evm;
pub mod gas;
mod group;
mod net;
pub mod peers;
pub mod programs;
mod sandbox;

pub use group::Group;
pub use net::{Net, User, net};
pub use sandbox::Sandbox;
