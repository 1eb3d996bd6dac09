//! Times as people write them: `7d`, a date, or `never`. On chain they are seconds since 1970.

mod date;

use std::str::FromStr;

use jiff::Timestamp;
use roster_contracts::NEVER;

pub use self::date::DateOrder;
pub(crate) use self::date::is_absolute;
use crate::InputError;

const UNITS: [(u64, &[&str]); 6] = [
    (365 * 86_400, &["y", "year", "years"]),
    (7 * 86_400, &["w", "week", "weeks"]),
    (86_400, &["d", "day", "days"]),
    (3_600, &["h", "hour", "hours"]),
    (60, &["m", "min", "minute", "minutes"]),
    (1, &["s", "sec", "second", "seconds"]),
];

/// A time, or a distance from the present.
///
/// A date without a time of day is its beginning, and a time without a zone is in UTC.
///
/// ```
/// use roster_client::time::When;
/// assert_eq!("7d".parse::<When>()?.after(1_000), 605_800);
/// assert_eq!("2027-01-31".parse::<When>()?, When::At(1_801_353_600));
/// assert!("01/02/2027".parse::<When>().is_err());
/// # Ok::<(), roster_client::InputError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum When {
    /// No time at all.
    Never,
    /// This many seconds from the present.
    Span(u64),
    /// This many seconds since 1970.
    At(u64),
}

impl When {
    /// Reads a time. `order` settles dates such as 01/02/2027, which are refused without it.
    pub fn parse(typed: &str, order: Option<DateOrder>) -> Result<Self, InputError> {
        let lower = typed.trim().to_lowercase();
        if lower == "never" {
            return Ok(Self::Never);
        }
        match span(&lower) {
            Some(seconds) => Ok(Self::Span(seconds)),
            None => {
                date::parse(&lower, order).map(Self::At).map_err(|problem| InputError::about(typed, problem))
            }
        }
    }

    /// As an `expiresAt`: a span counts forward from `now`, and never is 0.
    pub fn after(self, now: u64) -> u64 {
        match self {
            Self::Never => NEVER,
            Self::Span(seconds) => now.saturating_add(seconds),
            Self::At(time) => time,
        }
    }

    /// As a bound on history: a span counts back from `now`, and never is no bound.
    pub fn before(self, now: u64) -> Option<u64> {
        match self {
            Self::Never => None,
            Self::Span(seconds) => Some(now.saturating_sub(seconds)),
            Self::At(time) => Some(time),
        }
    }
}

impl FromStr for When {
    type Err = InputError;

    fn from_str(typed: &str) -> Result<Self, InputError> {
        Self::parse(typed, None)
    }
}

/// The seconds in `90s`, `7 days` or `1d12h`.
fn span(mut text: &str) -> Option<u64> {
    let mut seconds = 0u64;
    loop {
        let (count, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit())?);
        let (unit, rest) = rest.split_at(rest.find(|c: char| c.is_ascii_digit()).unwrap_or(rest.len()));
        let (length, _) = UNITS.iter().find(|(_, names)| names.contains(&unit.trim()))?;
        seconds = seconds.checked_add(count.parse::<u64>().ok()?.checked_mul(*length)?)?;
        if rest.is_empty() {
            return Some(seconds);
        }
        text = rest;
    }
}

/// This machine's time.
pub fn clock() -> u64 {
    Timestamp::now().as_second().try_into().unwrap_or(0)
}

/// A time in RFC 3339, in UTC. One past the year 9999 is `unix:` and its seconds.
pub fn format(time: u64) -> String {
    let timestamp = i64::try_from(time).ok().and_then(|seconds| Timestamp::from_second(seconds).ok());
    timestamp.map_or_else(|| format!("unix:{time}"), |timestamp| timestamp.to_string())
}

/// An `expiresAt` as [`When`] reads it back: `never` or a time.
pub fn format_expiry(expires_at: u64) -> String {
    if expires_at == NEVER { "never".to_owned() } else { format(expires_at) }
}

/// A length of time, rounded down to a unit that keeps it short: `364 days`, `90 seconds`.
pub fn format_span(seconds: u64) -> String {
    let units = [(86_400, "days"), (3_600, "hours"), (60, "minutes")];
    match units.into_iter().find(|(length, _)| seconds >= 2 * length) {
        Some((length, name)) => format!("{} {name}", seconds / length),
        None if seconds == 1 => "1 second".to_owned(),
        None => format!("{seconds} seconds"),
    }
}
