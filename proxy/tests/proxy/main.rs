//! The proxy in front of a real node.

mod chance;
mod control;
mod faults;
mod lag;
mod support;
