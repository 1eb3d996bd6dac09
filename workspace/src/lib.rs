//! The file server and relayer behind Roster's web pages.
