//! A ring of the caller's.

use super::Stored;
use crate::error::Result;
use crate::save::wire::{Reader, Writer};
use crate::text::Readable;

/// How a ring of your own is [saved](crate::save).
///
/// ```
/// use seriatim::save::{self, Codec};
/// use seriatim::{BigInt, Error, ErrorKind, Ring, Series, text::Readable};
///
/// #[derive(Clone, Debug, PartialEq)]
/// struct Bits;
/// # impl Ring for Bits {
/// #     type Element = bool;
/// #     fn integer(&self, n: &BigInt) -> bool { n.bit(0) }
/// #     fn is_zero(&self, a: &bool) -> bool { !a }
/// #     fn add(&self, a: &bool, b: &bool) -> bool { a ^ b }
/// #     fn neg(&self, a: &bool) -> bool { *a }
/// #     fn mul(&self, a: &bool, b: &bool) -> bool { a & b }
/// #     fn divide(&self, a: &bool, b: &bool) -> Option<bool> { b.then_some(*a) }
/// #     fn characteristic(&self) -> BigInt { 2.into() }
/// # }
/// impl Readable for Bits {}
///
/// impl Codec for Bits {
///     const NAME: &'static str = "bits";
///
///     fn encode_ring(&self) -> Vec<u8> {
///         Vec::new()
///     }
///     fn decode_ring(_: &[u8]) -> Result<Bits, Error> {
///         Ok(Bits)
///     }
///     fn encode(&self, a: &bool) -> Vec<u8> {
///         vec![u8::from(*a)]
///     }
///     fn decode(&self, bytes: &[u8]) -> Result<bool, Error> {
///         match bytes {
///             [bit @ (0 | 1)] => Ok(*bit == 1),
///             _ => Err(Error::new(ErrorKind::Syntax, "that is no bit")),
///         }
///     }
/// }
///
/// let catalan = Series::recursive(Bits, |c| 1 + (c * c).shift(1));
/// let copy: Series<Bits> = save::from_bytes(&save::to_bytes(&catalan)?)?;
/// assert_eq!(copy.coefficients(4)?, [true, true, false, true]);
/// # Ok::<(), Error>(())
/// ```
pub trait Codec: Readable {
    /// What a file calls this type of ring. It must never change, and no other type may have it.
    const NAME: &'static str;

    /// What tells this ring from others of its type, such as a modulus.
    fn encode_ring(&self) -> Vec<u8>;

    /// The ring that [`Codec::encode_ring`] wrote.
    ///
    /// # Errors
    /// If the bytes are those of no ring.
    fn decode_ring(bytes: &[u8]) -> Result<Self>;

    /// An element as bytes. They are taken for the whole of it, so it must not be lazy.
    fn encode(&self, a: &Self::Element) -> Vec<u8>;

    /// The element that [`Codec::encode`] wrote. It passes through [`canonical`](crate::Ring::canonical).
    ///
    /// # Errors
    /// If the bytes are those of no element.
    fn decode(&self, bytes: &[u8]) -> Result<Self::Element>;
}

impl<R: Codec> Stored for R {
    fn write_ring(&self, out: &mut Writer) {
        out.text("own");
        out.text(R::NAME);
        out.bytes(&self.encode_ring());
    }
    fn read_ring(input: &mut Reader) -> Result<Option<R>> {
        (input.takes("own") && input.takes(R::NAME))
            .then(|| R::decode_ring(input.bytes()?))
            .transpose()
    }
    fn write_element(&self, a: &R::Element, out: &mut Writer) {
        out.bytes(&self.encode(a));
    }
    fn read_element(&self, input: &mut Reader) -> Result<R::Element> {
        self.canonical(self.decode(input.bytes()?)?)
    }
}
