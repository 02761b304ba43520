//! The types of ring that a file may hold, behind pointers that hide them.

use super::build::Workshop;
use super::format::{Bytes, damaged};
use super::rings::{Over, Stored, read_terms, write_terms};
use super::wire::{Reader, Writer};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Ring;
use crate::engine::series::DynSeries;
use crate::error::{Result, brief, error};
use std::any::TypeId;
use std::marker::PhantomData;
use std::sync::Arc;

/// The methods of [`Stored`], for a ring of one type.
pub trait Erased: Send + Sync {
    fn owns(&self, ring: &Dynamic) -> bool;
    fn is_lazy(&self) -> bool;
    fn write_ring(&self, ring: &Dynamic, out: &mut Writer);
    fn read_ring(&self, input: &mut Reader) -> Result<Option<Dynamic>>;
    fn write_element(&self, ring: &Dynamic, a: &Scalar, out: &mut Writer);
    fn read_element(&self, ring: &Dynamic, input: &mut Reader) -> Result<Scalar>;
    fn write_terms(&self, f: &DynSeries, out: &mut Writer);
    fn read_terms(&self, f: &DynSeries, input: &mut Reader) -> Result<()>;
    fn write_memo(&self, ring: &Dynamic, a: &Scalar, out: &mut Writer);
    fn read_memo(&self, ring: &Dynamic, a: Option<&Scalar>, input: &mut Reader) -> Result<()>;
    fn survey(&self, a: &Scalar) -> Survey;
}

/// What matters of a lazy element to the memos.
#[derive(Default)]
pub struct Survey {
    /// Whether it takes little to compute it again.
    pub is_cheap: bool,
    /// The series that it is computed as.
    pub series: Option<DynSeries>,
}

pub(super) struct Typed<R>(pub PhantomData<fn() -> R>);

impl<R: Stored> Typed<R> {
    fn ring(ring: &Dynamic) -> &R {
        ring.downcast().expect("a codec is chosen by the type of the ring")
    }
}

impl<R: Stored> Erased for Typed<R> {
    fn owns(&self, ring: &Dynamic) -> bool {
        ring.downcast::<R>().is_some()
    }
    fn is_lazy(&self) -> bool {
        R::IS_LAZY
    }
    fn write_ring(&self, ring: &Dynamic, out: &mut Writer) {
        Self::ring(ring).write_ring(out);
    }
    fn read_ring(&self, input: &mut Reader) -> Result<Option<Dynamic>> {
        Ok(R::read_ring(input)?.map(|ring| Dynamic::new(&ring)))
    }
    fn write_element(&self, ring: &Dynamic, a: &Scalar, out: &mut Writer) {
        Self::ring(ring).write_element(a.get(), out);
    }
    fn read_element(&self, ring: &Dynamic, input: &mut Reader) -> Result<Scalar> {
        Self::ring(ring).read_element(input).map(Scalar::new)
    }
    fn write_terms(&self, f: &DynSeries, out: &mut Writer) {
        write_terms(&f.clone().typed::<R>(), out);
    }
    fn read_terms(&self, f: &DynSeries, input: &mut Reader) -> Result<()> {
        read_terms(Self::ring(f.ring()), Some(&f.clone().typed()), input)
    }
    fn write_memo(&self, ring: &Dynamic, a: &Scalar, out: &mut Writer) {
        Self::ring(ring).write_memo(a.get(), out);
    }
    fn read_memo(&self, ring: &Dynamic, a: Option<&Scalar>, input: &mut Reader) -> Result<()> {
        Self::ring(ring).read_memo(a.map(Scalar::get), input)
    }
    fn survey(&self, a: &Scalar) -> Survey {
        R::survey(a.get())
    }
}

/// Some types of ring, and the constructors over them. A ring is read as the first of them that fits.
#[derive(Clone, Default)]
pub struct Codecs {
    types: Vec<(TypeId, Arc<dyn Erased>)>,
    /// For each of those, the polynomials in several variables over it, and those over these.
    over_types: Vec<Over>,
    pub(super) workshops: Vec<Workshop>,
}

impl Codecs {
    pub fn add<R: Stored>(&mut self) {
        if self.types.iter().all(|(known, _)| *known != TypeId::of::<R>()) {
            self.push(TypeId::of::<R>(), Arc::new(Typed::<R>(PhantomData)));
        }
    }

    fn push(&mut self, ring: TypeId, codec: Arc<dyn Erased>) {
        let over = Over(Arc::clone(&codec));
        self.over_types.extend([over.clone(), Over(Arc::new(over))]);
        self.types.push((ring, codec));
    }

    fn all(&self) -> impl Iterator<Item = &dyn Erased> {
        self.types
            .iter()
            .map(|(_, codec)| &**codec)
            .chain(self.over_types.iter().map(|codec| codec as &dyn Erased))
    }

    pub fn find(&self, ring: &Dynamic) -> Option<&dyn Erased> {
        self.all().find(|codec| codec.owns(ring))
    }

    pub fn of(&self, ring: &Dynamic) -> Result<&dyn Erased> {
        self.find(ring).ok_or_else(|| {
            error!(
                Domain,
                "the value rests on one over {}, which its type does not show; save that ring with it",
                ring.name()
            )
        })
    }

    pub fn read_ring(&self, integers: &[Bytes], bytes: &Bytes) -> Result<Dynamic> {
        let start = Reader::new(integers, bytes, &[]);
        for codec in self.all() {
            let mut input = start.clone();
            if let Some(ring) = codec.read_ring(&mut input)? {
                return input.finish().map(|()| ring);
            }
        }
        let kind = start.clone().text().map_err(|_| damaged("a ring has no name"))?;
        Err(error!(
            RingMismatch,
            "the saved value is over a ring of another type than was asked for: \"{}\"",
            brief(kind)
        ))
    }
}
