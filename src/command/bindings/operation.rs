//! What a binding can ask for. Each operation is listed with its arguments.

pub use crate::command::jobs::equation::EquationKind;

use crate::command::Command;

/// An operation on [`Value`](super::Value)s.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// Calls a function, with the arguments that follow it.
    Apply,
    /// The whole result that a lazy value is a part of, made again. It has the fields that a saved one may lack.
    Again,
    /// The most digits that the inexact data behind a value was given to.
    GivenDigits,
    /// A value as text and LaTeX, given an end exponent and digits.
    Show,
    /// A text in LaTeX.
    Typeset,
    /// Whether a text is a free name.
    IsName,
    /// Makes a ring or an element, or asks about one.
    Ring(RingOperation),
    /// Makes a series or a value of a completion.
    Source(Source),
    /// Asks about the series that is the first argument.
    Series(SeriesOperation),
    /// Makes a series in several variables or asks about one, or works in a parameter.
    Several(SeveralOperation),
    /// Asks about the value of a completion that is the first argument.
    Adic(AdicOperation),
    /// A step in computing a series modulo many primes.
    Primes(PrimesOperation),
    /// A formula such as `u v: u + v`, at the arguments that follow it.
    Formula,
    /// A base to an exponent.
    Power,
    /// A series at an argument, and whether it is asserted to be integral.
    Compose,
    /// The prime factors of a series, given options.
    Factor,
    /// Whether a series is irreducible.
    Irreducibility,
    /// The greatest common divisor of two series.
    Gcd,
    /// The ring of series modulo a prime one.
    QuotientRing,
    /// The factors of a polynomial over its ring.
    FactorPolynomial,
    /// An explicit series for a root, given the name of a formula, a series, a field and a start.
    RootFormula,
    /// The factors of a polynomial over its completion.
    FactorLocal,
    /// Its roots there.
    Roots,
    /// The preparation of a series, given an asserted mu.
    Prepare,
    /// A series on a closed disc, given the radius and the center.
    Disc,
    /// Whether a series converges on the disc of a radius; without one, a radius above which it does.
    Convergence,
    /// A proved equation of a series.
    Equation(EquationKind),
    /// An equation that fits a series, given the number of terms.
    Guess,
    /// Frobenius's basis for the text of an equation, given options.
    Solutions,
    /// A Hermite–Padé approximant, given a list of series and one of degrees.
    HermitePade,
    /// An operation on Dirichlet series, given its name and then its arguments.
    Dirichlet,
    /// The variables in the text of a curve.
    CurveNames,
    /// The expansions of such a text, given options.
    Puiseux,
    /// Its singular points, given options.
    Singularities,
    /// The report of a command on a text, given options.
    Report(Command),
    /// A function from values to bytes. Each call leaves out what the earlier ones have written.
    Writer,
    /// A function from those bytes, in the same order, to the values.
    Reader,
}

/// An operation on rings and their elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RingOperation {
    /// The ring of a name.
    Named,
    /// Z/m, given m.
    Modular,
    /// The polynomials over a ring, in a name.
    Polynomials,
    /// The Laurent polynomials over a ring, in a list of names.
    Laurent,
    /// The forms over a ring, given the names of the variables and maybe their weights.
    Forms,
    /// The fractions of a ring.
    Fractions,
    /// The completion of a ring at a prime.
    Completion,
    /// A ring with a root of a polynomial.
    Extension,
    /// The extension of Q_p for a character, given its modulus and index.
    CharacterField,
    /// For each embedding of one extension of Q_p in another, the images of the generators.
    Embeddings,
    /// How a ring is built.
    Structure,
    /// Whether two rings are the same.
    Same,
    /// The ring in which the arguments meet.
    Common,
    /// An argument as an element of a ring.
    Element,
    /// The same as a handle, even if it is a plain number.
    TypedElement,
    /// The coordinates of an element, or its numerator and denominator.
    Parts,
    /// Whether an element is zero.
    IsZero,
    /// Whether it is zero by the way it was made. Nothing is computed.
    IsPlainZero,
}

/// A way to make a lazy value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The series of a text, given options.
    Read,
    /// The element of a text, given options.
    ReadNumber,
    /// The polynomial over a ring with a list of coefficients, in a name.
    Polynomial,
    /// The series over a ring with a rule for its coefficients, in a name.
    Rule,
    /// The solution over a ring of f = sides(f), given the number of unknowns and their order.
    Recursive,
    /// The solution over a ring of residuals(f) = 0, given the initial terms.
    Implicit,
    /// The value of a completion with a rule for its digits.
    DigitRule,
    /// The fixed point of a map in a completion.
    FixedPoint,
    /// The inexact zero of a completion, given a precision.
    BigO,
}

