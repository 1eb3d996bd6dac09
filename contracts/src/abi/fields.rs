//! Reduces typed values and tuples of them to the layouts that the encoder knows.

use alloy_primitives::{Address, B256, FixedBytes};
use alloy_sol_types::sol_data;

use super::{Calls, Count, Encoded, Mask, Str, Typed, Wei, encode::Value};

/// A value that can be a field.
pub trait Encode: Typed {
    /// Its layout.
    fn value(&self) -> Value<'_>;
}

macro_rules! encode_as {
    ($($rust:ty: $it:ident => $value:expr,)*) => {
        $(impl Encode for $rust {
            fn value(&self) -> Value<'_> {
                let $it = self;
                $value
            }
        })*
    };
}

encode_as! {
    bool: it => Value::Number(u64::from(*it)),
    u8: it => Value::Number(u64::from(*it)),
    u32: it => Value::Number(u64::from(*it)),
    u64: it => Value::Number(*it),
    Count: it => Value::Number(it.0),
    Mask: it => Value::Number(it.0),
    Wei: it => Value::Right(it.0.as_slice()),
    Address: it => Value::Right(it.as_slice()),
    FixedBytes<1>: it => Value::Left(it.as_slice()),
    FixedBytes<4>: it => Value::Left(it.as_slice()),
    B256: it => Value::Left(it.as_slice()),
    &[u8]: it => Value::Bytes(it),
    Str<'_>: it => Value::Bytes(it.0),
    Calls<'_>: it => Value::Words(it.encoded),
}

impl<S> Encode for Encoded<S> {
    fn value(&self) -> Value<'_> {
        Value::Words(&self.0)
    }
}

/// A tuple of fields. A lone value is a tuple of one.
pub trait Fields {
    /// The tuple of their Solidity types.
    type Tuple;

    /// Their layouts.
    fn values(&self) -> impl AsRef<[Value<'_>]>;
}

impl<T: Encode> Fields for T {
    type Tuple = (T::Sol,);

    fn values(&self) -> impl AsRef<[Value<'_>]> {
        [self.value()]
    }
}

macro_rules! fields {
    ($(($($field:ident $index:tt)*))*) => {
        $(impl<$($field: Encode),*> Fields for ($($field,)*) {
            type Tuple = ($($field::Sol,)*);

            fn values(&self) -> impl AsRef<[Value<'_>]> {
                [$(self.$index.value()),*]
            }
        })*
    };
}

fields! {
    ()
    (A 0 B 1)
    (A 0 B 1 C 2)
    (A 0 B 1 C 2 D 3)
    (A 0 B 1 C 2 D 3 E 4)
    (A 0 B 1 C 2 D 3 E 4 F 5)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10)
}

/// An event's indexed fields.
pub trait Topics: Fields {
    /// The Solidity types of all its topics, the signature first.
    type List;
    /// How many topics that is.
    const COUNT: usize;
}

type Signature = sol_data::FixedBytes<32>;

impl Topics for () {
    type List = (Signature,);
    const COUNT: usize = 1;
}

impl<A: Encode> Topics for A {
    type List = (Signature, A::Sol);
    const COUNT: usize = 2;
}

impl<A: Encode, B: Encode> Topics for (A, B) {
    type List = (Signature, A::Sol, B::Sol);
    const COUNT: usize = 3;
}

impl<A: Encode, B: Encode, C: Encode> Topics for (A, B, C) {
    type List = (Signature, A::Sol, B::Sol, C::Sol);
    const COUNT: usize = 4;
}
