//! The recipe of a p-adic value.

use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::engine::padic::blocks::Block;
use crate::engine::padic::operation::{Function, Operation};
use crate::engine::padic::{Adic, Analytic, Special};
use crate::engine::recipe::{Item, Live, Made, Recipe, Stamp, escaped, refusal, stamp};
use crate::engine::series::Series;
use crate::error::Result;
use std::sync::Arc;

const WAY_OUT: &str =
    "save its known digits instead, as field.element(value.modulo(count)?) + field.big_o(count)";

impl<R: Pid> Adic<R> {
    /// Records the call that made a value, which must not be among the arguments. The first record stays.
    pub(crate) fn stamped(self, call: impl FnOnce() -> Stamp) -> Adic<R> {
        if self.exact().is_none() {
            self.0.stamp.get_or_init(call);
        }
        self
    }

    /// Records that the values are the entries of the list that a call gives.
    pub(crate) fn stamp_all<'a>(all: impl IntoIterator<Item = &'a Adic<R>>, call: &Stamp) {
        for (index, value) in all.into_iter().enumerate() {
            value.clone().stamped(|| call.part(index));
        }
    }

    /// The call that gives its operation.
    fn call(&self) -> Option<Stamp> {
        let field = self.completion();
        let pair = |[a, b]: &[Adic<R>; 2]| Item::list([a, b]);
        Some(match &self.0.operation {
            Operation::Exact(a) => stamp!(Exact, field, Item::element(field.base(), a)),
            Operation::BigO(precision) => stamp!(BigO, field, *precision),
            Operation::Fault(error) => stamp!(AdicFailed, field, error),
            Operation::Products(pairs) => {
                stamp!(Products, field, Item::list(pairs.iter().map(pair)))
            }
            Operation::Coefficient(sum) => {
                let one = Item::from(&field.element(crate::Ring::one(field.base())));
                let entry = |(block, index): &(Arc<Block<R>>, usize)| {
                    Item::list([
                        Item::from(&stamp!(Part, Item::Made(block.clone()), *index)),
                        one.clone(),
                    ])
                };
                let terms = sum.direct.iter().map(pair).chain(sum.entries.iter().map(entry));
                stamp!(Products, field, Item::list(terms))
            }
            Operation::Better([usual, other]) => stamp!(Better, field, usual, other),
            Operation::Inverse(a) => stamp!(Inverse, field, a),
            Operation::Function(a, function) => self.call_of(a, function)?,
            Operation::Evaluation(at) => {
                stamp!(Evaluation, field, &at.series, &at.point, at.is_asserted())
            }
            Operation::Inclusion(a) => stamp!(Inclusion, field, a),
            Operation::Foreign | Operation::Lifted(_) | Operation::Digits(_) => return None,
        })
    }

    fn call_of(&self, a: &Adic<R>, function: &Function<R>) -> Option<Stamp> {
        let field = self.completion();
        let name = match function {
            Function::Identity | Function::Vouched(_) => return None,
            Function::Power(exponent, _) => return Some(stamp!(AdicPower, field, a, *exponent)),
            Function::Root(degree) => return Some(stamp!(Root, field, a, *degree)),
            Function::InseparableRoot { p, count } => {
                return Some(stamp!(Root, field, a, p.pow(*count)));
            }
            Function::Morita => return Some(stamp!(Gamma, field, a)),
            Function::LogOfUnit => Analytic::Log.name(),
            Function::Analytic(function) => function.name(),
            Function::ArtinHasse(_) => "artin_hasse",
            Function::Sum(series) => match &**series {
                Special::Polylog(weight) => return Some(stamp!(AdicPolylog, field, a, *weight)),
                Special::Hypergeometric(upper, lower) => {
                    let [upper, lower] = [upper, lower].map(Item::list);
                    return Some(stamp!(AdicHypergeometric, field, a, upper, lower));
                }
                Special::ArtinHasse(_) => "artin_hasse",
                Special::LambertW => "lambert_w",
                Special::Euler => "euler",
                Special::Theta => "theta",
            },
        };
        Some(stamp!(AdicFunction, field, name, a))
    }

    /// The function that has this name in a recipe.
    #[cfg(feature = "save")]
    pub(crate) fn function_named(&self, name: &str) -> Option<Adic<R>> {
        Some(match name {
            "artin_hasse" => self.artin_hasse(),
            "lambert_w" => Special::LambertW.of(self),
            "euler" => Special::Euler.of(self),
            "theta" => Special::Theta.of(self),
            _ => match ANALYTIC.iter().find(|entry| entry.1 == name)?.0 {
                Analytic::Cos => self.by_taylor_series(Analytic::Cos),
                function => function.of(self),
            },
        })
    }
}

const ANALYTIC: [(Analytic, &str); 14] = [
    (Analytic::Exp, "exp"),
    (Analytic::Log, "log"),
    (Analytic::NearLog, "log_near_one"),
    (Analytic::Sin, "sin"),
    (Analytic::Cos, "cos_less_one"),
    (Analytic::Tan, "tan"),
    (Analytic::Atan, "atan"),
    (Analytic::Teichmuller, "teichmuller"),
    (Analytic::Gamma, "gamma"),
    (Analytic::Norm, "norm"),
    (Analytic::Trace, "trace"),
    (Analytic::RelativeNorm, "relative_norm"),
    (Analytic::RelativeTrace, "relative_trace"),
    (Analytic::Frobenius, "frobenius"),
];

impl Analytic {
    fn name(self) -> &'static str {
        ANALYTIC.iter().find(|entry| entry.0 == self).expect("each function is listed").1
    }
}

impl<R: Pid> Poly<Completion<R>> {
    /// Records that the coefficients are the list that a call gives.
    pub(crate) fn stamp(&self, call: &Stamp) {
        Adic::stamp_all(self.coefficients(), call);
    }
}

impl<R: Pid> Made for Adic<R> {
    fn recipe(&self) -> Result<Recipe> {
        match (self.0.stamp.get().cloned().or_else(|| self.call()), &self.0.operation) {
            (Some(call), _) => call.recipe(),
            (None, Operation::Digits(digits)) if digits.is_unknown() => Err(escaped()),
            (None, Operation::Digits(digits)) => Err(refusal(Series::closure(digits), WAY_OUT)),
            (None, _) => Err(refusal(None, WAY_OUT)),
        }
    }

    fn live(&self) -> Option<Live> {
        let element = || Live::Element(Dynamic::new(self.completion()), Scalar::new(self.clone()));
        self.exact().is_none().then(element)
    }

    fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl<R: Pid> Made for Block<R> {
    fn recipe(&self) -> Result<Recipe> {
        let (field, products) = self.products();
        let pair = |factors: &[Box<[Adic<R>]>; 2]| {
            Item::list(factors.iter().map(|factor| Item::elements(field, factor)))
        };
        stamp!(Convolution, field, Item::list(products.iter().map(pair))).recipe()
    }
}
