//! The names that the Python package has for the operations of the library.

use seriatim::command::Command;
use seriatim::command::bindings::{
    AdicOperation, EquationKind, Operation, RingOperation, SeriesOperation, Source, Value,
};
use seriatim::{Error, ErrorKind, Result};

const COMMANDS: [(&str, Command); 15] = [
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
];

fn unknown(name: &str) -> Error {
    Error::new(ErrorKind::Domain, format!("there is no operation {name} for these arguments"))
}

/// The operation of a name. Some names need a second one, which is taken out of the arguments.
pub fn named(name: &str, arguments: &mut Vec<Value>) -> Result<Operation> {
    let mut second = |place: usize| match (place < arguments.len()).then(|| arguments.remove(place))
    {
        Some(Value::Text(text)) => Ok(text),
        _ => Err(unknown(name)),
    };
    Ok(match name {
        "series" => Operation::Series(on_series(&second(1)?)?),
        "adic" => Operation::Adic(on_adic(&second(1)?)?),
        "equation" => Operation::Equation(equation_kind(&second(1)?)?),
        "report" => Operation::Report(command(&second(0)?)?),
        "warn_of_trust" => Operation::Series(SeriesOperation::WarnOfTrust),
        "apply" => Operation::Apply,
        "given_digits" => Operation::GivenDigits,
        "show" => Operation::Show,
        "typeset" => Operation::Typeset,
        "is_name" => Operation::IsName,
        "formula" => Operation::Formula,
        "power" => Operation::Power,
        "compose" => Operation::Compose,
        "factor" => Operation::Factor,
        "irreducibility" => Operation::Irreducibility,
        "factor_local" => Operation::FactorLocal,
        "roots" => Operation::Roots,
        "prepare" => Operation::Prepare,
        "guess" => Operation::Guess,
        "curve_names" => Operation::CurveNames,
        "puiseux" => Operation::Puiseux,
        "singularities" => Operation::Singularities,
        "ring" => Operation::Ring(RingOperation::Named),
        "modular" => Operation::Ring(RingOperation::Modular),
        "polynomials" => Operation::Ring(RingOperation::Polynomials),
        "fractions" => Operation::Ring(RingOperation::Fractions),
        "completion" => Operation::Ring(RingOperation::Completion),
        "extension" => Operation::Ring(RingOperation::Extension),
        "character_field" => Operation::Ring(RingOperation::CharacterField),
        "structure" => Operation::Ring(RingOperation::Structure),
        "same_ring" => Operation::Ring(RingOperation::Same),
        "common_ring" => Operation::Ring(RingOperation::Common),
        "element" => Operation::Ring(RingOperation::Element),
        "typed_element" => Operation::Ring(RingOperation::TypedElement),
        "parts" => Operation::Ring(RingOperation::Parts),
        "is_zero" => Operation::Ring(RingOperation::IsZero),
        "is_plain_zero" => Operation::Ring(RingOperation::IsPlainZero),
        "read" => Operation::Source(Source::Read),
        "read_number" => Operation::Source(Source::ReadNumber),
        "polynomial" => Operation::Source(Source::Polynomial),
        "rule" => Operation::Source(Source::Rule),
        "recursive" => Operation::Source(Source::Recursive),
        "implicit" => Operation::Source(Source::Implicit),
        "digit_rule" => Operation::Source(Source::DigitRule),
        "fixed_point" => Operation::Source(Source::FixedPoint),
        "big_o" => Operation::Source(Source::BigO),
        _ => return Err(unknown(name)),
    })
}

fn on_series(name: &str) -> Result<SeriesOperation> {
    Ok(match name {
        "layout" => SeriesOperation::Layout,
        "rename" => SeriesOperation::Rename,
        "change_ring" => SeriesOperation::ChangeRing,
        "hadamard" => SeriesOperation::Hadamard,
        "dirichlet_product" => SeriesOperation::DirichletProduct,
        "euler_transform" => SeriesOperation::EulerTransform,
        "coefficient" => SeriesOperation::Coefficient,
        "far_coefficient" => SeriesOperation::FarCoefficient,
        "coefficients" => SeriesOperation::Coefficients,
        "terms" => SeriesOperation::Terms,
        "first_exponent" => SeriesOperation::FirstExponent,
        "valuation" => SeriesOperation::Valuation,
        "first_difference" => SeriesOperation::FirstDifference,
        "is_zero_below" => SeriesOperation::IsZeroBelow,
        "precision" => SeriesOperation::Precision,
        "big_o" => SeriesOperation::BigO,
        "truncate" => SeriesOperation::Truncate,
        "fraction" => SeriesOperation::Fraction,
        "trusted" => SeriesOperation::Trusted,
        _ => return Err(unknown(name)),
    })
}

fn on_adic(name: &str) -> Result<AdicOperation> {
    Ok(match name {
        "field" => AdicOperation::Field,
        "norm" => AdicOperation::Norm,
        "trace" => AdicOperation::Trace,
        "coordinates" => AdicOperation::Coordinates,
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
        "t_of" => AdicOperation::TOf,
        "s_of" => AdicOperation::SOf,
        _ => return Err(unknown(name)),
    })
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
