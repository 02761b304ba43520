//! A series in several variables at other series.
//!
//! Each way reads the outer series and the inner ones no further than the terms need, so any of them may be an unknown.

use super::{Depth, exponent, solver};
use crate::algebra::dynamic::Scalar;
use crate::algebra::multivariate::{Exponent, Polynomial, Polynomials};
use crate::algebra::ring::{Ring, check_operands};
use crate::engine::implicit::linear::{Verdict, solve};
use crate::engine::lazy::Step;
use crate::engine::node::{Manner, Shape};
use crate::engine::recipe::{Item, stamp};
use crate::engine::series::{DynSeries, Series, Terms};
use crate::engine::stepwise::{by, need};
use crate::error::{Result, bail, brief, error};
use std::sync::{Arc, Mutex, PoisonError};

/// The powers of a series, which are built as they are needed.
pub(super) struct Powers(Mutex<Vec<DynSeries>>);

impl Powers {
    pub fn new(g: &DynSeries) -> Powers {
        Powers(Mutex::new(vec![g.int(1), g.clone()]))
    }

    pub fn get(&self, n: usize) -> DynSeries {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        while all.len() <= n {
            let next = &all[all.len() - 1] * &all[1];
            all.push(next);
        }
        all[n].clone()
    }
}

/// A series without its constant term, on the premise that this is 0.
pub(super) fn converging(g: &DynSeries, name: &str) -> DynSeries {
    if g.shape().order > 0 || g.shape().support == 0 {
        return g.clone();
    }
    let (whole, name) = (g.clone(), brief(name));
    g.tail(1).shift(1).provided(move || {
        whole.stream().force(1)?;
        if !whole.ring().try_is_zero(&whole.known(0))? {
            let constant = brief(whole.ring().format(&whole.known(0)));
            bail!(
                Domain,
                "the substitution does not converge: the series for {name} starts with {constant}, and only a polynomial may be taken at one that has a constant term"
            );
        }
        Ok(())
    })
}

/// f at series without constant terms: a sum over the powers of the first, of sums over those of the next, and so on.
struct Nest {
    f: DynSeries,
    target: Polynomials,
    powers: Vec<Powers>,
    /// Lower bounds on the orders, which are positive; `None` for zero.
    orders: Vec<Option<usize>>,
    /// That of each part. The whole has the premises.
    shape: Shape,
}

impl Nest {
    /// The part of f whose first exponents are these, with those variables at 1.
    fn part(self: &Arc<Nest>, start: Vec<Exponent>, shape: Shape) -> DynSeries {
        let (nest, place) = (Arc::clone(self), start.len());
        if place + 1 == self.powers.len() {
            return self.last_part(start, shape);
        }
        let order = self.orders[place];
        let term = move |j: usize| {
            if j > 0 && order.is_none() {
                return Ok(None);
            }
            let inner = nest.part([&start[..], &[exponent(j)?]].concat(), nest.shape.clone());
            Ok(Some(if j == 0 { inner } else { nest.powers[place].get(j) * inner }))
        };
        let order = Box::new(move |j: usize| j.saturating_mul(order.unwrap_or(1)));
        Series::sum_of(
            self.target.dynamic(),
            shape,
            Terms { first: 0, order, term: Box::new(term) },
        )
    }

    fn last_part(self: &Arc<Nest>, start: Vec<Exponent>, shape: Shape) -> DynSeries {
        let (nest, place) = (Arc::clone(self), start.len());
        // The powers that f has so far, with their coefficients; and the next to look for.
        let (mut terms, mut next) = (Vec::<(DynSeries, Polynomial)>::new(), 0);
        let generator = by(move |own, target, _| {
            let (f, ring) = (&nest.f, nest.f.forms());
            let degree = |j: usize| {
                j.saturating_mul(ring.weight(place)).saturating_add(ring.degree(&start) as usize)
            };
            let last = nest.orders[place].map_or(0, |order| (target - 1) / order);
            need!(f, degree(last).saturating_add(1));
            while next <= last {
                let c = ring.starting_with(
                    f.known(degree(next)).get(),
                    &[&start[..], &[exponent(next)?]].concat(),
                );
                terms.extend(
                    (c.len() > 0)
                        .then(|| (nest.powers[place].get(next), ring.marks_in(&c, &nest.target))),
                );
                next += 1;
            }
            for (power, _) in &terms {
                need!(power, target);
            }
            for n in own.len()..target {
                let forms = Vec::from_iter(terms.iter().map(|(power, _)| power.known(n)));
                own.push(Scalar::new(
                    nest.target
                        .dot(forms.iter().map(Scalar::get).zip(terms.iter().map(|(_, c)| c))),
                ));
            }
            Ok(Step::Done)
        });
        DynSeries::foreign(Manner::Online, self.target.dynamic(), shape, generator)
    }
}

