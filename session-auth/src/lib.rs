//! The Stylus contract that checks approvals signed on a phone.