/// An operation on a series.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SeriesOperation {
    /// What is known without computing.
    Layout,
    /// The same series in another name.
    Rename,
    /// The same as a power series.
    PowerSeries,
    /// Its image over a ring.
    ChangeRing,
    /// Its termwise product with an argument.
    Hadamard,
    /// Its Dirichlet product with an argument.
    DirichletProduct,
    /// Its Euler transform.
    EulerTransform,
    /// The coefficient of an exponent.
    Coefficient,
    /// The same, without the terms before it.
    FarCoefficient,
    /// The coefficients from one whole exponent up to another.
    Coefficients,
    /// The nonzero terms below an exponent.
    Terms,
    /// Where a list of its coefficients starts.
    FirstExponent,
    /// Its lowest exponent.
    Valuation,
    /// The same, for the difference of two series that are compared.
    FirstDifference,
    /// Whether it has no term below an exponent.
    IsZeroBelow,
    /// The exponent of its O() term, up to a limit.
    Precision,
    /// The series plus the O() term of an exponent.
    BigO,
    /// The sum of its terms below an exponent.
    Truncate,
    /// Its numerator and denominator, if it has them.
    Fraction,
    /// Its Padé approximant of two degrees.
    Pade,
    /// The two streams of its J-fraction.
    JFraction,
    /// That of its S-fraction.
    SFraction,
    /// So many terms of the Dirichlet series with its coefficients, as text and LaTeX.
    DirichletText,
    /// What it rests on.
    Trusted,
    /// The same, as warnings too.
    WarnOfTrust,
}

/// An operation in several variables. Unless it says otherwise, such a series is the first argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SeveralOperation {
    /// The sum of a list of exponents and coefficients, given first a ring of forms.
    Polynomial,
    /// The series with a rule for its coefficients, given first a ring of forms.
    Rule,
    /// Any series with values for its variables or parameters, given as a list of pairs.
    Substitute,
    /// The derivative of any series in a variable or parameter, taken so many times.
    Derivative,
    /// Its integral in one.
    Integral,
    /// Its coefficient of a power of one.
    Column,
    /// The series at a list of values.
    Compose,
    /// The inverse of a map, which is given as a list.
    InverseMap,
    /// Its diagonal.
    Diagonal,
    /// The series in one of its variables that is left when the others are 0.
    Restrict,
    /// The coefficient of a list of exponents.
    Coefficient,
    /// The exponents and coefficients from one degree up to another.
    Terms,
    /// The degree that it has no terms from, if it is a polynomial.
    End,
    /// Its preparation.
    Prepare,
    /// Its prime factors.
    Factor,
    /// Whether it is prime.
    Irreducibility,
    /// Hensel's factors of a polynomial, which is given as the list of its coefficients.
    Hensel,
}

/// A step in computing a series over Z or Q modulo many primes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PrimesOperation {
    /// The tasks for a series from one exponent up to another, given asserted bits. It is nothing if none are needed.
    Plan,
    /// The residues of a circuit, given its layout and the number of a group of primes.
    Residues,
    /// The terms of a layout, given the number of a stretch and its residues.
    Rebuild,
}

/// An operation on a value of a completion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AdicOperation {
    /// Its completion.
    Field,
    /// Its norm to Q_p.
    Norm,
    /// Its trace to Q_p.
    Trace,
    /// Its norm to the field below.
    RelativeNorm,
    /// Its trace to the field below.
    RelativeTrace,
    /// Its image under an embedding, given those of the generators.
    Image,
    /// Its coordinates over Q_p.
    Coordinates,
    /// The fraction that fits it to a precision.
    Reconstruct,
    /// The polynomial that fits it, given a degree and digits.
    Guess,
    /// What it rests on.
    Trusted,
    /// Its valuation.
    Valuation,
    /// Where a list of its digits starts.
    FirstExponent,
    /// Its absolute precision, up to a limit.
    Precision,
    /// The same, less its valuation.
    RelativePrecision,
    /// Whether it is zero to a precision.
    IsZeroBelow,
    /// Its digits from one place up to another.
    Digits,
    /// Its residue to a precision.
    Residue,
    /// The T of an Iwasawa series that belongs to this s.
    TOf,
    /// The s that belongs to this T.
    SOf,
}
