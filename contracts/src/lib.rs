//! The interface and vocabulary that Roster's contracts and clients share.
