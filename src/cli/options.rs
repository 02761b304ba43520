//! The arguments.

use crate::command::AnyRing;
use crate::text::{Expression, Limits};
use crate::{Budget, Integers};
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// Lazy, exact power series and p-adic numbers that factor in R[[x]].
#[derive(Parser)]
#[command(
    name = "seriatim",
    version,
    after_help = "Exit status: 0 answered; 2 the input is wrong, outside the domain or over a limit;\n3 not decided by the given precision or budget.\n\nExample:\n  seriatim factor \"6 + x\" --terms 6"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    #[command(flatten)]
    Job(Job),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  seriatim completions bash")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Subject {
    /// The input; leave it out with --file or --batch
    #[arg(allow_hyphen_values = true)]
    pub expression: Option<String>,
}

#[derive(Args)]
pub struct Over {
    /// Z, Q[t], GF(q)[t], Z[i] or Z[w]/(m(w)); with --variables and no prime, a field [default: Z, or then Q]
    #[arg(long)]
    pub ring: Option<AnyRing>,
}

#[derive(Args)]
pub struct OverAny {
    /// Q, Z, Z/m, GF(q), Q(i), Q[w]/(m(w)), Q(t), or a ring that `factor` takes [default: Q, or Z/m for input with Mod(a, m)]
    #[arg(long)]
    pub ring: Option<AnyRing>,
}

#[derive(Args)]
pub struct GuessOptions {
    #[command(flatten)]
    pub over: OverAny,
    /// How many terms to guess from [default: all of a list, 200 of a formula]
    #[arg(long, value_name = "N", value_parser = count)]
    pub sample: Option<u64>,
    /// Guess the polynomial of a p-adic number, from --digits digits [default: 200]
    #[arg(short, long, allow_hyphen_values = true)]
    pub prime: Option<String>,
    /// The highest degree of that polynomial [default: 8]
    #[arg(long, value_name = "N", requires = "prime")]
    pub degree: Option<usize>,
}

#[derive(Args)]
pub struct Place {
    /// The prime: a number, or an element of the ring such as t or 1+i
    #[arg(short, long, allow_hyphen_values = true, required_unless_present = "variables")]
    pub prime: Option<String>,
    /// Work over Q_p[w]/(M), such as "w^2 - 7"; a value is then given by its coordinates on 1, w, ... Repeat it for a tower
    #[arg(long, value_name = "M", allow_hyphen_values = true)]
    pub extension: Vec<String>,
    #[command(flatten)]
    pub over: Over,
}

#[derive(Args)]
pub struct SeveralOptions {
    /// With --variables: take the series whose coefficient n is that of (x y ... z)^n
    #[arg(long, requires = "variables")]
    pub diagonal: bool,
    /// With --variables: work over the completion at this prime
    #[arg(short, long, allow_hyphen_values = true, requires = "variables")]
    pub prime: Option<String>,
    /// Work over Q_p[w]/(M)
    #[arg(long, value_name = "M", allow_hyphen_values = true, requires = "prime")]
    pub extension: Vec<String>,
}

#[derive(Args)]
pub struct FactorOptions {
    #[command(flatten)]
    pub over: Over,
    /// short: a factor that is associate to a polynomial is given as that polynomial;
    /// canonical: every factor is in normal form
    #[arg(long, value_enum, default_value = "short")]
    pub form: Form,
    /// Leave out the unit, whose N terms take about N^2 bits
    #[arg(long)]
    pub no_unit: bool,
    /// Assert that C divides every coefficient
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    pub content: Option<String>,
    /// Assert that the K-th power of G divides the series (repeatable)
    #[arg(long, value_name = "K:G")]
    pub repeated: Vec<String>,
}

#[derive(Args)]
pub struct DiscOptions {
    /// Work on the closed disc v(x) >= R, where the series must be proved to converge
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    pub disc: Option<String>,
    /// The center of that disc
    #[arg(long, value_name = "A", allow_hyphen_values = true, requires = "disc")]
    pub at: Option<String>,
}

