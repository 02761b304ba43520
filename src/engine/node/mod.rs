//! A node of the graph: an operation, its operands and its memo.
//!
//! Building a node reads no operand and takes constant time. All else is a function of the operation: the
//! [stepwise generator](super::stepwise), the faster [strategies](super::strategy), the [fraction](super::fraction), the
//! [equations](super::relation) and the [bounds](super::bounds). A node does not know the type of its coefficients, so those
//! are compiled once. A [`Series`] is a handle that knows the type.

mod operation;
mod origin;
mod shape;
mod stream;
#[cfg(test)]
mod tests;

pub(crate) use operation::{Auxiliary, Operation};
pub(crate) use origin::{Antiderivative, Elementary, Origin, System};
pub(crate) use shape::Shape;
pub(crate) use stream::{Manner, Stream};

use super::fraction::Derivation;
use super::recipe::Making;
use super::relation::Derived;
use super::stepwise;
use super::strategy::{AtOnce, Chooser};
use crate::algebra::dynamic::{Block, Dynamic};
use crate::engine::fraction::Size;
use crate::engine::lazy::{Premise, dispose};
use crate::engine::stepwise::Generator;
use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::AtomicU8;

pub(crate) struct Node {
    operation: Operation,
    /// The operation that its generator performs, if another was recorded over that.
    computation: Option<Box<Operation>>,
    pub making: Making,
    /// The memo. A function shares it with the solution of its equation.
    pub stream: Arc<Stream>,
    pub shape: Shape,
    /// `None` unless the series is polynomial or rational.
    pub size: Option<Size>,
    /// The length of the longest path down through sums, products, quotients and shifts.
    pub height: u32,
    /// How many series have been computed past this one, without its memo.
    pub bypasses: AtomicU8,
    pub fraction: Derivation,
    /// The premises of the parts whose terms are read for the fraction.
    premise_of_parts: Premise,
    pub equations: Derived,
    /// Keeps the equations of a recursive definition alive. For a factor, it is what has been lifted; for a limit in a text, a
    /// rule for its approximations.
    pub anchor: Option<Arc<dyn Any + Send + Sync>>,
}

impl Node {
    /// A node that starts with these terms. Its generator is that of the operation, unless one is supplied.
    pub fn new(
        ring: Dynamic,
        shape: Shape,
        operation: Operation,
        known: Block,
        supplied: Option<(Manner, Box<dyn Generator>)>,
    ) -> Node {
        let (manner, chooser) = match supplied.or_else(|| stepwise::generator(&operation, &shape)) {
            Some((manner, generator)) => {
                (manner, Some(Chooser::new(generator, AtOnce::of(&operation, &shape))))
            }
            None => (Manner::Online, None),
        };
        let mut node = Node {
            operation: Operation::Terms,
            computation: None,
            making: Making::Plain,
            stream: Arc::new(Stream::new(ring, known, shape.support, manner, chooser)),
            shape,
            size: None,
            height: 0,
            bypasses: AtomicU8::new(0),
            fraction: Derivation::default(),
            premise_of_parts: Premise::NONE,
            equations: Derived::new(),
            anchor: None,
        };
        if !matches!(operation, Operation::Foreign) {
            node.stream.allow_skipping();
        }
        node.replace_operation(operation);
        node
    }

    /// The operation as the derivations see it.
    #[inline]
    pub fn formula(&self) -> &Operation {
        self.operation.formula(self.size.is_some())
    }

    /// The operation that the generator performs. For exp it is the unknown of a differential equation.
    pub fn computation(&self) -> &Operation {
        self.computation.as_deref().unwrap_or(&self.operation)
    }

    /// The operation that was recorded over that, if any.
    #[cfg(feature = "save")]
    pub fn recorded(&self) -> Option<&Operation> {
        self.computation.as_ref().map(|_| &self.operation)
    }

    /// Tells the derivations another operation for a node from which nothing has been derived.
    pub fn record(&mut self, operation: Operation) {
        let first = self.replace_operation(operation);
        self.computation.get_or_insert_with(|| Box::new(first));
    }

    /// It also estimates the size, and returns the earlier operation.
    fn replace_operation(&mut self, operation: Operation) -> Operation {
        let formula = operation.formula(false);
        self.set_size(formula.size().or(self.size));
        let parts = formula.operands().filter(|_| self.size.is_some());
        self.premise_of_parts =
            parts.fold(Premise::NONE, |all, part| all.and(part.node().fraction_premise()));
        self.height = formula.height();
        std::mem::replace(&mut self.operation, operation)
    }

    /// A series of finite support has a size in any case, and takes only its height from the estimate.
    pub fn set_size(&mut self, estimate: Option<Size>) {
        let polynomial = (self.shape.support < usize::MAX).then(|| {
            let (height, given) =
                estimate.map_or((0.0, [0.0; 2]), |size| (size.height, size.given));
            Size { given, ..Size::polynomial(self.shape.support.saturating_sub(1) as f64, height) }
        });
        self.size = polynomial.or(estimate);
    }

    /// What the fraction of a polynomial or rational series rests on. It may hold for a rational function that is no power
    /// series.
    pub fn fraction_premise(&self) -> &Premise {
        let is_read = self.shape.support < usize::MAX
            || matches!(self.formula(), Operation::Terms | Operation::Tail(..));
        if is_read { &self.shape.premise } else { &self.premise_of_parts }
    }
}

/// The copy shares the memo, and starts without what was derived.
impl Clone for Node {
    fn clone(&self) -> Node {
        Node {
            operation: self.operation.clone(),
            computation: self.computation.clone(),
            making: self.making.clone(),
            stream: Arc::clone(&self.stream),
            shape: self.shape.clone(),
            size: self.size,
            height: self.height,
            bypasses: AtomicU8::new(0),
            fraction: Derivation::default(),
            premise_of_parts: self.premise_of_parts.clone(),
            equations: Derived::new(),
            anchor: self.anchor.clone(),
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let computation = self.computation.take();
        if computation.is_some() || !matches!(self.operation, Operation::Terms | Operation::Foreign)
        {
            dispose((std::mem::replace(&mut self.operation, Operation::Terms), computation));
        }
    }
}
