//! End-to-end tests and the gas benchmark.
