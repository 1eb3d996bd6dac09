//! The Stylus contract that holds a group's members, rights and work.