#[derive(Args)]
pub struct PrepareOptions {
    #[command(flatten)]
    pub place: Place,
    #[command(flatten)]
    pub disc: DiscOptions,
    /// Assert that p^MU divides every coefficient
    #[arg(long, allow_negative_numbers = true)]
    pub mu: Option<i64>,
}

#[derive(Subcommand)]
pub enum Job {
    /// Factor a series into primes of R[[x]]
    #[command(
        after_help = "Example:\n  seriatim factor \"49 + 21*x + 2*x^2 + 5*x^3 + 3*x^4\" --terms 8"
    )]
    Factor {
        #[command(flatten)]
        subject: Subject,
        #[command(flatten)]
        options: FactorOptions,
    },
    /// Decide whether a series is irreducible in R[[x]], and say why
    #[command(after_help = "Example:\n  seriatim irreducible \"4 + 2x + x^2 + O(x^3)\" --explain")]
    Irreducible {
        #[command(flatten)]
        subject: Subject,
        #[command(flatten)]
        over: Over,
    },
    /// Factor a polynomial over Q_p
    #[command(after_help = "Example:\n  seriatim factor-local \"x^8 - 1\" -p 2 --digits 10")]
    FactorLocal {
        #[command(flatten)]
        subject: Subject,
        #[command(flatten)]
        place: Place,
        /// With --variables: lift the factors at the origin of a monic polynomial in the last variable
        #[arg(long, requires = "variables")]
        hensel: bool,
    },
    /// Find the roots of a polynomial in Q_p, or those of a series in a disc
    #[command(after_help = "Example:\n  seriatim roots \"x^2 - 17\" -p 2")]
    Roots {
        #[command(flatten)]
        subject: Subject,
        #[command(flatten)]
        place: Place,
        #[command(flatten)]
        disc: DiscOptions,
    },
    /// Evaluate a p-adic number
    #[command(after_help = "Example:\n  seriatim padic \"sqrt(2) + log(8)\" -p 7 --digits 12")]
    Padic {
        #[command(flatten)]
        subject: Subject,
        #[command(flatten)]
        place: Place,
    },
    /// Expand a series
    #[command(after_help = "Example:\n  seriatim expand C --define \"C = 1 + x*C^2\" --ring Z")]
    Expand {
        #[command(flatten)]
        subject: Subject,
        /// Expand in x - A for a rational A, or in 1/x for `infinity`
        #[arg(long, value_name = "A", default_value = "0", allow_hyphen_values = true)]
        at: String,
        #[command(flatten)]
        over: OverAny,
        #[command(flatten)]
        several: SeveralOptions,
    },
    /// Find one coefficient, without the earlier ones
    #[command(
        after_help = "Example:\n  seriatim coefficient \"1/(1 - x - x^2)\" --index 10^18 --ring Z/1000000007"
    )]
    Coefficient {
        #[command(flatten)]
        subject: Subject,
        /// The exponent, of any size; with --variables, one for each, such as 2,3
        #[arg(long, value_name = "N", allow_hyphen_values = true)]
        index: String,
        #[command(flatten)]
        over: OverAny,
        #[command(flatten)]
        several: SeveralOptions,
    },
    /// Prove that two series are equal, or find where they first differ
    #[command(
        after_help = "With --file or --batch, give B alone: the file holds A.\n\nExample:\n  seriatim equal \"sin(2x)\" \"2*sin(x)*cos(x)\""
    )]
    Equal {
        /// A
        #[arg(allow_hyphen_values = true, value_name = "A")]
        first: String,
        /// B
        #[arg(allow_hyphen_values = true, value_name = "B")]
        second: Option<String>,
        #[command(flatten)]
        over: OverAny,
    },
    /// Derive the minimal polynomial, a differential equation and a recurrence
    #[command(after_help = "Example:\n  seriatim equation \"1/sqrt(1 - 6x + x^2)\"")]
    Equation {
        #[command(flatten)]
        subject: Subject,
        #[command(flatten)]
        over: OverAny,
    },
    /// Guess an equation from terms, or a polynomial from p-adic digits
    #[command(
        after_help = "Example:\n  seriatim guess \"[1, 1, 2, 4, 9, 21, 51, 127, 323, 835, 2188, 5798]\" --terms 16"
    )]
    Guess {
        #[command(flatten)]
        subject: Subject,
        #[command(flatten)]
        options: GuessOptions,
    },
    /// Give Frobenius's basis of a linear differential equation, at a regular singular point
    #[command(
        after_help = "Example:\n  seriatim solutions \"x*y''(x) + y'(x) + x*y(x) = 0\" --terms 6"
    )]
    Solutions {
        #[command(flatten)]
        subject: Subject,
        /// A number of the field, or `infinity`
        #[arg(long, value_name = "A", default_value = "0", allow_hyphen_values = true)]
        at: String,
        /// The field of the equation and of that point: Q, Q(i) or Q[w]/(m(w)) [default: Q]
        #[arg(long)]
        ring: Option<AnyRing>,
    },
    /// Give a Padé or Hermite–Padé approximant
    #[command(after_help = "Example:\n  seriatim pade \"exp(x)\" --degrees 2,2")]
    Pade {
        #[command(flatten)]
        subject: Subject,
        /// Those of the numerator and the denominator; after --with, one for each series
        #[arg(long, value_name = "M,N", value_delimiter = ',', value_parser = count, required = true)]
        degrees: Vec<u64>,
        /// A further series: find polynomials with which all add up to zero, as far as they can (repeatable)
        #[arg(long, value_name = "G", allow_hyphen_values = true)]
        with: Vec<String>,
        #[command(flatten)]
        over: OverAny,
    },
    /// Give the J-fraction of a series, or its S-fraction
    #[command(after_help = "Example:\n  seriatim fraction \"Sum_{n>=0} n!*x^n\" --stieltjes")]
    Fraction {
        #[command(flatten)]
        subject: Subject,
        /// Give the S-fraction
        #[arg(long)]
        stieltjes: bool,
        #[command(flatten)]
        over: OverAny,
    },
    /// Weierstrass preparation: F = p^mu * unit * polynomial
    #[command(
        after_help = "Example:\n  seriatim prepare \"3 + 3x + x^2 + 5x^3 + O(x^12)\" -p 3 --zeros"
    )]
    Prepare {
        #[command(flatten)]
        subject: Subject,
        #[command(flatten)]
        options: PrepareOptions,
        /// Also give the factors and zeros of the polynomial
        #[arg(long)]
        zeros: bool,
    },
    /// Weierstrass division: G = quotient * F + remainder
    #[command(
        after_help = "With --file or --batch, give F alone: the file holds G.\n\nExample:\n  seriatim divide \"1/(1 - x)\" \"5 + x^2\" -p 5 --digits 6"
    )]
    Divide {
        /// G
        #[arg(allow_hyphen_values = true, value_name = "G")]
        first: String,
        /// F
        #[arg(allow_hyphen_values = true, value_name = "F")]
        second: Option<String>,
        #[command(flatten)]
        options: PrepareOptions,
    },
    /// Analyse a plane curve at a point, or find its singular points and its genus
    #[command(after_help = "Example:\n  seriatim curve \"(x^2 - y^3)^2 + x*y^5\"")]
    Curve {
        #[command(flatten)]
        subject: Subject,
        /// "(a, b)" or "(x : y : z)", with roots of rational numbers or elements of --ring [default: the origin]
        #[arg(long, value_name = "POINT", allow_hyphen_values = true)]
        at: Option<String>,
        /// The field of the curve and of that point: Q, Q(i), Q[w]/(m(w)) or GF(q) [default: Q]
        #[arg(long)]
        ring: Option<AnyRing>,
        /// Give the Milnor number in place of the branches, which is much faster
        #[arg(long, conflicts_with = "all")]
        milnor: bool,
        /// Also give the Tjurina number
        #[arg(long)]
        tjurina: bool,
        /// Also give the intersection multiplicity with this curve
        #[arg(long, value_name = "G", allow_hyphen_values = true, conflicts_with = "all")]
        with: Option<String>,
        /// Give every singular point of the projective closure, and the genus
        #[arg(long, conflicts_with = "at")]
        all: bool,
    },
    /// Give the Puiseux expansions of y, and factor in Q((x))[y]
    #[command(after_help = "Example:\n  seriatim puiseux \"y^2 - x^3 - 17\" --at infinity")]
    Puiseux {
        #[command(flatten)]
        subject: Subject,
        /// A rational number, or `infinity`
        #[arg(long, default_value = "0", allow_hyphen_values = true)]
        at: String,
        /// The field of the curve: Q, Q(i), Q[w]/(m(w)) or GF(q) [default: Q]
        #[arg(long)]
        ring: Option<AnyRing>,
        /// Also give the monic factors, to --terms terms
        #[arg(long)]
        factors: bool,
    },
    /// Decide Runge's condition
    #[command(after_help = "Example:\n  seriatim runge \"y^2 - x^4 - x - 1\"")]
    Runge {
        #[command(flatten)]
        subject: Subject,
    },
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Form {
    Short,
    Canonical,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Gp,
    Latex,
    /// For `expand`: an index and a value on each line, as they are computed
    Bfile,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum TailName {
    Zero,
    Unknown,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// The form of the output [default: text]
    #[arg(long, global = true, value_enum)]
    pub format: Option<Format>,
    /// How many coefficients of each series; `expand` also takes `infinity` [default: 10]
    #[arg(long, global = true, value_name = "N", value_parser = terms)]
    pub terms: Option<Terms>,
    /// Absolute p-adic precision [default: 20, or all that inexact input supports]
    #[arg(long, global = true, value_name = "K", value_parser = count)]
    pub digits: Option<u64>,
    /// Define a series, or give an equation for one; it may use itself and the others (repeatable)
    #[arg(long, global = true, value_name = "NAME = E", allow_hyphen_values = true)]
    pub define: Vec<String>,
    /// The first terms of a solution: "1 + x + O(x^2)", "[1, 1]" or "NAME = [1, 1]" (repeatable)
    #[arg(long, global = true, value_name = "TERMS", allow_hyphen_values = true)]
    pub initial: Vec<String>,
    /// The variable of the series; other names are parameters, where the ring may be any [default: x]
    #[arg(long, global = true, value_name = "NAME")]
    pub variable: Option<String>,
    /// The variables of a series by total degree, such as x,y,z; --terms is then a degree [default: 6]
    #[arg(long, global = true, value_name = "NAMES", value_delimiter = ',')]
    pub variables: Vec<String>,
    /// Their weights, such as 2,3
    #[arg(long, global = true, value_name = "N", value_delimiter = ',')]
    pub weights: Vec<u32>,
    /// Assert that term k of a sum or product has at least this order, such as k^2
    #[arg(long, global = true, value_name = "E")]
    pub order: Option<String>,
    /// Give the chain of reasons, with the Newton polygons
    #[arg(long, global = true)]
    pub explain: bool,
    /// Draw the Newton polygons into this file
    #[arg(long, global = true, value_name = "FILE", conflicts_with = "batch")]
    pub svg: Option<PathBuf>,
    /// Seconds for each open-ended search
    #[arg(long, global = true, value_name = "SECONDS", default_value = "4", value_parser = seconds)]
    budget: Duration,
    /// Give up with status 3 after this long; with --batch, for each line
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// How many threads to use [default: every core]
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<usize>,

    /// Read an expression, one coefficient a line, a CSV column or a b-file; - is standard input
    #[arg(
        long,
        global = true,
        value_name = "PATH",
        help_heading = "Files",
        conflicts_with = "batch"
    )]
    pub file: Option<PathBuf>,
    /// The column of the coefficients, by heading or number
    #[arg(long, global = true, help_heading = "Files", requires = "file")]
    pub column: Option<String>,
    /// What follows the last row [default: unknown for a b-file, else zero]
    #[arg(long, global = true, value_enum, help_heading = "Files", requires = "file")]
    pub tail: Option<TailName>,
    /// Answer one input a line as JSON Lines, in order; - is standard input
    #[arg(long, global = true, value_name = "FILE", help_heading = "Files")]
    pub batch: Option<PathBuf>,
    /// Go on from the terms or digits in this file if it exists, and keep it current
    #[arg(long, global = true, value_name = "FILE", help_heading = "Files")]
    pub checkpoint: Option<PathBuf>,
    /// The time between two writes of the checkpoint [default: 60]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds, help_heading = "Files", requires = "checkpoint")]
    pub checkpoint_every: Option<Duration>,

    /// The highest degree of a polynomial [default: 10^7]
    #[arg(long, global = true, value_name = "N", value_parser = count, help_heading = "Limits")]
    max_degree: Option<u64>,
    /// The largest exponent [default: 10^9, and none over a finite ring]
    #[arg(long, global = true, value_name = "N", value_parser = count, help_heading = "Limits")]
    max_exponent: Option<u64>,
    /// The deepest nesting [default: 10^4]
    #[arg(long, global = true, value_name = "N", value_parser = count, help_heading = "Limits")]
    max_nesting: Option<u64>,
    /// The most decimal digits in a number [default: 10^8]
    #[arg(long, global = true, value_name = "N", value_parser = count, help_heading = "Limits")]
    max_literal: Option<u64>,
    /// The most terms in a finite sum or product, nested ones multiplied [default: 10^6]
    #[arg(long, global = true, value_name = "N", value_parser = count, help_heading = "Limits")]
    max_range: Option<u64>,
    /// The most bits in a polynomial or an answer, as estimated
    #[arg(long, global = true, value_name = "N", value_parser = count, default_value = "2^33", help_heading = "Limits")]
    max_size: u64,
    /// The most terms or digits
    #[arg(long, global = true, value_name = "N", value_parser = count, default_value = "10^8", help_heading = "Limits")]
    pub max_terms: u64,
}

