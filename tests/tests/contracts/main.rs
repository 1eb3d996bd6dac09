//! The compiled contracts, on a node.
//!
//! `rules` goes operation by operation and suits any dev node. `model` and `fuzz` run in process.

mod artifacts;
mod fuzz;
mod gas;
mod guard;
mod model;
mod program_expiry;
mod reference;
mod rules;
