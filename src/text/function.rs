//! The table of functions: how each is spelled, and what it takes.

use crate::padic::Analytic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Sqrt,
    /// `\sqrt[n]{f}`.
    IndexedRoot,
    Analytic(Analytic),
    /// The `e` of `e^x`, which the parser turns into exp.
    Euler,
    Derivative,
    Integral,
    Revert,
    Compose,
    /// A defined name before a bracket.
    Application,
    BigO,
    Mod,
    Factorial,
    Fraction,
    Pol,
    Polrev,
    Ser,
    SeriesData,
}

/// Spellings, in any case. The first is the one that messages use.
const SPELLINGS: [(Function, &[&str]); 20] = [
    (Function::Sqrt, &["sqrt"]),
    (Function::Analytic(Analytic::Exp), &["exp"]),
    (Function::Analytic(Analytic::Log), &["log", "ln"]),
    (Function::Analytic(Analytic::Sin), &["sin"]),
    (Function::Analytic(Analytic::Cos), &["cos"]),
    (Function::Analytic(Analytic::Tan), &["tan"]),
    (Function::Analytic(Analytic::Atan), &["atan", "arctan"]),
    (Function::Analytic(Analytic::Teichmuller), &["teichmuller", "teichmüller"]),
    (Function::Derivative, &["derivative", "deriv", "diff"]),
    (Function::Integral, &["integral", "integrate", "intformal"]),
    (Function::Revert, &["revert", "reversion", "serreverse"]),
    (Function::Compose, &["compose"]),
    (Function::Factorial, &["factorial"]),
    (Function::BigO, &["Order", "BigO"]),
    (Function::Mod, &["Mod"]),
    (Function::Fraction, &["Rational"]),
    (Function::Pol, &["Pol"]),
    (Function::Polrev, &["Polrev"]),
    (Function::Ser, &["Ser"]),
    (Function::SeriesData, &["SeriesData"]),
];

impl Function {
    pub fn named(word: &str) -> Option<Function> {
        let fits =
            |spellings: &[&str]| spellings.iter().any(|name| name.eq_ignore_ascii_case(word));
        let entry = SPELLINGS.iter().find(|(_, spellings)| fits(spellings));
        entry.map(|&(function, _)| function).or((word == "O").then_some(Function::BigO))
    }

    /// The names of the mathematical functions, for a message. Constructors start with a capital.
    pub fn all() -> String {
        let names = SPELLINGS.iter().map(|(_, spellings)| spellings[0]);
        names.filter(|name| name.starts_with(char::is_lowercase)).collect::<Vec<_>>().join(", ")
    }

    pub fn arguments(self) -> usize {
        use Function::*;
        match self {
            Compose | Application | Mod | Fraction | IndexedRoot => 2,
            SeriesData => 6,
            _ => 1,
        }
    }

    /// Whether other systems name the variable as a further argument.
    pub fn may_name_variable(self) -> bool {
        use Function::*;
        matches!(self, Derivative | Integral | Pol | Polrev | Ser)
    }

    /// Whether the value is a series even if no argument is.
    pub fn makes_series(self) -> bool {
        self.may_name_variable() || matches!(self, Function::Revert | Function::SeriesData)
    }

    /// Whether integral arguments give an integral value.
    pub fn keeps_integers(self) -> bool {
        use Function::*;
        matches!(self, BigO | Compose | Application | Derivative | Mod)
    }

    /// Whether the value leaves terms or digits unknown.
    pub fn is_inexact(self) -> bool {
        use Function::*;
        matches!(self, BigO | Mod | Ser | SeriesData)
    }
}
