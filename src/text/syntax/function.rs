//! The table of functions: how each is spelled, and what it is.
//!
//! Most are formulas in the others. A formula serves series, numbers and p-adic numbers alike, so a new
//! function is one row here and one in the manual.

use super::arithmetic::Arithmetic;
use crate::engine::padic::Analytic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Sqrt,
    /// `\sqrt[n]{f}`.
    IndexedRoot,
    Analytic(Analytic),
    /// The `e` of `e^x`, which the parser turns into exp.
    Euler,
    Arithmetic(Arithmetic),
    /// The formula in this row of [`FORMULAS`].
    Formula(usize),
    LambertW,
    Polylog,
    /// With so many upper parameters. Without a number, they are still in lists.
    Hypergeometric(Option<usize>),
    Eta,
    Theta,
    ArtinHasse,
    KubotaLeopoldt,
    /// The p-adic one, or in a Dirichlet series Riemann's.
    Zeta,
    /// The sum of p^-s over the primes.
    PrimeZeta,
    /// That of a character, which the arguments before the last give.
    LSeries,
    /// Of a monic polynomial and a series.
    Resultant,
    /// A series, and a bound on its coefficients that the caller asserts.
    Bounded,
    ToOrdinary,
    ToExponential,
    Derivative,
    Integral,
    /// One whose lower limit was written.
    IntegralFromZero,
    Revert,
    Compose,
    /// A series, and then pairs of a variable or parameter and its value.
    Substitute,
    /// Of a series, in a variable or parameter, at an exponent.
    Coefficient,
    /// A series in several variables that has only the second argument, as a series in one.
    Restriction,
    /// `O(weight n)`.
    UnknownWeights,
    /// A defined name before a bracket.
    Application,
    /// A sum or product, with the number of the index that its last argument may use.
    Range(Fold, Span, u32),
    /// The first of two forms, which must be equal.
    Agreement,
    /// Two expressions that an unknown must make zero.
    Both,
    /// A series, which must start with the second argument.
    Start,
    /// See [`recurrence`](crate::text::syntax::statement::recurrence).
    Recurrence,
    BigO,
    Mod,
    Fraction,
    Pol,
    Polrev,
    Ser,
    SeriesData,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fold {
    Sum,
    Product,
}

/// What the arguments of a sum or product are, before the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Span {
    /// The first index and the last.
    Finite,
    /// The first index.
    Infinite,
    /// The number whose divisors are the indices.
    Divisors,
}

/// Spellings, in any case, that cannot be the name of anything else.
const RESERVED: [(Function, &str); 20] = [
    (Function::Sqrt, "sqrt"),
    (Function::Analytic(Analytic::Exp), "exp"),
    (Function::Analytic(Analytic::Log), "log ln"),
    (Function::Analytic(Analytic::Sin), "sin"),
    (Function::Analytic(Analytic::Cos), "cos"),
    (Function::Analytic(Analytic::Tan), "tan"),
    (Function::Analytic(Analytic::Atan), "atan arctan"),
    (Function::Analytic(Analytic::Teichmuller), "teichmuller teichmüller"),
    (Function::Derivative, "derivative deriv diff"),
    (Function::Integral, "integral integrate intformal"),
    (Function::Revert, "revert reversion serreverse"),
    (Function::Compose, "compose"),
    (Function::Arithmetic(Arithmetic::Factorial), "factorial"),
    (Function::BigO, "Order BigO"),
    (Function::Mod, "Mod"),
    (Function::Fraction, "Rational"),
    (Function::Pol, "Pol"),
    (Function::Polrev, "Polrev"),
    (Function::Ser, "Ser"),
    (Function::SeriesData, "SeriesData"),
];

