//! The Stylus contract that creates and lists Roster groups.
