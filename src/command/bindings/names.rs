//! The names of the operations that make lazy values.
//!
//! Saved files hold these, with the arguments of each operation and the places in its result. So all three are a
//! promise, as nothing else in this module is.

use super::AdicOperation as OnAdic;
use super::Operation::{self, *};
use super::RingOperation as OnRing;
use super::SeriesOperation as OnSeries;
use super::SeveralOperation as InSeveral;
use super::Source as From;

/// What the name of every record of the bindings starts with.
macro_rules! record_name {
    ($($part:literal),*) => {
        concat!("python.", $($part),*)
    };
}
pub(super) use record_name;

macro_rules! names {
    ($($group:literal { $($name:literal => $kind:ident $(($inner:path))?,)+ })+) => {
        impl Operation {
            /// The operation that makes lazy values and has this name. The group is `series.`, `several.`, `adic.` or empty.
            pub fn recorded(group: &str, name: &str) -> Option<Operation> {
                match (group, name) {
                    $($(($group, $name) => Some($kind $(($inner))?),)+)+
                    _ => None,
                }
            }

            /// The name of its record, if it makes lazy values.
            pub(super) fn record_name(self) -> Option<&'static str> {
                match self {
                    $($($kind $(($inner))? => Some(record_name!($group, $name)),)+)+
                    _ => None,
                }
            }
        }
    };
}

names! {
    "" {
        "apply" => Apply,
        "formula" => Formula,
        "power" => Power,
        "compose" => Compose,
        "factor" => Factor,
        "factor_local" => FactorLocal,
        "roots" => Roots,
        "prepare" => Prepare,
        "disc" => Disc,
        "gcd" => Gcd,
        "quotient_ring" => QuotientRing,
        "root_formula" => RootFormula,
        "guess" => Guess,
        "solutions" => Solutions,
        "dirichlet" => Dirichlet,
        "puiseux" => Puiseux,
        "element" => Ring(OnRing::Element),
        "typed_element" => Ring(OnRing::TypedElement),
        "embeddings" => Ring(OnRing::Embeddings),
        "read" => Source(From::Read),
        "read_number" => Source(From::ReadNumber),
        "polynomial" => Source(From::Polynomial),
        "rule" => Source(From::Rule),
        "recursive" => Source(From::Recursive),
        "implicit" => Source(From::Implicit),
        "digit_rule" => Source(From::DigitRule),
        "fixed_point" => Source(From::FixedPoint),
        "big_o" => Source(From::BigO),
    }
    "series." {
        "rename" => Series(OnSeries::Rename),
        "power_series" => Series(OnSeries::PowerSeries),
        "change_ring" => Series(OnSeries::ChangeRing),
        "hadamard" => Series(OnSeries::Hadamard),
        "dirichlet_product" => Series(OnSeries::DirichletProduct),
        "euler_transform" => Series(OnSeries::EulerTransform),
        "coefficient" => Series(OnSeries::Coefficient),
        "far_coefficient" => Series(OnSeries::FarCoefficient),
        "coefficients" => Series(OnSeries::Coefficients),
        "terms" => Series(OnSeries::Terms),
        "big_o" => Series(OnSeries::BigO),
        "truncate" => Series(OnSeries::Truncate),
        "fraction" => Series(OnSeries::Fraction),
        "j_fraction" => Series(OnSeries::JFraction),
        "s_fraction" => Series(OnSeries::SFraction),
    }
    "several." {
        "polynomial" => Several(InSeveral::Polynomial),
        "rule" => Several(InSeveral::Rule),
        "substitute" => Several(InSeveral::Substitute),
        "derivative" => Several(InSeveral::Derivative),
        "integral" => Several(InSeveral::Integral),
        "column" => Several(InSeveral::Column),
        "compose" => Several(InSeveral::Compose),
        "inverse_map" => Several(InSeveral::InverseMap),
        "diagonal" => Several(InSeveral::Diagonal),
        "restrict" => Several(InSeveral::Restrict),
        "coefficient" => Several(InSeveral::Coefficient),
        "terms" => Several(InSeveral::Terms),
        "prepare" => Several(InSeveral::Prepare),
        "factor" => Several(InSeveral::Factor),
        "hensel" => Several(InSeveral::Hensel),
    }
    "adic." {
        "norm" => Adic(OnAdic::Norm),
        "trace" => Adic(OnAdic::Trace),
        "relative_norm" => Adic(OnAdic::RelativeNorm),
        "relative_trace" => Adic(OnAdic::RelativeTrace),
        "image" => Adic(OnAdic::Image),
        "coordinates" => Adic(OnAdic::Coordinates),
        "t_of" => Adic(OnAdic::TOf),
        "s_of" => Adic(OnAdic::SOf),
    }
}

impl Operation {
    /// The operation of a record, given what follows the common start of all names.
    pub(super) fn of_record(name: &str) -> Option<Operation> {
        let (group, name) = name.split_at(name.find('.').map_or(0, |dot| dot + 1));
        Operation::recorded(group, name)
    }
}