/// This and [`FORMULAS`] have spellings that are functions only where they are used as such. One that ends in `_`
/// takes its first argument as a subscript.
const PRIMITIVES: &[(Function, &str)] = &[
    (Function::LambertW, "LambertW lambert_w ProductLog"),
    (Function::Polylog, "polylog Li_"),
    (Function::Hypergeometric(None), "hypergeom hyper hypergeometric HypergeometricPFQ"),
    (Function::Hypergeometric(Some(0)), "Hypergeometric0F1"),
    (Function::Hypergeometric(Some(1)), "Hypergeometric1F1"),
    (Function::Hypergeometric(Some(2)), "Hypergeometric2F1"),
    (Function::Eta, "eta euler_function"),
    (Function::Theta, "theta_series"),
    (Function::ArtinHasse, "artin_hasse ArtinHasse artin_hasse_exp"),
    (Function::KubotaLeopoldt, "kubota_leopoldt KubotaLeopoldt"),
    (Function::Zeta, "zeta"),
    (Function::PrimeZeta, "primezeta PrimeZetaP"),
    (Function::LSeries, "lfun DirichletL"),
    (Function::Resultant, "resultant polresultant"),
    (Function::Bounded, "bounded"),
    (Function::Analytic(Analytic::Gamma), "morita_gamma gamma_p"),
    (Function::Analytic(Analytic::Norm), "norm"),
    (Function::Analytic(Analytic::Trace), "trace"),
    (Function::Analytic(Analytic::RelativeNorm), "relative_norm rnfeltnorm"),
    (Function::Analytic(Analytic::RelativeTrace), "relative_trace rnfelttrace"),
    (Function::Analytic(Analytic::Frobenius), "frobenius"),
    (Function::ToOrdinary, "serlaplace laplace egf_to_ogf"),
    (Function::ToExponential, "borel ogf_to_egf"),
    (Function::Integral, "int"),
    (Function::Substitute, "subst"),
    (Function::Coefficient, "coeff"),
    (Function::Revert, "Series_Reversion SeriesReversion InverseSeries"),
    (Function::Arithmetic(Arithmetic::Binomial), "binomial binom"),
    (Function::Arithmetic(Arithmetic::Floor), "floor"),
    (Function::Arithmetic(Arithmetic::Abs), "abs"),
    (Function::Arithmetic(Arithmetic::Gcd), "gcd"),
    (Function::Arithmetic(Arithmetic::Sigma), "divisor_sigma"),
    (Function::Arithmetic(Arithmetic::Phi), "phi eulerphi euler_phi totient"),
    (Function::Arithmetic(Arithmetic::Moebius), "mu moebius mobius möbius MoebiusMu"),
    (Function::Arithmetic(Arithmetic::Prime), "prime ithprime nth_prime"),
    (Function::Arithmetic(Arithmetic::IsPrime), "isprime is_prime"),
    (Function::Arithmetic(Arithmetic::Fibonacci), "fibonacci fib"),
    (Function::Arithmetic(Arithmetic::Bernoulli), "bernoulli bernfrac BernoulliB"),
    (Function::Arithmetic(Arithmetic::Kronecker), "kronecker kronecker_symbol KroneckerSymbol"),
    (Function::Arithmetic(Arithmetic::DoubleFactorial), "factorial2 doublefactorial"),
];

