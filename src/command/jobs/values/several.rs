//! The jobs on a series in several variables that a program holds, and those in a parameter.

use super::inclusion::{self, Target};
use super::{Argument, NamedSeries, Variable, formula, series};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::multivariate::Polynomials;
use crate::algebra::ring::{Ring, Table};
use crate::budget;
use crate::command::rings::NamedRing;
use crate::engine::series::{PuiseuxSeries, Series};
use crate::error::{Result, bail, brief, error};
use crate::text::Limits;
use crate::text::operand::Operand;

/// A caller's function that gives a coefficient for its exponents.
pub type MonomialRule = Box<dyn Fn(&[usize]) -> Result<Argument> + Send + Sync>;

impl NamedSeries {
    /// A series in several variables.
    pub fn of_several(f: Series<Dynamic>) -> NamedSeries {
        NamedSeries::new(f.into(), &Variable::default())
    }

    /// The series of its forms, if it has several variables.
    pub fn several(&self) -> Result<Series<Dynamic>> {
        match self.ring().forms() {
            Some(_) => Ok(self.laurent().to_series()),
            None => bail!(Domain, "a series in several variables is expected"),
        }
    }
}

/// The sum of some terms, each given by its exponents and its coefficient.
pub fn polynomial(
    forms: &Polynomials,
    terms: &[(Vec<usize>, Argument)],
    limits: &Limits,
) -> Result<NamedSeries> {
    let (ring, base) =
        (NamedRing::Several(forms.clone()), Target::new(&NamedRing::of(forms.base())));
    let terms =
        terms.iter().map(|(exponents, c)| Ok((forms.monomial_of(exponents)?, base.element(c)?)));
    let whole = forms.of_terms(terms.collect::<Result<_>>()?);
    let parts = forms.classes(&whole, &|exponents| forms.degree(exponents)).into_iter();
    let sum = Operand::sum(
        &ring.readable(),
        parts.map(|(degree, form)| (degree, Scalar::new(form))).collect(),
    );
    NamedSeries::of_operand(&ring, sum, &Variable::default(), limits)
}

pub fn by_rule(forms: &Polynomials, rule: MonomialRule) -> NamedSeries {
    let base = Target::new(&NamedRing::of(forms.base()));
    NamedSeries::of_several(forms.by_rule(Box::new(move |exponents| {
        let c = rule(exponents)?;
        budget::stoppable(|| base.element(&c))
    })))
}

/// A variable or a parameter of a series, as an argument of a formula.
fn named(f: &NamedSeries, name: &str, limits: &Limits) -> Result<Argument> {
    let ring = f.ring();
    if let Some((forms, place)) = ring.forms().and_then(|forms| Some((forms, forms.place(name)?))) {
        let exponents = (0..forms.count()).map(|n| usize::from(n == place)).collect();
        return polynomial(forms, &[(exponents, Argument::Integer(1.into()))], limits)
            .map(Argument::Series);
    }
    let term = match ring.dynamic().parameter(name) {
        Some(parameter) => (0, parameter),
        None if ring.forms().is_none()
            && name == f.variable().name()
            && f.variable().center.is_none() =>
        {
            (1, ring.dynamic().one())
        }
        None => bail!(
            Domain,
            "{} is no variable of the series, and no parameter of {}",
            brief(name),
            ring.name()
        ),
    };
    NamedSeries::of_operand(ring, Operand::sum(&ring.readable(), vec![term]), f.variable(), limits)
        .map(Argument::Series)
}

