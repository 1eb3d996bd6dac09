//! Dates in the spellings that spreadsheets and people use. One that could be read two ways is refused.

use std::str::FromStr;

use jiff::{
    Timestamp,
    civil::{Date, Time},
};

use crate::InputError;

const NOT_A_TIME: &str = "is not a time; write a span such as 7d, a date such as 2027-01-31, or never";
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// How to read a date such as 01/02/2027.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    /// 1 February, written `dmy`.
    DayFirst,
    /// 2 January, written `mdy`.
    MonthFirst,
}

impl FromStr for DateOrder {
    type Err = InputError;

    fn from_str(typed: &str) -> Result<Self, InputError> {
        match typed {
            "dmy" => Ok(Self::DayFirst),
            "mdy" => Ok(Self::MonthFirst),
            _ => Err(InputError::about(typed, "is not a date order; write dmy or mdy")),
        }
    }
}

/// Seconds since 1970 for lower-case `text`, or the end of a sentence that says what is wrong with it.
pub(super) fn parse(text: &str, order: Option<DateOrder>) -> Result<u64, &'static str> {
    if let Ok(number) = text.parse::<u64>()
        && text.len() != "20270131".len()
    {
        return match number {
            10_000..100_000 => Err("looks like a spreadsheet's day number; format the column as a date"),
            1_000_000_000..10_000_000_000 => Ok(number),
            1_000_000_000_000..10_000_000_000_000 => {
                Err("looks like milliseconds; write seconds since 1970, or a date")
            }
            _ => Err(NOT_A_TIME),
        };
    }
    if let Some(seconds) = text.strip_prefix("unix:") {
        return seconds.parse().ok().filter(|&seconds| seconds > 0).ok_or(NOT_A_TIME);
    }
    let seconds = match text.parse::<Timestamp>() {
        Ok(timestamp) => timestamp.as_second(),
        Err(_) => {
            let (date, time) = split_time(text).ok_or(NOT_A_TIME)?;
            let since_1970 =
                day(date, order)?.to_datetime(time).duration_since(Date::constant(1970, 1, 1).into());
            since_1970.as_secs()
        }
    };
    // Zero would mean never.
    u64::try_from(seconds).ok().filter(|&seconds| seconds > 0).ok_or("is not after the beginning of 1970")
}

/// Whether a time that was read is the same instant in every zone: it names its own, or counts seconds since 1970.
pub(crate) fn is_absolute(typed: &str) -> bool {
    let text = typed.trim().to_lowercase();
    let is_seconds = text.starts_with("unix:") || (text.len() == 10 && text.parse::<u64>().is_ok());
    is_seconds || text.ends_with("utc") || text.parse::<Timestamp>().is_ok()
}

/// Takes `14:30`, `14:30:05` or `2:30 pm` off the end.
fn split_time(text: &str) -> Option<(&str, Time)> {
    let Some(colon) = text.find(':') else { return Some((text, Time::midnight())) };
    let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let time = text[date.len()..].trim_end_matches("utc").replace(char::is_whitespace, "").to_uppercase();
    let formats = ["%I:%M:%S%p", "%I:%M%p", "%H:%M:%S%.f", "%H:%M"];
    let time = formats.iter().find_map(|format| Time::strptime(format, &time).ok())?;
    Some((date.strip_suffix('t').unwrap_or(date), time))
}

fn day(text: &str, order: Option<DateOrder>) -> Result<Date, &'static str> {
    const TWO_WAYS: &str =
        "could be read two ways; write it like 2027-01-31, or give the date order (dmy or mdy)";
    let parts: Vec<_> = text
        .split(|c: char| c.is_whitespace() || "-/.,년월일年月日".contains(c))
        .filter(|part| !part.is_empty())
        .collect();
    let date = match parts[..] {
        [compact] if compact.len() == 8 && compact.is_ascii() => {
            build(&compact[..4], &compact[4..6], &compact[6..])
        }
        [year, month, day] if year.len() == 4 && year.parse::<u16>().is_ok() => build(year, month, day),
        [month, day, year] if month_named(month).is_some() => build(year, month, day),
        [day, month, year] if month_named(month).is_some() => build(year, month, day),
        [first, second, year] => match (order, build(year, second, first), build(year, first, second)) {
            (Some(DateOrder::DayFirst), date, _) | (Some(DateOrder::MonthFirst), _, date) => date,
            (None, None, None) => None,
            // 27/01/31 could also begin with its year.
            (None, ..) if year.len() == 2 => return Err(TWO_WAYS),
            (None, Some(one), Some(other)) if one != other => return Err(TWO_WAYS),
            (None, one, other) => one.or(other),
        },
        _ => return Err(NOT_A_TIME),
    };
    date.ok_or("is not a day in the calendar; write it like 2027-01-31")
}

fn build(year: &str, month: &str, day: &str) -> Option<Date> {
    let century = match year.len() {
        2 => 2000,
        4 => 0,
        _ => return None,
    };
    let month = month_named(month).or_else(|| month.parse().ok())?;
    let day = ["st", "nd", "rd", "th"].iter().find_map(|ending| day.strip_suffix(ending)).unwrap_or(day);
    Date::new(century + year.parse::<i16>().ok()?, month, day.parse().ok()?).ok()
}

fn month_named(word: &str) -> Option<i8> {
    (1..).zip(MONTHS).find(|(_, name)| word.len() >= 3 && name.starts_with(word)).map(|(number, _)| number)
}