/// A polynomial at some series by Horner's rule, where the variables before a place are gone.
fn evaluated(ring: &Polynomials, a: &Polynomial, values: &[DynSeries], from: usize) -> DynSeries {
    let highest = ring.corners(a).map(|[_, highest]| highest).unwrap_or_default();
    let Some(place) = (from..ring.count().min(highest.len())).find(|&place| highest[place] > 0)
    else {
        return values[0].scalar(Scalar::new(ring.marks_in(a, values[0].forms())));
    };
    let raised =
        |f: DynSeries, by: Exponent| if by == 0 { f } else { f * values[place].pow(by.into()) };
    let columns = ring
        .columns(a, place)
        .into_iter()
        .rev()
        .map(|(e, column)| (e, evaluated(ring, &column, values, place + 1)));
    let (last, sum) = columns
        .reduce(|(reached, sum), (e, column)| (e, raised(sum, reached - e) + column))
        .expect("it has a term");
    raised(sum, last)
}

impl DynSeries {
    /// The series at one for each of its variables. Those lie in one ring of forms, over the same base.
    pub(crate) fn at_series(&self, values: &[DynSeries]) -> DynSeries {
        let ring = values.first().unwrap_or(self).ring().clone();
        let result = self.composed(values).unwrap_or_else(|error| Series::failed(ring, error));
        result.stamped(stamp!(Substitution, self, Item::list(values)))
    }

    fn composed(&self, values: &[DynSeries]) -> Result<DynSeries> {
        let ring = self.forms();
        if values.len() != ring.count() {
            bail!(
                Domain,
                "{} series were given for the {} variables of {}",
                values.len(),
                ring.count(),
                ring.name()
            );
        }
        values.iter().try_for_each(|g| check_operands(values[0].ring(), g.ring()))?;
        let target = values[0]
            .try_forms()
            .ok_or_else(|| error!(Domain, "a series in several variables is expected"))?;
        check_operands(ring.base(), target.base())?;
        values.iter().chain([self]).for_each(|f| solver::note(f, Depth::Variables));
        let form = |g: &DynSeries| {
            let (base, k) = g.unshifted();
            match g.shape().support {
                _ if !g.shape().premise.is_proved() => None,
                0 => Some((target.zero(), 0)),
                _ => Some((base.single_term()?.take(), base.shape().order + k)),
            }
        };
        let converges = |(form, degree): &(Polynomial, usize)| {
            *degree > 0 || form.len() == 0 || self.is_finite_sum()
        };
        if let Some(forms) = values.iter().map(|g| form(g).filter(converges)).collect() {
            return Ok(self.at_forms(target, forms));
        }
        if self.is_finite_sum() {
            return Ok(self.finite_sum_at(values));
        }
        let values =
            Vec::from_iter(values.iter().zip(ring.names()).map(|(g, name)| converging(g, name)));
        let shape = values.iter().fold(self.shape().blurred(), |shape, g| shape.join(g.shape()));
        let orders = Vec::from_iter(
            values.iter().map(|g| (g.shape().support > 0).then_some(g.shape().order)),
        );
        let nest = Nest {
            f: self.clone(),
            target: target.clone(),
            powers: values
                .iter()
                .map(|g| Powers::new(&g.clone().with_premise(Shape::OPAQUE.premise)))
                .collect(),
            shape: Shape { premise: Shape::OPAQUE.premise, ..shape.clone() },
            orders,
        };
        let order = self.order_at(&nest.orders);
        let whole = Arc::new(nest).part(Vec::new(), Shape { order, ..shape.clone() });
        let premise = whole.shape().premise.and(&shape.premise);
        Ok(whole.with_premise(premise))
    }

    /// A lower bound on its order at series of these orders.
    fn order_at(&self, orders: &[Option<usize>]) -> usize {
        let (order, weights) = (self.shape().order, self.forms().weights().iter());
        let each = weights.zip(orders).filter_map(|(&w, &own)| {
            Some(order.saturating_mul(own?).div_ceil(Some(w as usize).filter(|&w| w > 0)?))
        });
        each.min().unwrap_or(0)
    }

    fn finite_sum_at(&self, values: &[DynSeries]) -> DynSeries {
        let (f, all, top) = (self.clone(), values.to_vec(), self.shape().support.saturating_sub(1));
        let last = |(g, &w): (&DynSeries, &u32)| match g.shape().support {
            usize::MAX => usize::MAX,
            support => support.saturating_sub(1).saturating_mul(top) / w.max(1) as usize,
        };
        let support = values
            .iter()
            .zip(self.forms().weights())
            .map(last)
            .max()
            .unwrap_or(0)
            .saturating_add(1);
        let shape = values.iter().fold(self.shape().blurred(), |shape, g| shape.join(g.shape()));
        Series::deferred(values[0].ring().clone(), Shape { support, ..shape }, move |_| {
            if let Some(step) = f.lacking(f.shape().support) {
                return Ok(Err(step));
            }
            let forms = (f.shape().order..f.shape().support).map(|n| (0, f.known(n).take()));
            Ok(Ok(evaluated(f.forms(), &f.forms().of_columns(&Vec::from_iter(forms), 0), &all, 0)))
        })
    }

