//! Turns the paths that people type into the one form that the contracts accept.

use std::{fmt, ops::Deref, str::FromStr};

use alloy::primitives::{Address, Selector};
use roster_contracts::{calls, path};
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use crate::InputError;

/// A canonical path.
///
/// Parsing mends slashes, `.` segments and Unicode composition, and refuses `..`.
///
/// ```
/// use roster_client::Resource;
/// assert_eq!(r"docs\q3//plan.md".parse::<Resource>()?.as_str(), "/docs/q3/plan.md");
/// assert!("/docs/../payroll".parse::<Resource>().is_err());
/// # Ok::<(), roster_client::InputError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Resource(String);

impl Resource {
    /// Everything that a group shares.
    pub fn root() -> Self {
        Self(path::ROOT.to_owned())
    }

    /// Where the right to call a contract's function is granted; without a selector, all its functions.
    pub fn calls(target: Address, selector: Option<Selector>) -> Self {
        Self(
            selector.map_or_else(
                || calls::contract_path(target),
                |selector| calls::function_path(target, selector),
            ),
        )
    }

    /// Takes a path as the chain spells it. Other clients may have used a spelling that parsing would compose.
    pub fn exact(path: &str) -> Result<Self, InputError> {
        match path::check(path.as_bytes()) {
            Ok(()) => Ok(Self(path.to_owned())),
            Err(fault) => Err(InputError::about(path, format_args!("is not a valid path: {fault}"))),
        }
    }

    /// The path.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for Resource {
    type Err = InputError;

    fn from_str(typed: &str) -> Result<Self, InputError> {
        // An empty string is more often an unset variable than a wish for everything.
        if typed.is_empty() {
            return Err(InputError("the path is empty; write / for everything".to_owned()));
        }
        let segments: Vec<_> =
            typed.split(['/', '\\']).filter(|segment| !matches!(*segment, "" | ".")).collect();
        if segments.contains(&"..") {
            return Err(InputError::about(typed, "is not a valid path: it has a .. segment"));
        }
        Self::exact(&format!("/{}", segments.join("/").nfc()))
    }
}

impl TryFrom<String> for Resource {
    type Error = InputError;

    fn try_from(typed: String) -> Result<Self, InputError> {
        typed.parse()
    }
}

impl Deref for Resource {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Resource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