/// Each has one form for each number of arguments, as their names and a value.
pub const FORMULAS: &[(&str, &[&str])] = &[
    ("cot", &["u: 1/tan(u)"]),
    ("sec", &["u: 1/cos(u)"]),
    ("csc cosec", &["u: 1/sin(u)"]),
    ("sinh", &["u: (exp(u) - exp(-u))/2"]),
    ("cosh", &["u: (exp(u) + exp(-u))/2"]),
    ("tanh", &["u: 1 - 2/(exp(2*u) + 1)"]),
    ("coth", &["u: 1 + 2/(exp(2*u) - 1)"]),
    ("sech", &["u: 1/cosh(u)"]),
    ("csch cosech", &["u: 1/sinh(u)"]),
    ("asin arcsin", &["u: atan(u/sqrt(1 - u^2))"]),
    ("acos arccos", &["u: 2*atan(sqrt((1 - u)/(1 + u)))"]),
    ("acot arccot", &["u: atan(1/u)"]),
    ("asec arcsec", &["u: acos(1/u)"]),
    ("acsc arccsc", &["u: asin(1/u)"]),
    ("asinh arcsinh arsinh", &["u: log(u + sqrt(1 + u^2))"]),
    ("acosh arccosh arcosh", &["u: log(u + sqrt(u^2 - 1))"]),
    ("atanh arctanh artanh", &["u: log((1 + u)/(1 - u))/2"]),
    ("acoth arccoth arcoth", &["u: atanh(1/u)"]),
    ("asech arcsech arsech", &["u: acosh(1/u)"]),
    ("acsch arccsch arcsch", &["u: asinh(1/u)"]),
    ("erf", &["u: u*hypergeom([1/2], [3/2], -u^2)/sqrt(atan(1))"]),
    ("cbrt", &["u: u^(1/3)"]),
    ("BesselI bessel_i I_", &["n u: (u/2)^abs(n)/abs(n)!*hypergeom([], [abs(n) + 1], u^2/4)"]),
    (
        "BesselJ bessel_j J_",
        &["n u: (-1)^min(n, 0)*(u/2)^abs(n)/abs(n)!*hypergeom([], [abs(n) + 1], -u^2/4)"],
    ),
    ("bessel_i_at_fraction", &["n u: (u/2)^n/n!*hypergeom([], [n + 1], u^2/4)"]),
    ("bessel_j_at_fraction", &["n u: (u/2)^n/n!*hypergeom([], [n + 1], -u^2/4)"]),
    ("elliptic_kc elliptic_k", &["m: 2*atan(1)*hypergeom([1/2, 1/2], [1], m)"]),
    ("elliptic_ec elliptic_e", &["m: 2*atan(1)*hypergeom([-1/2, 1/2], [1], m)"]),
    ("EllipticK", &["m: elliptic_kc(m)"]),
    ("EllipticE", &["m: elliptic_ec(m)"]),
    ("ellK", &["k: elliptic_kc(k^2)"]),
    ("ellE", &["k: elliptic_ec(k^2)"]),
    (
        "AGM ArithmeticGeometricMean GaussAGM",
        &["u v: (u + v)/2/hypergeom([1/2, 1/2], [1], ((u - v)/(u + v))^2)"],
    ),
    (
        "theta_2 theta2 JacobiTheta2",
        &["q: 2*q^(1/4)*eta(q^4)^2/eta(q^2)", "z q: at_zero(z)*theta_2(q)"],
    ),
    ("theta_3 theta3 JacobiTheta3", &["q: theta_series(q)", "z q: at_zero(z)*theta_3(q)"]),
    ("theta_4 theta4 JacobiTheta4", &["q: theta_series(-q)", "z q: at_zero(z)*theta_4(q)"]),
    (
        "QPochhammer q_pochhammer",
        &[
            "q: eta(q)",
            "u q: prod(k = 0, oo, 1 - u*q^k)",
            // The exponent is 1, or -1 where k is negative. The gcd refuses a length that is no integer.
            "u q n: prod(k = min(n, 0), max(n, 0) - 1 + 0*gcd(n, 1), (1 - u*q^k)^(abs(k + 1) - abs(k)))",
        ],
    ),
    (
        "pochhammer rising_factorial RisingFactorial rf",
        &["u n: (abs(n)!*binomial(u + max(n, 0) - 1, abs(n)))^(abs(n + 1) - abs(n))"],
    ),
    ("gamma", &["n: (n - 1)!"]),
    ("catalan CatalanNumber catalan_number", &["n: binomial(2*n, n)/(n + 1)"]),
    ("lucas LucasL", &["n: fibonacci(n - 1) + fibonacci(n + 1)"]),
    ("ceiling ceil", &["n: -floor(-n)"]),
    ("min", &["m n: (m + n - abs(m - n))/2"]),
    ("max", &["m n: (m + n + abs(m - n))/2"]),
    ("lcm", &["m n: abs(m*n)/gcd(m, n)"]),
    ("modulo", &["n m: n - m*floor(n/m)"]),
    ("iquo", &["n m: floor(max(n/m, 0)) - floor(max(-n/m, 0))"]),
    ("irem", &["n m: n - m*iquo(n, m)"]),
    ("sigma", &["n: divisor_sigma(n, 1)", "n k: divisor_sigma(n, k)"]),
    ("DivisorSigma sigma_", &["k n: divisor_sigma(n, k)"]),
    ("numdiv tau divisor_count", &["n: divisor_sigma(n, 0)"]),
    ("(e) (E)", &[": exp(1)"]),
    ("(I)", &[": sqrt(-1)"]),
    ("(pi) (Pi) (π)", &[": 4*atan(1)"]),
];

fn spells(spellings: &str, word: &str) -> bool {
    spellings
        .split(' ')
        .any(|name| name == word || name.len() > 2 && name.eq_ignore_ascii_case(word))
}

impl Function {
    /// The function that this word always is.
    pub fn named(word: &str) -> Option<Function> {
        let fits =
            |spellings: &str| spellings.split(' ').any(|name| name.eq_ignore_ascii_case(word));
        let entry = RESERVED.iter().find(|(_, spellings)| fits(spellings));
        entry.map(|&(function, _)| function).or((word == "O").then_some(Function::BigO))
    }

