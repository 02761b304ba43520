//! The ring in which each operation is done.
//!
//! Mostly there is only one. Over a completion there are two: in `1/3 + O(5^4)` the quotient is taken in Q, and is
//! embedded in Q_5 where it meets the O() term.

use super::values::algebra::Operation;
use super::values::constructions::{Callback, Construction};
use super::values::reading::Extent;
use super::values::value::{Algebra, Lazy, Value};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Ring;
use crate::engine::series::Series;
use crate::error::{Error, ErrorKind, Result, error};
use crate::text::resolve::term::Sort;
use crate::text::sums::Estimate;
use crate::text::syntax::arithmetic::Arithmetic;
use crate::text::syntax::function::Function;
use crate::text::syntax::tree::{Op, Operator};
use num_bigint::BigInt;
use num_rational::BigRational;
use std::sync::Arc;

/// The map from a field into its completion.
pub trait Embedding: Send + Sync {
    fn image(&self, c: &Scalar) -> Scalar;

    fn image_of_series(&self, f: &Series<Dynamic>) -> Result<Series<Dynamic>>;

    /// The element of the field that `a` is known to be.
    fn preimage(&self, a: &Scalar) -> Result<Option<Scalar>>;
}

/// The ring of an evaluation, and its completion if the result is wanted there.
#[derive(Clone)]
pub struct Semantics {
    pub base: Algebra,
    pub local: Option<Local>,
}

/// The completion of the base ring.
#[derive(Clone)]
pub struct Local {
    pub algebra: Algebra,
    pub embedding: Arc<dyn Embedding>,
    /// Whether a function of an exact series may take its constant term from the completion, as a root does.
    pub has_functions: bool,
}

/// A value, with the ring that it lies over.
#[derive(Clone)]
pub enum Located {
    Base(Value),
    Local(Value),
}

impl Located {
    pub fn number(q: BigRational) -> Located {
        Located::Base(Value::Number(q))
    }

    pub fn into_value(self) -> Value {
        let (Located::Base(value) | Located::Local(value)) = self;
        value
    }

    pub fn as_number(&self) -> Option<&BigRational> {
        let (Located::Base(value) | Located::Local(value)) = self;
        value.as_number()
    }

    /// The same, for an end of a range.
    pub fn as_end(&self) -> Result<&BigRational> {
        self.as_number().ok_or_else(|| error!(Domain, "the ends of a range must be numbers"))
    }

    /// Whether it is a node of the lazy engine, which takes far more memory than a term. A p-adic number is one.
    pub fn is_lazy(&self) -> bool {
        matches!(self, Located::Base(Value::Lazy(_)) | Located::Local(_))
    }

    /// Whether it is an exact polynomial or rational function, as far as its form shows.
    pub fn is_rational(&self) -> bool {
        match self {
            Located::Base(Value::Number(_)) => true,
            Located::Base(Value::Sparse(sparse)) => sparse.order.is_none(),
            Located::Base(Value::Lazy(lazy)) => lazy.series.series().size().is_some(),
            Located::Local(_) => false,
        }
    }

    fn is_base(&self) -> bool {
        matches!(self, Located::Base(_))
    }
}

fn values(all: Vec<Located>) -> Vec<Value> {
    all.into_iter().map(Located::into_value).collect()
}

fn in_base(all: Vec<Value>) -> Vec<Located> {
    all.into_iter().map(Located::Base).collect()
}

/// Whether an error in the field of fractions may only mean that a root lies outside it.
pub fn may_lack_root(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Domain | ErrorKind::Undecided)
}

/// Fails if a root that the value needs is missing. Inside a definition that shows later.
fn require_roots(value: &Value) -> Result<()> {
    let Value::Lazy(lazy) = value else { return Ok(()) };
    let series = lazy.series.series();
    if series.shape().is_open() {
        return Ok(());
    }
    series.verify().err().filter(may_lack_root).map_or(Ok(()), Err)
}

impl Local {
    /// Whether the operation takes a root, or may need another constant of the completion.
    fn may_be_needed(&self, op: &Op, operands: &[Located]) -> bool {
        match op {
            Op::Binary(Operator::Power) => {
                !operands[1].as_number().is_some_and(BigRational::is_integer)
            }
            Op::Call(function, _) if function.is_transcendental() => self.has_functions,
            Op::Call(Function::Compose | Function::Application, 2) => !operands[0].is_rational(),
            Op::Call(Function::Arithmetic(Arithmetic::Gcd), _) => {
                operands.iter().any(|a| a.as_number().is_none())
            }
            op => matches!(op, Op::Call(Function::Sqrt | Function::IndexedRoot, _)),
        }
    }
}

impl Semantics {
    /// All operations are done in this one ring.
    pub fn over(base: Algebra) -> Semantics {
        Semantics { base, local: None }
    }

    /// The arithmetic of the ring that the result is wanted over.
    pub fn ambient(&self) -> &Algebra {
        self.local.as_ref().map_or(&self.base, |local| &local.algebra)
    }

    pub fn is_plane(&self) -> bool {
        self.base.extent == Extent::Plane
    }

