//! The Rust library for Roster: deployment, groups, sessions and history.
