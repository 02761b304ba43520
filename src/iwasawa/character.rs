//! Dirichlet characters, as products of characters modulo prime powers.

use crate::algebra::pid::{Completion, LocalField, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Internal, Ring, Table, Zmod, primes};
use crate::budget;
use crate::engine::dirichlet::DirichletSeries;
use crate::engine::padic::{Adic, Qp};
use crate::engine::recipe::Item;
use crate::error::{Result, bail};
use crate::local;
use num_integer::Integer;
use std::fmt;
use std::sync::Arc;

/// The values of a character are listed, so its modulus is limited.
const LARGEST_MODULUS: u64 = 1 << 26;
/// So is the degree of the field of its values.
const HIGHEST_DEGREE: u64 = 256;

/// A primitive Dirichlet character. Its values are powers of the [root of unity](Character::root_of_unity) that
/// stands for exp(2 π i/order).
#[derive(Clone)]
pub struct Character(Vec<Component>, Label);

/// How a caller named a character.
#[derive(Clone, Copy)]
enum Label {
    Kronecker(i64),
    Conrey(u64, u64),
    /// It is a part of another.
    None,
}

/// A primitive character other than 1, whose conductor is a power of a prime.
#[derive(Clone)]
pub(super) struct Component {
    pub prime: u64,
    pub order: u64,
    /// At a unit a below the conductor, the value is exp(2 π i `turns[a]`/order).
    pub turns: Arc<[u32]>,
}

/// The primes of a number, with their exponents.
fn prime_powers(n: u64) -> Vec<(u64, u32)> {
    let mut all = primes::word_factors(n);
    all.sort_unstable();
    all.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as u32)).collect()
}

/// The least number that generates the units modulo every power of an odd prime.
pub(super) fn primitive_root(p: u64) -> Result<u64> {
    let (ring, count) = (Zmod::new(p * p)?, p * (p - 1));
    let divisors = prime_powers(count);
    let generates = |&g: &u64| {
        !g.is_multiple_of(p) && divisors.iter().all(|(q, _)| ring.pow(&g, count / q) != 1)
    };
    Ok((2..).find(generates).unwrap_or(0))
}

impl Component {
    /// Conrey's character of this index modulo a prime power; `None` if it is 1.
    fn conrey(prime: u64, exponent: u32, index: u64) -> Result<Option<Component>> {
        let modulus = prime.pow(exponent);
        // The units are the powers of g; modulo a power of 2, also their negatives.
        let (g, count) = match prime {
            2 => (5, (modulus / 4).max(1)),
            _ => (primitive_root(prime)?, modulus / prime * (prime - 1)),
        };
        let is_negative = |a: u64| prime == 2 && a % 4 == 3;
        let (mut logarithms, mut power) = (vec![0u32; modulus as usize], 1);
        for k in 0..count as u32 {
            budget::spend(4);
            logarithms[power as usize] = k;
            if prime == 2 {
                logarithms[(modulus - power) as usize] = k;
            }
            power = power * g % modulus;
        }
        let own = u64::from(logarithms[(index % modulus) as usize]);
        let (cycle, is_odd) = (count / own.gcd(&count), is_negative(index % modulus));
        let order = if is_odd { cycle.lcm(&2) } else { cycle };
        let conductor = if prime == 2 { 4 * cycle } else { prime * cycle.gcd(&modulus) };
        let turn = |a: u64| {
            let sign = if is_odd && is_negative(a) { order / 2 } else { 0 };
            ((own * order / count * u64::from(logarithms[a as usize]) + sign) % order) as u32
        };
        Ok((order > 1).then(|| Component {
            prime,
            order,
            turns: (0..conductor).map(turn).collect(),
        }))
    }

    pub fn conductor(&self) -> u64 {
        self.turns.len() as u64
    }
}

impl Character {
    /// The character n -> (D/n) of a quadratic field of discriminant D, or 1 for D = 1.
    ///
    /// # Errors
    /// If D is no such discriminant, or exceeds 2^26.
    pub fn kronecker(discriminant: i64) -> Result<Character> {
        budget::stoppable(|| {
            let (mut components, mut product) = (Vec::new(), 1);
            for (p, _) in Character::factored(discriminant.unsigned_abs())? {
                if p > 2 {
                    product *= if p % 4 == 1 { p as i64 } else { -(p as i64) };
                    components.extend(Component::conrey(p, 1, p - 1)?);
                }
            }
            let even = match discriminant / product {
                1 => None,
                -4 => Component::conrey(2, 2, 3)?,
                8 => Component::conrey(2, 3, 5)?,
                -8 => Component::conrey(2, 3, 3)?,
                _ => bail!(Domain, "{discriminant} is not a fundamental discriminant, nor 1"),
            };
            Ok(Character(
                even.into_iter().chain(components).collect(),
                Label::Kronecker(discriminant),
            ))
        })
    }

    /// The primitive character under the one with this label in Conrey's scheme, which the LMFDB and PARI use.
    ///
    /// # Errors
    /// If the index is not prime to the modulus, or that is 0 or exceeds 2^26.
    pub fn conrey(modulus: u64, index: u64) -> Result<Character> {
        budget::stoppable(|| {
            let powers = Character::factored(modulus)?;
            if index.gcd(&modulus) != 1 {
                bail!(
                    Domain,
                    "the index {index} of a character is not prime to its modulus {modulus}"
                );
            }
            let component = |(p, exponent)| Component::conrey(p, exponent, index).transpose();
            let components = powers.into_iter().filter_map(component).collect::<Result<_>>()?;
            Ok(Character(components, Label::Conrey(modulus, index)))
        })
    }

