//! `roster serve` as its users meet it: the real binary, over HTTP, with the compiled contracts on a node.

mod access;
mod bucket;
mod crashes;
mod files;
mod groups;
mod guards;
mod limits;
mod sample;
mod startup;
mod support;