/// A function of a series and of some of its names, each with the arguments that follow it. If those `are_gone`, the
/// ring of the result keeps only the parameters among them that an argument has.
pub fn in_names(
    function: &str,
    f: &NamedSeries,
    names: &[(&str, Vec<Argument>)],
    are_gone: bool,
    limits: &Limits,
) -> Result<NamedSeries> {
    let mut arguments = vec![Argument::Series(f.clone())];
    for (name, rest) in names {
        arguments.push(named(f, name, limits)?);
        arguments.extend(rest.iter().cloned());
    }
    let letters = Vec::from_iter((0..arguments.len()).map(|place| format!("a_{place}")));
    let text = format!("{}: {function}({})", letters.join(" "), letters.join(", "));
    let Argument::Series(result) = formula::apply(&text, &arguments, limits)? else {
        unreachable!("a series gives a series")
    };
    let is_gone = |name: &str| {
        let mut values = names.iter().flat_map(|(_, rest)| rest);
        let may_have = |value: &Argument| {
            matches!(value, Argument::Text(_) | Argument::Coordinates(_))
                || value.ring().has_constant(name)
        };
        are_gone && names.iter().any(|(own, _)| *own == name) && !values.any(may_have)
    };
    if !result.ring().of_coefficients().dynamic().parameters().iter().any(|name| is_gone(name)) {
        return Ok(result);
    }
    let smaller = result.ring().without(&is_gone)?;
    let target = Target::new(&smaller);
    let image =
        result.operand().image(&target.ring, &|a| target.image(result.ring(), a), &|f| {
            Ok(target.termwise(f))
        })?;
    NamedSeries::of_operand(&smaller, image, result.variable(), limits)
}

/// Some arguments as series in the same several variables.
pub fn together(arguments: &[Argument], limits: &Limits) -> Result<Vec<Series<Dynamic>>> {
    let ring = inclusion::ring_of(arguments)?;
    ring.forms().ok_or_else(|| error!(Domain, "a series in several variables is expected"))?;
    arguments
        .iter()
        .map(|argument| Ok(series::over(&ring, argument, limits)?.to_series()))
        .collect()
}

/// A series at a value for each of its variables. Those may be series in other variables, in one, or constants.
pub fn compose(f: &NamedSeries, values: &[Argument], limits: &Limits) -> Result<Argument> {
    let forms = f.several()?.forms().clone();
    if values.len() != forms.count() {
        bail!(
            Domain,
            "{} values were given for the {} variables of the series",
            values.len(),
            forms.count()
        );
    }
    let given = inclusion::ring_of(values)?;
    let base = inclusion::common_ring([&f.ring().of_coefficients(), &given.of_coefficients()])?;
    let over = |own: &Polynomials| NamedRing::Several(own.over(&base.dynamic()));
    let (target, variable) = match given.forms() {
        Some(own) => (over(own), None),
        None => {
            let variable = Variable::common(values)?;
            (
                NamedRing::Several(base.in_variables(&[variable.name().into()], None)?),
                Some(variable),
            )
        }
    };
    let values_there =
        values.iter().map(|value| Ok(series::over(&target, value, limits)?.to_series()));
    let outer = series::over(&over(&forms), &Argument::Series(f.clone()), limits)?.to_series();
    let result = outer.at_series(&values_there.collect::<Result<Vec<_>>>()?);
    let Some(variable) = variable else {
        return Ok(Argument::Series(NamedSeries::of_several(result)));
    };
    result.try_forms().map_or_else(|| result.force(1), |_| Ok(()))?;
    Ok(match values.iter().any(|value| value.series().is_some()) {
        true => Argument::Series(NamedSeries::new(result.of_axis(0).into(), &variable)),
        false => Argument::Element(super::NamedElement {
            ring: base,
            value: result.of_axis(0).coefficient(0)?,
        }),
    })
}

/// A series in one variable, at one in several.
pub fn inside(outer: &NamedSeries, inner: &NamedSeries, limits: &Limits) -> Result<NamedSeries> {
    if outer.variable().center.is_some() {
        bail!(Domain, "this operation on a series is known only at 0, and not at another center");
    }
    let base = inclusion::common_ring([outer.ring(), &inner.ring().of_coefficients()])?;
    let ring = NamedRing::Several(inner.several()?.forms().over(&base.dynamic()));
    let over = |ring: &NamedRing, f: &NamedSeries| {
        series::over(ring, &Argument::Series(f.clone()), limits)
            .map(|f: PuiseuxSeries<Dynamic>| f.to_series())
    };
    Ok(NamedSeries::of_several(over(&ring, inner)?.inside(&over(&base, outer)?)))
}
