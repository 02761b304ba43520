//! Rings with more parameters or with fewer, and with their inverses or fractions.

use super::structure::Structure;
use super::{Construction, NamedRing};
use crate::algebra::multivariate::Polynomials;
use crate::algebra::pid::Fractions;
use crate::algebra::poly::PolyRing;
use crate::algebra::ring::Rationals;
use crate::error::{Result, bail};

impl NamedRing {
    fn require_new(&self, name: &str) -> Result<()> {
        if self.has_constant(name) {
            bail!(Domain, "{name} is a constant of {} already", self.name());
        }
        Ok(())
    }

    /// The polynomials in a further name. Among Laurent polynomials it gets an inverse too.
    pub fn adjoining(&self, name: &str) -> Result<NamedRing> {
        self.require_new(name)?;
        if let NamedRing::Several(ring) = self
            && ring.is_laurent()
        {
            return NamedRing::of(ring.base())
                .with_inverses(&[&[name.into()], ring.names()].concat());
        }
        let base = self.to_compound()?;
        Ok(NamedRing::from(match base.construction() {
            Construction::Rationals(_) => {
                Construction::OverRationals(PolyRing::new(Rationals, name))
            }
            Construction::Finite(field) => {
                Construction::OverFinite(PolyRing::new(field.clone(), name))
            }
            Construction::NumberField(field) => {
                Construction::OverNumbers(PolyRing::new(field.clone(), name))
            }
            _ => Construction::Over(PolyRing::new(base.clone(), name)),
        }))
    }

    /// The Laurent polynomials in further names.
    pub fn with_inverses(&self, names: &[String]) -> Result<NamedRing> {
        self.to_compound()?;
        names.iter().try_for_each(|name| self.require_new(name))?;
        Polynomials::laurent(&self.normal_form().dynamic(), names.into()).map(NamedRing::Several)
    }

    /// The rational functions, if this is a ring of polynomials in some names over a field.
    pub fn rational_functions(&self) -> Option<NamedRing> {
        let NamedRing::Compound(ring) = self else { return None };
        let ring = match ring.construction() {
            Construction::OverRationals(_)
            | Construction::OverFinite(_)
            | Construction::OverNumbers(_) => ring.clone(),
            Construction::Over(_) if ring.has_gcds() => ring.clone(),
            Construction::Over(own) => {
                let field = NamedRing::Compound(own.base().clone()).rational_functions()?;
                field.adjoining(own.variable()).ok()?.to_compound().ok()?
            }
            _ => return None,
        };
        Some(Construction::Fractions(Fractions::new(ring)).into())
    }

    /// The ring of the same kind that lacks some of its parameters.
    pub fn without(&self, is_dropped: &dyn Fn(&str) -> bool) -> Result<NamedRing> {
        let below = |base| NamedRing::Compound(base).without(is_dropped);
        Ok(match self {
            NamedRing::Several(ring) => {
                let base = NamedRing::of(ring.base()).without(is_dropped)?;
                match &Vec::from_iter(ring.names().iter().filter(|name| !is_dropped(name)).cloned())
                    [..]
                {
                    _ if ring.is_graded() => NamedRing::Several(ring.over(&base.dynamic())),
                    [] => base,
                    names => base.with_inverses(names)?,
                }
            }
            NamedRing::Compound(ring) => match Structure::of(ring) {
                Structure::Adjoined { base, name, modulus } if modulus.is_empty() => {
                    match is_dropped(&name) {
                        true => below(base)?,
                        false => below(base)?.for_commands()?.adjoining(&name)?,
                    }
                }
                Structure::Fractions(base) => {
                    let smaller = below(base)?;
                    smaller.rational_functions().unwrap_or(smaller)
                }
                _ => self.normal_form(),
            },
            _ => self.clone(),
        })
    }

    /// The forms in some variables over this ring. Each has weight 1, unless weights are given.
    pub fn in_variables(&self, names: &[String], weights: Option<&[u32]>) -> Result<Polynomials> {
        let weights = weights.map_or_else(|| vec![1; names.len()], Into::into);
        let forms = Polynomials::weighted_by(&self.dynamic(), names.into(), weights)?;
        self.readable().with_variables(&forms).map(|_| forms)
    }

    /// The ring, if it is that of the forms of a series in several variables.
    pub fn forms(&self) -> Option<&Polynomials> {
        if let NamedRing::Several(ring) = self {
            Some(ring).filter(|ring| ring.is_graded())
        } else {
            None
        }
    }

    /// The ring of the coefficients of a series: the base of the forms, or else this ring.
    pub fn of_coefficients(&self) -> NamedRing {
        self.forms().map_or_else(|| self.clone(), |forms| NamedRing::of(forms.base()))
    }
}
