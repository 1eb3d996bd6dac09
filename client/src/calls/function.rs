//! Functions as people type them, turned into the one spelling that a selector is the hash of.

use std::{fmt, iter::Peekable, str::FromStr, vec::IntoIter};

use alloy::{
    dyn_abi::DynSolType,
    primitives::{Selector, keccak256},
};
use serde::Serialize;

use crate::InputError;

const MAX_BYTES: usize = 4_096;
const MAX_NESTING: usize = 16;
/// What may stand between a parameter's type and its name.
const QUALIFIERS: [&str; 3] = ["memory", "calldata", "payable"];
/// What may begin the rest of a declaration, which is no part of a selector.
const MODIFIERS: [&str; 9] =
    ["external", "public", "view", "pure", "payable", "virtual", "override", "restricted", "returns"];

/// A function of a contract.
///
/// Parsing takes a declaration as it stands in Solidity, or a selector in hex. It refuses whatever could stand for
/// more than one selector, such as the name of a struct.
///
/// ```
/// let mint: roster_client::calls::Function = "function mint(address to, uint amount) external".parse()?;
/// assert_eq!(mint.to_string(), "mint(address,uint256)");
/// assert_eq!(mint.selector.to_string(), "0x40c10f19");
/// # Ok::<(), roster_client::InputError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Function {
    /// The four bytes by which it is called.
    pub selector: Selector,
    /// Its canonical signature, unless only the selector is known.
    pub signature: Option<String>,
}

impl Function {
    /// Whether EVM code seems to have this function. A proxy's code has none of its functions.
    pub fn appears_in(&self, code: &[u8]) -> bool {
        // A compiler pushes a selector without its leading zeros.
        let pushed = &self.selector[self.selector.iter().take_while(|&&byte| byte == 0).count()..];
        pushed.is_empty() || code.windows(pushed.len()).any(|window| window == pushed)
    }
}

impl From<Selector> for Function {
    fn from(selector: Selector) -> Self {
        Self { selector, signature: None }
    }
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.signature {
            Some(signature) => signature.fmt(f),
            None => self.selector.fmt(f),
        }
    }
}

impl FromStr for Function {
    type Err = InputError;

    fn from_str(typed: &str) -> Result<Self, InputError> {
        let typed = typed.trim();
        if typed.starts_with("0x") {
            let problem = "is not a selector, which is 0x and 8 hex digits";
            return typed.parse::<Selector>().map(Self::from).map_err(|_| InputError::about(typed, problem));
        }
        let signature = canonical(typed).map_err(|problem| {
            InputError::about(
                typed,
                format_args!("is not a function such as 'mint(address,uint256)': {problem}"),
            )
        })?;
        Ok(Self { selector: Selector::from_slice(&keccak256(&signature)[..4]), signature: Some(signature) })
    }
}

type Tokens<'a> = Peekable<IntoIter<&'a str>>;

fn canonical(typed: &str) -> Result<String, String> {
    if typed.len() > MAX_BYTES {
        return Err(format!("it is longer than {MAX_BYTES} bytes"));
    }
    let tokens = &mut tokenize(typed)?.into_iter().peekable();
    tokens.next_if_eq(&"function");
    let name = tokens.next().filter(|name| is_name(name)).ok_or("it does not begin with a name")?;
    if ["constructor", "fallback", "receive"].contains(&name) {
        return Err(format!("{name} has no selector"));
    }
    tokens.next_if_eq(&"(").ok_or("its parameters' types must follow in brackets, which are () for none")?;
    let parameters = list(tokens, 0)?;

    let rest: Vec<_> = tokens.collect();
    let rest = rest.strip_suffix(&[";"]).unwrap_or(&rest);
    let mut depth = 0;
    let lists_more = rest.iter().any(|&token| {
        depth += i32::from(token == "(") - i32::from(token == ")");
        [";", "function"].contains(&token) || (token == "," && depth == 0)
    });
    if lists_more || rest.first().is_some_and(|word| !MODIFIERS.contains(word)) {
        return Err(
            "something follows its parameters; give each function as an argument of its own".to_owned()
        );
    }
    Ok(format!("{name}{parameters}"))
}

fn tokenize(typed: &str) -> Result<Vec<&str>, String> {
    let (mut tokens, mut rest) = (Vec::new(), typed);
    while let Some(first) = rest.chars().next() {
        let length = match rest.find(|c: char| !c.is_ascii_alphanumeric() && !"_$.".contains(c)) {
            Some(0) if "()[],;".contains(first) => 1,
            Some(0) => return Err(format!("it holds {first:?}")),
            word => word.unwrap_or(rest.len()),
        };
        tokens.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

/// The parameters after an opening bracket, up to the closing one.
fn list(tokens: &mut Tokens, nesting: usize) -> Result<String, String> {
    if nesting > MAX_NESTING {
        return Err("its tuples are nested too deeply".to_owned());
    }
    let mut types = Vec::new();
    while tokens.next_if_eq(&")").is_none() {
        if !types.is_empty() && tokens.next_if_eq(&",").is_none() {
            return Err("a comma or a closing bracket is missing".to_owned());
        }
        types.push(parameter(tokens, nesting)?);
    }
    Ok(format!("({})", types.join(",")))
}

fn parameter(tokens: &mut Tokens, nesting: usize) -> Result<String, String> {
    tokens.next_if_eq(&"tuple");
    let mut spelled = match tokens.next() {
        Some("(") => list(tokens, nesting + 1)?,
        Some("," | ")") | None => return Err("a type is missing".to_owned()),
        Some(word) => elementary(word).ok_or(format!(
            "{word} is no type of the ABI. Write address for a contract, uint8 for an enum, and a struct's \
             types in brackets"
        ))?,
    };
    tokens.next_if_eq(&"payable");
    while tokens.next_if_eq(&"[").is_some() {
        let is_length =
            |word: &&str| word.bytes().all(|byte| byte.is_ascii_digit()) && !word.starts_with('0');
        spelled += &format!("[{}]", tokens.next_if(is_length).unwrap_or_default());
        tokens.next_if_eq(&"]").ok_or("an array's length must be a plain number")?;
    }
    tokens.next_if(|word| QUALIFIERS.contains(word));
    // A type in the place of a name is a forgotten comma, and would give another selector.
    tokens.next_if(|word| is_name(word) && elementary(word).is_none());
    Ok(spelled)
}

fn elementary(word: &str) -> Option<String> {
    let word = match word {
        "uint" => "uint256",
        "int" => "int256",
        other => other,
    };
    // The parser is lenient: it takes `Library.Struct` for an enum, and `uint08` for `uint8`.
    DynSolType::parse(word).ok().filter(|parsed| parsed.sol_type_name() == word).map(|_| word.to_owned())
}

fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_alphabetic() || "_$".contains(c)) && !word.contains('.')
}
