//! K[t] as a principal ideal domain: primes are monic, and residues have lower degree.

use super::{Divider, Pid, ResidueField, bivariate};
use crate::algebra::field::{Field, compare_lists};
use crate::algebra::poly::{Modulus, Poly, PolyRing};
use crate::algebra::ring::{Internal, Ring, Ufd, check_ring};
use crate::budget;
use crate::error::{Result, bail, brief};
use std::cmp::Ordering;

impl<K: Field> Ufd for PolyRing<K> {
    fn gcd(&self, a: &Poly<K>, b: &Poly<K>) -> Result<Poly<K>> {
        self.base().polynomial_gcd(a, b)
    }
    fn unit_part(&self, a: &Poly<K>) -> Poly<K> {
        a.with(vec![a.leading()])
    }
    fn polynomial_gcd(&self, a: &Poly<Self>, b: &Poly<Self>) -> Result<Poly<Self>> {
        [a, b].iter().try_for_each(|f| check_ring("polynomial", f.ring(), self))?;
        budget::stoppable(|| bivariate::gcd(self, a, b))
    }
    fn split_squarefree(&self, f: &Poly<Self>) -> Result<Vec<Poly<Self>>> {
        f.checked_split(self)
    }
    fn split_unchecked(&self, f: &Poly<Self>, _: Internal) -> Result<Vec<Poly<Self>>> {
        budget::stoppable(|| bivariate::split(f))
    }
    fn derivation(&self, a: &Poly<K>) -> Poly<K> {
        a.derivative()
    }
    fn pth_root(&self, a: &Poly<K>) -> Poly<K> {
        let p = usize::try_from(self.characteristic()).unwrap_or(usize::MAX).max(1);
        a.with(a.coefficients().iter().step_by(p).map(|c| self.base().pth_root(c)).collect())
    }
}

impl<K: Field> Pid for PolyRing<K> {
    type Base = K::Base;

    fn div_rem(&self, a: &Poly<K>, m: &Poly<K>) -> (Poly<K>, Poly<K>) {
        a.div_rem(m).unwrap_or_else(|| (self.zero(), a.clone()))
    }
    fn factor(&self, a: &Poly<K>) -> Result<Vec<(Poly<K>, usize)>> {
        Ok(self.canonical(a.clone())?.factor()?.factors().to_vec())
    }

    fn residue_field(&self, prime: &Poly<K>) -> Result<ResidueField<Self>> {
        let prime = &self.canonical(prime.clone())?;
        if !matches!(prime.irreducible_parts()?[..], [(_, 1)]) {
            bail!(Domain, "{} is not a prime of {}", brief(self.format(prime)), self.name());
        }
        let (base, below) = (self.base().clone(), self.base().tower());
        let modulus = Modulus::new(prime.monic());
        let field = below.adjoin(&modulus.poly().image(below.clone(), |c| base.to_tower(c))).0;
        let (down, up) =
            ((base.clone(), below.clone(), field.clone()), (base, below, field.clone()));
        let reduce = move |a: &Poly<K>| {
            let (base, below, field) = &down;
            field.join(
                below,
                modulus.div_rem(a).1.image(below.clone(), |c| base.to_tower(c)).coefficients(),
            )
        };
        let lift = move |a: &_| {
            let (base, below, field) = &up;
            field.split(below, a).image(base.clone(), |c| base.of_tower(c))
        };
        Ok(ResidueField::new(field, reduce, lift))
    }
    fn compare(&self, a: &Poly<K>, b: &Poly<K>) -> Ordering {
        compare_lists(a.coefficients(), b.coefficients(), |a, b| self.base().compare(a, b))
    }
    fn divider(&self, m: &Poly<K>) -> Divider<Poly<K>> {
        let (ring, m) = (self.clone(), m.clone());
        if !self.base().is_one(&m.leading()) {
            return Box::new(move |a| ring.div_rem(&a, &m));
        }
        let (degree, is_power) = (m.deg(), m.order() == m.deg());
        let modulus = Modulus::new(m);
        Box::new(move |a| match a.len() <= degree {
            true => (ring.zero(), a),
            false if is_power => {
                let (base, mut low) = (ring.base().clone(), a.into_coefficients());
                (Poly::trusted(base.clone(), low.split_off(degree)), Poly::trusted(base, low))
            }
            false => modulus.div_rem(&a),
        })
    }
}