    pub fn characteristic(&self) -> BigInt {
        self.ambient().ring.characteristic()
    }

    /// Whether this constant of the ring is one of its variables.
    pub fn is_parameter(&self, name: &str) -> bool {
        self.base.table().is_variable(name)
    }

    pub fn variable(&self) -> Result<Located> {
        self.base.variable().map(Located::Base)
    }

    /// The constant that has this name. Those of a completion are exact.
    pub fn named(&self, name: &str) -> Option<Located> {
        let Some(Local { algebra, embedding, .. }) = &self.local else {
            return self.base.named(name).map(Located::Base);
        };
        if let Some(integer) = algebra.table().named_integer(name) {
            return Some(Located::number(integer.into()));
        }
        let exact = embedding.preimage(&algebra.readable.constant(name)?).ok()??;
        Some(Located::Base(self.base.constant(exact)))
    }

    /// What the first few terms of a value show.
    pub fn estimate(&self, value: &Located) -> Estimate {
        match value {
            Located::Base(value) => self.base.estimate(value),
            Located::Local(value) => self.ambient().estimate(value),
        }
    }

    /// The value over the ambient ring.
    fn embedded(&self, value: Located) -> Result<Value> {
        let (exact, embedding) = match (value, &self.local) {
            (Located::Base(exact), Some(local)) => (exact, &local.embedding),
            (value, _) => return Ok(value.into_value()),
        };
        Ok(match exact {
            Value::Number(q) => Value::Number(q),
            Value::Sparse(sparse) => Value::Sparse(sparse.image(&|c| embedding.image(c))),
            Value::Lazy(Lazy { series, size, written }) => {
                self.base.admit_whole(series.series(), size)?;
                let series = series.with(embedding.image_of_series(series.series())?);
                Value::Lazy(Lazy { series, size, written: written.image(&|c| embedding.image(c)) })
            }
        })
    }

    /// The element of the ambient ring that a value is, if it is no series.
    pub fn element(&self, value: Located) -> Result<Option<Scalar>> {
        self.ambient().element(&self.embedded(value)?)
    }

    /// An element of the ambient ring, as a value.
    pub fn constant(&self, a: Scalar) -> Located {
        let value = self.ambient().constant(a);
        if self.local.is_some() { Located::Local(value) } else { Located::Base(value) }
    }

    fn all_embedded(&self, all: Vec<Located>) -> Result<Vec<Value>> {
        all.into_iter().map(|value| self.embedded(value)).collect()
    }

    /// An operation, in the base ring if it can be done there.
    pub fn apply(&self, operation: Operation<'_>, operands: Vec<Located>) -> Result<Located> {
        let over_base = |operands| self.base.apply(operation, values(operands));
        let Some(local) = &self.local else { return over_base(operands).map(Located::Base) };
        if !operation.sort.is_local && operands.iter().all(Located::is_base) {
            if !local.may_be_needed(operation.op, &operands) {
                return over_base(operands).map(Located::Base);
            }
            match over_base(operands.clone()).and_then(|root| require_roots(&root).map(|()| root)) {
                Err(error) if may_lack_root(&error) => {}
                root => return root.map(Located::Base),
            }
        }
        local.algebra.apply(operation, self.all_embedded(operands)?).map(Located::Local)
    }

    /// Fails unless `base` may be raised to a power inside O().
    pub fn check_base(&self, base: Located) -> Result<()> {
        self.ambient().unknown_digits(self.embedded(base)?).map(drop)
    }

    /// A construction, in the base ring if it can be done there.
    pub fn construct(
        &self,
        construction: &Construction,
        sort: Sort,
        operands: Vec<Located>,
        callback: Callback<Located>,
    ) -> Result<Vec<Located>> {
        let Some(local) = &self.local else {
            return self.construct_in_base(construction, sort, operands, callback).map(in_base);
        };
        if !sort.is_local && operands.iter().all(Located::is_base) {
            let exact =
                self.construct_in_base(construction, sort, operands.clone(), Arc::clone(&callback));
            match exact.and_then(|all| all.iter().try_for_each(require_roots).map(|()| all)) {
                Err(error) if may_lack_root(&error) => {}
                exact => return exact.map(in_base),
            }
        }
        let semantics = self.clone();
        let embedded = move |n, arguments: Vec<_>| {
            semantics
                .all_embedded(callback(n, arguments.into_iter().map(Located::Local).collect())?)
        };
        let results = local.algebra.construct(
            construction,
            sort,
            self.all_embedded(operands)?,
            Arc::new(embedded),
        )?;
        Ok(results.into_iter().map(Located::Local).collect())
    }

    fn construct_in_base(
        &self,
        construction: &Construction,
        sort: Sort,
        operands: Vec<Located>,
        callback: Callback<Located>,
    ) -> Result<Vec<Value>> {
        let exact = move |n, arguments| {
            let results = callback(n, in_base(arguments))?;
            let is_exact = results.iter().all(Located::is_base);
            is_exact.then(|| values(results)).ok_or_else(|| error!(Domain, "a root is not exact"))
        };
        self.base.construct(construction, sort, values(operands), Arc::new(exact))
    }
}