    /// As an argument of a constructor: a discriminant, or a modulus and an index.
    pub(super) fn item(&self) -> Item {
        match self.1 {
            Label::Kronecker(discriminant) => discriminant.into(),
            Label::Conrey(modulus, index) => Item::list([modulus, index]),
            Label::None => Item::Nothing,
        }
    }

    fn factored(modulus: u64) -> Result<Vec<(u64, u32)>> {
        match modulus {
            0 => bail!(Domain, "no character has the modulus 0"),
            1..=LARGEST_MODULUS => Ok(prime_powers(modulus)),
            _ => bail!(
                Limit,
                "the modulus {modulus} of a character is over the limit of {LARGEST_MODULUS}"
            ),
        }
    }

    /// The least modulus.
    pub fn conductor(&self) -> u64 {
        self.0.iter().map(Component::conductor).product()
    }

    /// The order in the group of characters.
    pub fn order(&self) -> u64 {
        self.0.iter().fold(1, |order, component| order.lcm(&component.order))
    }

    /// The k below the order for which the value at n is exp(2 π i k/order); `None` where it is zero.
    pub fn exponent(&self, n: i64) -> Option<u64> {
        let order = self.order();
        self.0.iter().try_fold(0, |sum, part| {
            let a = n.rem_euclid(part.conductor() as i64) as u64;
            let turn = u64::from(part.turns[a as usize]) * (order / part.order);
            (!a.is_multiple_of(part.prime)).then_some((sum + turn) % order)
        })
    }

    /// Its L-series over a ring in which `root` stands for exp(2 π i/order).
    ///
    /// ```
    /// use seriatim::{Integers, iwasawa::Character};
    ///
    /// let beta = Character::kronecker(-4)?.l_series(&Integers, &(-1).into())?;
    /// assert_eq!(format!("{beta:.5}"), "1 - 3^(-s) + 5^(-s) + O(6^(-s))");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `root` is no root of the cyclotomic polynomial of that order.
    pub fn l_series<R: Ring>(&self, ring: &R, root: &R::Element) -> Result<DirichletSeries<R>> {
        let (order, root) = (self.order(), ring.canonical(root.clone())?);
        let cyclotomic = self.cyclotomic()?.image(ring.clone(), |c| ring.integer(c));
        if !ring.try_is_zero(&cyclotomic.evaluate(&root))? {
            bail!(Domain, "{} is no primitive root of unity of order {order}", ring.format(&root));
        }
        let powers = std::iter::successors(Some(ring.one()), |power| Some(ring.mul(power, &root)));
        let powers = Vec::from_iter(powers.take(order as usize));
        let value = |n: u64| {
            self.exponent(n as i64).map_or_else(|| ring.zero(), |k| powers[k as usize].clone())
        };
        Ok(DirichletSeries::periodic(ring.clone(), (1..=self.conductor()).map(value).collect()))
    }

    /// The component at a prime, and the product of the others.
    pub(super) fn split(&self, p: u64) -> (Option<&Component>, Character) {
        let others = self.0.iter().filter(|part| part.prime != p).cloned().collect();
        (self.0.iter().find(|part| part.prime == p), Character(others, Label::None))
    }

    /// The minimal polynomial of exp(2 π i/order).
    pub(super) fn cyclotomic(&self) -> Result<Poly<Integers>> {
        let (order, inflated) = (self.order(), |f: &Poly<Integers>, k: u64| {
            f.compose(&Poly::one(Integers).shift(k as usize))
        });
        let powers = prime_powers(order);
        let degree = powers.iter().fold(order, |count, (p, _)| count / p * (p - 1));
        if degree > HIGHEST_DEGREE {
            bail!(
                Limit,
                "the values of this character have degree {degree}, over the limit of {HIGHEST_DEGREE}"
            );
        }
        let first = Poly::from_integers(Integers, [-1, 1]);
        powers.into_iter().try_fold(first, |f, (p, exponent)| {
            Ok(inflated(&inflated(&f, p).cofactor(&f)?, p.pow(exponent - 1)))
        })
    }

    /// The least extension of Q_p that has the values, with the generator `z`.
    ///
    /// # Errors
    /// If the values have a degree above 256 over Q.
    pub fn field(&self, ground: &Qp) -> Result<LocalField> {
        let factorization = local::factor(&self.cyclotomic()?, ground)?;
        Ok(factorization.factors()[0].adjoin_root("z")?.completion().clone())
    }

    /// What stands for exp(2 π i/order) in a field: its generator if that has this order, and else the first of
    /// the [roots](local::roots) of the cyclotomic polynomial.
    ///
    /// # Errors
    /// If there is none, and as [`Character::field`].
    pub fn root_of_unity<R: Pid>(&self, field: &Completion<R>) -> Result<Adic<R>> {
        let (ring, cyclotomic) = (field.base(), self.cyclotomic()?);
        if cyclotomic.deg() == 1 {
            return Ok(field.integer(&-cyclotomic.coefficient(0)));
        }
        let f = cyclotomic.image(ring.clone(), |c| ring.integer(c));
        let generator = ring
            .table(Internal)
            .as_local()
            .map(|local| (local.to)(local.ring.generators().root.clone()));
        if let Some(root) =
            generator.and_then(|w| ring.canonical(w).ok()).filter(|w| ring.is_zero(&f.evaluate(w)))
        {
            return Ok(field.element(root));
        }
        match local::roots(&f, field)?.into_iter().next() {
            Some((root, _)) => Ok(root),
            None => bail!(
                Domain,
                "the character has order {}, and {field:?} has no root of unity of that order; an extension by a factor of {} has",
                self.order(),
                crate::error::brief(cyclotomic.format("w"))
            ),
        }
    }
}

impl fmt::Debug for Character {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Character(conductor {}, order {})", self.conductor(), self.order())
    }
}
