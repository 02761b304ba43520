//! Calling the constructor that a record names.

mod adic;
mod arguments;
mod factors;
mod numbers;
mod series;
mod several;
mod text;

use arguments::Object;
pub use arguments::typed;

use super::codecs::Codecs;
use super::format::damaged;
use super::rings::Stored;
use crate::algebra::dynamic::Dynamic;
use crate::algebra::field::{Extension, Field};
use crate::algebra::pid::{Completion, LocalRing, Pid};
use crate::algebra::poly::PolyRing;
use crate::algebra::ring::{Integers, Rationals, Ring};
use crate::engine::recipe::{Constructor, Family, Item, Recipe};
use crate::error::{Error, Result, bail, brief, error};
use crate::text::{Readable, ReadableRing};
use std::any::TypeId;

/// The constructors of one family, over one type of ring.
#[derive(Clone, Copy)]
pub struct Workshop {
    family: Family,
    ring: TypeId,
    takes: fn(&Dynamic) -> bool,
    /// It gets the ring, and then the other arguments.
    build: fn(Constructor, &Dynamic, &[Item]) -> Result<Item>,
}

fn misfit(constructor: Constructor) -> Error {
    damaged(format_args!("{} has the wrong arguments", constructor.name()))
}

fn is_or_completes<R: Pid>(ring: &Dynamic) -> bool {
    ring.downcast::<R>().is_some() || ring.downcast::<Completion<R>>().is_some()
}

impl Codecs {
    /// Whether it is new.
    fn open<R: Ring>(
        &mut self,
        family: Family,
        takes: fn(&Dynamic) -> bool,
        build: fn(Constructor, &Dynamic, &[Item]) -> Result<Item>,
    ) -> bool {
        let ring = TypeId::of::<R>();
        let is_new =
            !self.workshops.iter().any(|known| (known.family, known.ring) == (family, ring));
        self.workshops.extend(is_new.then_some(Workshop { family, ring, takes, build }));
        is_new
    }

    /// Adds a type of ring, and the reader over it. That may go by way of Q.
    pub fn add_readable<R: Stored + Readable>(&mut self) {
        self.add::<R>();
        self.add::<Rationals>();
        self.open::<R>(
            Family::Reader,
            |ring| ring.downcast::<R>().is_some(),
            |constructor, ring, arguments| {
                text::read(constructor, &ReadableRing::new(typed::<R>(ring)?), arguments)
            },
        );
    }

    /// Adds a principal ideal domain, with its completions and residue fields.
    pub fn add_domain<R: Stored + Readable + Pid>(&mut self) {
        if self.open::<R>(Family::Domain, is_or_completes::<R>, adic::build::<R>) {
            self.add_readable::<R>();
            self.add_readable::<Completion<R>>();
            self.add_readable::<Extension<R::Base>>();
        }
    }

    /// Adds factoring in several variables over a field.
    pub fn add_field<K: Stored + Field>(&mut self) {
        self.open::<K>(Family::Field, |ring| ring.downcast::<K>().is_some(), several::factors::<K>);
    }

    /// Adds Q_p and its extensions, whose values are made from one another. Only a program that calls this compiles them.
    #[inline]
    pub fn add_padics(&mut self) {
        self.add_domain::<Integers>();
        self.add_domain::<LocalRing>();
        self.open::<Integers>(Family::Padic, is_or_completes::<Integers>, numbers::padic);
        self.open::<LocalRing>(Family::Local, is_or_completes::<LocalRing>, numbers::extension);
    }

    /// Adds what the Puiseux expansions of a curve are made from.
    #[inline]
    pub fn add_curves(&mut self) {
        type Base = PolyRing<Rationals>;
        self.add_domain::<Base>();
        self.open::<Base>(Family::Curve, is_or_completes::<Base>, numbers::curve);
    }

    fn workshop(&self, family: Family, ring: &Dynamic) -> Option<&Workshop> {
        self.workshops.iter().find(|shop| shop.family == family && (shop.takes)(ring))
    }

    /// Fails if the same types could not build the record again.
    pub fn admit(&self, recipe: &Recipe) -> Result<()> {
        match (Constructor::named(recipe.name), recipe.arguments.first()) {
            (Some((_, Family::Series | Family::Expression)) | None, _) => Ok(()),
            (Some((_, family)), Some(Item::Ring(ring)))
                if self.workshop(family, ring).is_none() =>
            {
                self.of(ring)?;
                bail!(
                    Domain,
                    "the value rests on the primes of {}, which its type does not show; save a completion or a factorization with it",
                    ring.name()
                )
            }
            _ => Ok(()),
        }
    }

    /// The value of a record.
    pub fn build(&self, name: &str, arguments: &[Item]) -> Result<Item> {
        let Some((constructor, family)) = Constructor::named(name) else {
            return Err(foreign(name));
        };
        match (family, arguments) {
            (Family::Series, _) => series::build(constructor, arguments),
            (Family::Expression, _) => text::expression(constructor, arguments),
            (_, [Item::Ring(ring), rest @ ..]) => match self.workshop(family, ring) {
                Some(shop) => (shop.build)(constructor, ring, rest),
                None => bail!(
                    RingMismatch,
                    "the saved value needs {name} over {}, which the type that was asked for does not have",
                    ring.name()
                ),
            },
            _ => Err(misfit(constructor)),
        }
    }
}

fn foreign(name: &str) -> Error {
    match name {
        super::format::TRACKED => {
            error!(
                Domain,
                "the file is a checkpoint, which only the command that wrote it can go on from"
            )
        }
        _ => error!(
            Domain,
            "the saved value was made by \"{}\", which is no constructor here; it comes from Python, or from a later release",
            brief(name)
        ),
    }
}