    /// The series at some forms, which come with their degrees.
    pub(super) fn at_forms(
        &self,
        target: &Polynomials,
        forms: Vec<(Polynomial, usize)>,
    ) -> DynSeries {
        let (ring, target) = (self.forms().clone(), target.clone());
        let degrees =
            Vec::from_iter(forms.iter().map(|(form, degree)| (form.len() > 0).then_some(*degree)));
        // The weight of each variable that matters, and the degree that it gets.
        let rates = Vec::from_iter(
            ring.weights()
                .iter()
                .zip(&degrees)
                .filter_map(|(&w, &degree)| Some((w as usize, degree?))),
        );
        let support = match self.shape().support {
            support @ (0 | usize::MAX) => support,
            _ if rates.iter().any(|&(w, degree)| w == 0 && degree > 0) => usize::MAX,
            support => rates
                .iter()
                .map(|&(w, degree)| (support - 1).saturating_mul(degree) / w.max(1))
                .max()
                .unwrap_or(0)
                .saturating_add(1),
        };
        let reach = move |count: usize| {
            let last = |&(w, degree): &(usize, usize)| match (w, degree) {
                (0, _) => 0,
                (_, 0) => usize::MAX,
                _ => (count - 1).saturating_mul(w) / degree,
            };
            rates.iter().map(last).max().unwrap_or(0).saturating_add(1)
        };
        let shape = Shape { order: self.order_at(&degrees), support, ..self.shape().clone() };
        let (values, degrees): (Vec<_>, Vec<_>) = forms.into_iter().unzip();
        self.regrouped(target.dynamic(), shape, reach, move |a| {
            let degree = |exponents: &[Exponent]| {
                exponents
                    .iter()
                    .zip(&degrees)
                    .map(|(&e, &degree)| i64::from(e).saturating_mul(degree as i64))
                    .fold(0, i64::saturating_add)
            };
            let images = ring
                .classes(a, &degree)
                .into_iter()
                .map(|(n, part)| (n as usize, ring.at(&part, &values, &target)));
            Ok(images
                .filter(|(_, image)| image.len() > 0)
                .map(|(n, image)| (n, Scalar::new(image)))
                .collect())
        })
    }

    /// The inverse of a map that fixes the origin.
    ///
    /// With the linear part L and the higher terms H of the map, it solves G = L^-1 (X - H(G)).
    pub(crate) fn inverse_map(map: &[DynSeries]) -> Result<Vec<DynSeries>> {
        let given = map
            .first()
            .ok_or_else(|| error!(Domain, "a map needs a series for each variable"))?
            .forms();
        map.iter().try_for_each(|f| check_operands(map[0].ring(), f.ring()))?;
        if map.len() != given.count() {
            bail!(
                Domain,
                "a map of {} has {} series, and not {}",
                given.name(),
                given.count(),
                map.len()
            );
        }
        let (base, ring) = (given.base(), given.unweighted());
        let map = Vec::from_iter(map.iter().map(|f| f.regraded(&ring)));
        let mut linear = Vec::new();
        for f in &map {
            if !ring.try_is_zero(&f.form(0)?)? {
                bail!(
                    Domain,
                    "a map has an inverse only if it fixes the origin, and this has a constant term"
                );
            }
            let form = f.form(1)?;
            let unit =
                |place: usize| Vec::from_iter((0..ring.count()).map(|n| (n == place).into()));
            linear.push(Vec::from_iter(
                (0..ring.count()).map(|place| ring.coefficient(&form, &unit(place))),
            ));
        }
        let singular = || {
            error!(
                Domain,
                "the map has no inverse, since its linear part has none over {}",
                base.name()
            )
        };
        let mut columns = Vec::new();
        for column in 0..map.len() {
            let rows = linear
                .iter()
                .enumerate()
                .map(|(n, row)| [&row[..], &[base.int((n == column).into())]].concat());
            let entry = |verdict| {
                if let Verdict::Fixed(c) = verdict {
                    Some(Scalar::new(ring.constant(c)))
                } else {
                    None
                }
            };
            let verdicts = solve(base, rows.collect(), map.len())?;
            columns.push(
                verdicts
                    .and_then(|all| all.into_iter().map(entry).collect::<Option<Vec<_>>>())
                    .ok_or_else(singular)?,
            );
        }
        let write = |unknowns: &[DynSeries]| {
            let rests = map
                .iter()
                .zip(ring.generators())
                .map(|(f, x)| x - f.tail(2).shift(2).at_series(unknowns));
            let rests = Vec::from_iter(rests);
            let side = |n: usize| {
                rests
                    .iter()
                    .zip(&columns)
                    .fold(rests[0].int(0), |sum, (rest, column)| sum + rest.scale(&column[n]))
            };
            (0..rests.len()).map(side).collect()
        };
        let inverse = Series::define(ring.dynamic(), &vec![1; map.len()], Box::new(write));
        Ok(inverse.iter().map(|g| g.regraded(given)).collect())
    }
}
