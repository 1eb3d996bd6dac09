//! An embedded Arbitrum Stylus node for development and tests.