/// A natural number, which may be written as 10^6 or 1e6.
fn count(text: &str) -> Result<u64, String> {
    let value = text
        .parse::<Expression>()
        .and_then(|value| value.to_element(&Integers))
        .map_err(|error| error.to_string())?;
    u64::try_from(value).map_err(|_| "a whole number from 0 to 2^64 - 1 is expected".into())
}

/// A number of terms, or `None` for no end.
#[derive(Clone, Copy)]
pub struct Terms(pub Option<u64>);

fn terms(text: &str) -> Result<Terms, String> {
    match text.to_lowercase().as_str() {
        "infinity" | "inf" | "oo" | "∞" => Ok(Terms(None)),
        _ => count(text).map(|terms| Terms(Some(terms))),
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let value =
        text.trim_end_matches('s').parse::<f64>().ok().filter(|value| (0.0..=1e9).contains(value));
    value
        .map(Duration::from_secs_f64)
        .ok_or_else(|| "a number of seconds from 0 to 1e9 is expected".into())
}

impl Common {
    pub fn limits(&self) -> Limits {
        type Setter = fn(Limits, u64) -> Limits;
        let choices: [(Option<u64>, Setter); 6] = [
            (self.max_range, Limits::with_range),
            (self.max_degree, Limits::with_degree),
            (self.max_exponent, Limits::with_exponent),
            (self.max_nesting, Limits::with_nesting),
            (self.max_literal, Limits::with_literal),
            (Some(self.max_size), Limits::with_size),
        ];
        choices.into_iter().fold(Limits::new(), |limits, (value, set)| {
            value.map_or(limits, |value| set(limits, value))
        })
    }

    /// The budget and the limits, as one text. An answer that fell short may change with them.
    pub fn effort(&self) -> String {
        format!("{:?}, {:?}", self.budget, self.limits())
    }

    pub fn budget(&self) -> Budget {
        let budget = Budget::new().with_time(self.budget);
        self.timeout
            .into_iter()
            .fold(budget, |budget, timeout| budget.with_deadline(Instant::now() + timeout))
    }
}
