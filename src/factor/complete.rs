//! Irreducibility over the integers of a completion, such as Z_p.
//!
//! There a series is π^mu times a unit times a distinguished polynomial. So the primes are π and the irreducible distinguished
//! polynomials, and [`Preparation::factors`] is the factorization.

use super::Verdict;
use crate::algebra::pid::Pid;
use crate::error::{Result, bail};
use crate::weierstrass::Preparation;

impl<R: Pid> Preparation<R> {
    /// What the series is in O\[\[x\]\], where O is the ring of integers of the completion.
    ///
    /// ```
    /// use seriatim::{Qp, factor::Verdict, text::Expression, weierstrass::Preparation};
    ///
    /// let f = "x^2 - 5 + 5*x^3".parse::<Expression>()?.to_padic_series(&Qp::with_prime(5)?)?;
    /// assert_eq!(Preparation::new(&f)?.verdict()?, Verdict::Irreducible);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If mu is negative. Undecided, if neither a proper factor nor its absence can be proved.
    pub fn verdict(&self) -> Result<Verdict> {
        self.explained_verdict().map(|(verdict, _)| verdict)
    }

    pub(crate) fn require_integral(&self) -> Result<()> {
        if self.mu() < 0 {
            bail!(
                NotDivisible,
                "the series is not integral: a coefficient has valuation {}",
                self.mu()
            );
        }
        Ok(())
    }

    /// The same, with the fact that decides it.
    pub(crate) fn explained_verdict(&self) -> Result<(Verdict, &'static str)> {
        self.require_integral()?;
        Ok(match (self.mu(), self.lambda()) {
            (0, 0) => (Verdict::Unit, "its constant term is a unit"),
            (1, 0) => (Verdict::Irreducible, "it is the prime times a unit"),
            (1.., _) => (Verdict::Reducible, "the prime divides it properly"),
            (_, lambda) => {
                let partial = self.factors_partly()?;
                let found = partial.found.factors();
                if lambda > 1 && found.iter().any(|factor| factor.degree() < lambda) {
                    return Ok((
                        Verdict::Reducible,
                        "its Weierstrass polynomial has a proper factor",
                    ));
                } else if lambda > 1 {
                    partial.whole()?;
                }
                (Verdict::Irreducible, "its Weierstrass polynomial is irreducible")
            }
        })
    }
}
