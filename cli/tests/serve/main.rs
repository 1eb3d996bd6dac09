//! `roster serve` as its users meet it: the real binary, over HTTP, with the compiled contracts on a node.

mod access;
mod batches;
mod bucket;
mod conflicts;
mod crashes;
mod downloads;
mod files;
mod groups;
mod guards;
mod joining;
mod limits;
mod moves;
mod names;
mod network;
mod sample;
mod sign_ins;
mod startup;
mod support;
mod version_1;