    /// The usual name of the function that has this row of [`FORMULAS`].
    pub fn formula_name(row: usize) -> &'static str {
        FORMULAS[row].0.split(' ').next().unwrap_or_default()
    }

    /// The row that serves if the first argument is a fraction, as the order of a Bessel function may be.
    pub fn at_fractions(row: usize) -> usize {
        let name = FORMULAS[row].0.split(' ').nth(1).unwrap_or_default();
        let is_it = |(own, _): &(&str, _)| own.strip_suffix("_at_fraction") == Some(name);
        FORMULAS.iter().position(is_it).unwrap_or(row)
    }

    /// A note for a name that other systems use in two ways.
    pub fn convention(row: usize) -> Option<String> {
        let (name, kind) = (FORMULAS[row].0, FORMULAS[row].0.strip_prefix("Elliptic")?);
        Some(format!(
            "{name} takes the parameter m = k^2, as in Mathematica; for Maple's, which takes k, write ell{kind}"
        ))
    }

    /// The function that this word is before a bracket, unless the text has another use for it.
    pub fn called(word: &str) -> Option<Function> {
        let primitive = PRIMITIVES.iter().find(|(_, spellings)| spells(spellings, word));
        let formula = || {
            FORMULAS
                .iter()
                .position(|(spellings, _)| spells(spellings, word))
                .map(Function::Formula)
        };
        let hidden = (word == "at_zero").then_some(Function::Arithmetic(Arithmetic::AtZero));
        primitive.map(|&(function, _)| function).or_else(formula).or(hidden)
    }

    /// The function and the subscript in a word such as `sigma_3`.
    pub fn subscripted(word: &str) -> Option<(Function, &str)> {
        let (stem, subscript) = word.split_at(word.rfind('_')? + 1);
        Some((Function::called(stem)?, subscript)).filter(|_| !subscript.is_empty())
    }

    /// The function without arguments that a name such as `e` or `pi` is, unless it is the variable.
    pub fn constant(name: &str) -> Option<Function> {
        let is_it = |spelling: &str| {
            spelling.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) == Some(name)
        };
        FORMULAS
            .iter()
            .position(|(spellings, _)| spellings.split(' ').any(is_it))
            .map(Function::Formula)
    }

    /// Whether it is `gamma`, which over a p-adic field may be Morita's.
    pub fn is_gamma(self) -> bool {
        matches!(self, Function::Formula(row) if FORMULAS[row].0 == "gamma")
    }

    /// Whether it is a rising factorial or its q-analogue, whose last argument may be a length.
    pub fn is_pochhammer(self) -> bool {
        matches!(self, Function::Formula(row) if FORMULAS[row].0.contains("pochhammer"))
    }

    /// The number of arguments, if it is checked where the function is applied.
    pub fn arguments(self) -> Option<usize> {
        use Function::*;
        Some(match self {
            Compose | Application | Mod | Fraction | IndexedRoot | Polylog | Agreement | Start => 2,
            Restriction | Resultant => 2,
            Coefficient => 3,
            Arithmetic(function) => function.arguments(),
            SeriesData => 6,
            Hypergeometric(_) | Formula(_) | Range(..) | Recurrence | ArtinHasse
            | KubotaLeopoldt | Substitute | Bounded | LSeries => return None,
            _ => 1,
        })
    }

    /// Whether other systems name the variable as a further argument.
    pub fn may_name_variable(self) -> bool {
        use Function::*;
        matches!(self, Derivative | Integral | IntegralFromZero | Pol | Polrev | Ser | Revert)
    }

    /// Whether its second argument may be a parameter, or one of several variables.
    pub fn may_name_parameter(self) -> bool {
        use Function::*;
        matches!(self, Derivative | Integral | IntegralFromZero | Substitute | Coefficient)
    }

    /// Whether it takes its first argument as a function of the variable, and gives another.
    pub fn is_calculus(self) -> bool {
        use Function::*;
        matches!(
            self,
            Derivative | Integral | IntegralFromZero | Revert | ToOrdinary | ToExponential
        )
    }

    /// Whether it is known only for a series that is expanded at 0.
    pub fn needs_origin(self) -> bool {
        use Function::*;
        matches!(
            self,
            IntegralFromZero
                | Revert
                | Compose
                | Application
                | Resultant
                | Bounded
                | ToOrdinary
                | ToExponential
                | Recurrence
        )
    }

    /// Whether it may make a number of a series.
    pub fn binds_variable(self) -> bool {
        matches!(self, Function::Compose | Function::Application | Function::Resultant)
    }

    /// Whether the value is a series even if no argument is.
    pub fn makes_series(self) -> bool {
        use Function::*;
        self.may_name_variable() || matches!(self, SeriesData | Recurrence | UnknownWeights)
    }

    /// Whether its value at a constant is the sum of a series.
    pub fn is_transcendental(self) -> bool {
        use Function::*;
        matches!(
            self,
            Analytic(_) | LambertW | Polylog | Hypergeometric(_) | Eta | Theta | ArtinHasse
        )
    }

    /// Whether integral arguments give an integral value.
    pub fn keeps_integers(self) -> bool {
        use Function::*;
        matches!(
            self,
            BigO | Compose
                | Application
                | Derivative
                | Mod
                | Eta
                | Theta
                | ToOrdinary
                | Agreement
                | Start
                | Substitute
                | Coefficient
                | UnknownWeights
        )
    }

    /// Whether the value leaves terms or digits unknown.
    pub fn is_inexact(self) -> bool {
        use Function::*;
        matches!(self, BigO | Mod | Ser | SeriesData | UnknownWeights)
    }
}
