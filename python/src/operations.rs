//! The names that the Python package has for the operations of the library.
//!
//! Those that make lazy values have their names in the library, since saved files hold them.

use seriatim::command::Command;
use seriatim::command::bindings::{
    AdicOperation, EquationKind, Operation, PrimesOperation, RingOperation, SeriesOperation,
    SeveralOperation, Value,
};
use seriatim::{Error, ErrorKind, Result};

const COMMANDS: [(&str, Command); 18] = [
    ("factor", Command::Factor),
    ("irreducible", Command::Irreducible),
    ("factor-local", Command::FactorLocal),
    ("roots", Command::Roots),
    ("padic", Command::Padic),
    ("expand", Command::Expand),
    ("prepare", Command::Prepare),
    ("divide", Command::Divide),
    ("curve", Command::Curve),
    ("puiseux", Command::Puiseux),
    ("runge", Command::Runge),
    ("coefficient", Command::Coefficient),
    ("equal", Command::Equal),
    ("equation", Command::Equation),
    ("guess", Command::Guess),
    ("solutions", Command::Solutions),
    ("pade", Command::Pade),
    ("fraction", Command::Fraction),
];

fn unknown(name: &str) -> Error {
    Error::new(ErrorKind::Domain, format!("there is no operation {name} for these arguments"))
}

fn recorded(group: &str, name: &str) -> Result<Operation> {
    Operation::recorded(group, name).ok_or_else(|| unknown(name))
}

/// The operation of a name. Some names need a second one, which is taken out of the arguments.
pub fn named(name: &str, arguments: &mut Vec<Value>) -> Result<Operation> {
    let mut second = |place: usize| match (place < arguments.len()).then(|| arguments.remove(place))
    {
        Some(Value::Text(text)) => Ok(text),
        _ => Err(unknown(name)),
    };
    Ok(match name {
        "series" => on_series(&second(1)?)?,
        "several" => in_several(&second(1)?)?,
        "adic" => on_adic(&second(1)?)?,
        "equation" => Operation::Equation(equation_kind(&second(1)?)?),
        "report" => Operation::Report(command(&second(0)?)?),
        "warn_of_trust" => Operation::Series(SeriesOperation::WarnOfTrust),
        "given_digits" => Operation::GivenDigits,
        "show" => Operation::Show,
        "typeset" => Operation::Typeset,
        "is_name" => Operation::IsName,
        "again" => Operation::Again,
        "factor_polynomial" => Operation::FactorPolynomial,
        "hermite_pade" => Operation::HermitePade,
        "convergence" => Operation::Convergence,
        "irreducibility" => Operation::Irreducibility,
        "curve_names" => Operation::CurveNames,
        "singularities" => Operation::Singularities,
        "writer" => Operation::Writer,
        "reader" => Operation::Reader,
        "plan_primes" => Operation::Primes(PrimesOperation::Plan),
        "residues" => Operation::Primes(PrimesOperation::Residues),
        "rebuild" => Operation::Primes(PrimesOperation::Rebuild),
        "ring" => Operation::Ring(RingOperation::Named),
        "modular" => Operation::Ring(RingOperation::Modular),
        "polynomials" => Operation::Ring(RingOperation::Polynomials),
        "laurent" => Operation::Ring(RingOperation::Laurent),
        "forms" => Operation::Ring(RingOperation::Forms),
        "fractions" => Operation::Ring(RingOperation::Fractions),
        "completion" => Operation::Ring(RingOperation::Completion),
        "extension" => Operation::Ring(RingOperation::Extension),
        "character_field" => Operation::Ring(RingOperation::CharacterField),
        "structure" => Operation::Ring(RingOperation::Structure),
        "same_ring" => Operation::Ring(RingOperation::Same),
        "common_ring" => Operation::Ring(RingOperation::Common),
        "parts" => Operation::Ring(RingOperation::Parts),
        "is_zero" => Operation::Ring(RingOperation::IsZero),
        "is_plain_zero" => Operation::Ring(RingOperation::IsPlainZero),
        _ => return recorded("", name),
    })
}

fn on_series(name: &str) -> Result<Operation> {
    Ok(Operation::Series(match name {
        "layout" => SeriesOperation::Layout,
        "first_exponent" => SeriesOperation::FirstExponent,
        "pade" => SeriesOperation::Pade,
        "dirichlet_text" => SeriesOperation::DirichletText,
        "valuation" => SeriesOperation::Valuation,
        "first_difference" => SeriesOperation::FirstDifference,
        "is_zero_below" => SeriesOperation::IsZeroBelow,
        "precision" => SeriesOperation::Precision,
        "trusted" => SeriesOperation::Trusted,
        _ => return recorded("series.", name),
    }))
}

fn in_several(name: &str) -> Result<Operation> {
    match name {
        "end" => Ok(Operation::Several(SeveralOperation::End)),
        "irreducibility" => Ok(Operation::Several(SeveralOperation::Irreducibility)),
        _ => recorded("several.", name),
    }
}

fn on_adic(name: &str) -> Result<Operation> {
    Ok(Operation::Adic(match name {
        "field" => AdicOperation::Field,
        "reconstruct" => AdicOperation::Reconstruct,
        "guess" => AdicOperation::Guess,
        "trusted" => AdicOperation::Trusted,
        "valuation" => AdicOperation::Valuation,
        "first_exponent" => AdicOperation::FirstExponent,
        "precision" => AdicOperation::Precision,
        "relative_precision" => AdicOperation::RelativePrecision,
        "is_zero_below" => AdicOperation::IsZeroBelow,
        "digits" => AdicOperation::Digits,
        "residue" => AdicOperation::Residue,
        _ => return recorded("adic.", name),
    }))
}

fn equation_kind(name: &str) -> Result<EquationKind> {
    match name {
        "algebraic" => Ok(EquationKind::Algebraic),
        "differential" => Ok(EquationKind::Differential),
        "recurrence" => Ok(EquationKind::Recurrence),
        _ => Err(unknown(name)),
    }
}

fn command(name: &str) -> Result<Command> {
    let found = COMMANDS.iter().find(|(own, _)| *own == name);
    found.map(|(_, command)| *command).ok_or_else(|| {
        let names = COMMANDS.map(|(name, _)| name).join(", ");
        Error::new(ErrorKind::Domain, format!("the commands are {names}"))
    })
}
