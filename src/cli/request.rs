//! The options, as a request to the library.

use super::options::{
    Common, DiscOptions, FactorOptions, Form, Format, GuessOptions, Job, Over, OverAny, Place,
    PrepareOptions, SeveralOptions, Terms,
};
use super::usage;
use crate::command::{Command, DEFAULT_TERMS, Request};
use crate::{Error, ErrorKind, Result};

/// The ring is Z unless it is given, or the series is in several variables and there is no prime.
fn in_domain(command: Command, over: &Over, is_over_field: bool) -> Result<Request> {
    let ring = over.ring.clone().map(Ok).or_else(|| (!is_over_field).then(|| "Z".parse()));
    Ok(ring.transpose()?.into_iter().fold(Request::new(command), Request::with_ring))
}

fn completed(request: Request, prime: &Option<String>, extension: &[String]) -> Request {
    let request = prime.iter().fold(request, |request, prime| request.with_prime(prime));
    request.with_tower(&Vec::from_iter(extension.iter().map(String::as_str)))
}

fn at(command: Command, place: &Place) -> Result<Request> {
    let request = in_domain(command, &place.over, place.prime.is_none())?;
    Ok(completed(request, &place.prime, &place.extension))
}

fn in_several(request: Request, options: &SeveralOptions) -> Request {
    completed(request, &options.prime, &options.extension).with_diagonal(options.diagonal)
}

fn in_any(command: Command, over: &OverAny) -> Request {
    over.ring.iter().cloned().fold(Request::new(command), Request::with_ring)
}

fn guess(options: &GuessOptions, common: &Common) -> Result<Request> {
    let sample = options.sample.map(|terms| admit(common, "terms", terms)).transpose()?;
    let request =
        sample.into_iter().fold(in_any(Command::Guess, &options.over), Request::with_sample);
    let request = options.prime.iter().fold(request, |request, prime| request.with_prime(prime));
    Ok(options.degree.into_iter().fold(request, Request::with_degree))
}

fn on_disc(request: Request, options: &DiscOptions) -> Request {
    let request = options.disc.iter().fold(request, |request, radius| request.with_disc(radius));
    options.at.iter().fold(request, |request, center| request.with_center(center))
}

fn prepared(command: Command, options: &PrepareOptions) -> Result<Request> {
    Ok(options
        .mu
        .into_iter()
        .fold(on_disc(at(command, &options.place)?, &options.disc), Request::with_mu))
}

fn factor(options: &FactorOptions, has_variables: bool) -> Result<Request> {
    let mut request = in_domain(Command::Factor, &options.over, has_variables)?
        .with_short_form(options.form == Form::Short)
        .with_unit(!options.no_unit);
    if let Some(content) = &options.content {
        request = request.with_content(content);
    }
    for text in &options.repeated {
        let parts = text
            .split_once(':')
            .and_then(|(count, factor)| Some((count.trim().parse::<u16>().ok()?, factor)));
        let (count, factor) = parts.ok_or_else(|| {
            usage("--repeated takes a multiplicity, a colon and a series, such as 2:3+x")
        })?;
        request = request.with_repeated(count.into(), factor);
    }
    Ok(request)
}

impl Job {
    /// The input given on the command line, if any.
    pub fn subject(&self) -> Option<&str> {
        match self {
            Job::Divide { first, second, .. } | Job::Equal { first, second, .. } => {
                second.as_ref().map(|_| first.as_str())
            }
            Job::Factor { subject, .. }
            | Job::Irreducible { subject, .. }
            | Job::FactorLocal { subject, .. }
            | Job::Roots { subject, .. }
            | Job::Padic { subject, .. }
            | Job::Expand { subject, .. }
            | Job::Coefficient { subject, .. }
            | Job::Equation { subject, .. }
            | Job::Guess { subject, .. }
            | Job::Solutions { subject, .. }
            | Job::Pade { subject, .. }
            | Job::Fraction { subject, .. }
            | Job::Prepare { subject, .. }
            | Job::Curve { subject, .. }
            | Job::Puiseux { subject, .. }
            | Job::Runge { subject } => subject.expression.as_deref(),
        }
    }

    fn own_options(&self, common: &Common) -> Result<Request> {
        let has_variables = !common.variables.is_empty();
        Ok(match self {
            Job::Factor { options, .. } => factor(options, has_variables)?,
            Job::Irreducible { over, .. } => in_domain(Command::Irreducible, over, has_variables)?,
            Job::FactorLocal { place, hensel, .. } => {
                at(Command::FactorLocal, place)?.with_hensel(*hensel)
            }
            Job::Roots { place, disc, .. } => on_disc(at(Command::Roots, place)?, disc),
            Job::Padic { place, .. } => at(Command::Padic, place)?,
            Job::Expand { over, at, several, .. } => {
                in_several(in_any(Command::Expand, over), several).with_center(at)
            }
            Job::Coefficient { over, index, several, .. } => {
                in_several(in_any(Command::Coefficient, over), several).with_index(index)
            }
            Job::Equal { first, second, over } => {
                in_any(Command::Equal, over).with_other(second.as_ref().unwrap_or(first))
            }
            Job::Equation { over, .. } => in_any(Command::Equation, over),
            Job::Guess { options, .. } => guess(options, common)?,
            Job::Prepare { options, zeros, .. } => {
                prepared(Command::Prepare, options)?.with_factors(*zeros)
            }
            Job::Divide { first, second, options } => {
                prepared(Command::Divide, options)?.with_divisor(second.as_ref().unwrap_or(first))
            }
            Job::Curve { at, ring, all, milnor, tjurina, with, .. } => {
                let request = Request::new(Command::Curve)
                    .with_all_points(*all)
                    .with_milnor(*milnor)
                    .with_tjurina(*tjurina);
                let request =
                    with.iter().fold(request, |request, curve| request.with_intersection(curve));
                let request = ring.iter().cloned().fold(request, Request::with_ring);
                at.iter().fold(request, |request, point| request.with_point(point))
            }
            Job::Puiseux { at, ring, factors, .. } => {
                let request = Request::new(Command::Puiseux).with_center(at).with_factors(*factors);
                ring.iter().cloned().fold(request, Request::with_ring)
            }
            Job::Solutions { at, ring, .. } => ring
                .iter()
                .cloned()
                .fold(Request::new(Command::Solutions).with_center(at), Request::with_ring),
            Job::Pade { degrees, with, over, .. } => {
                let degrees = degrees.iter().map(|&degree| admit(common, "terms", degree));
                in_any(Command::Pade, over)
                    .with_degrees(&degrees.collect::<Result<Vec<_>>>()?)
                    .with_companions(&Vec::from_iter(with.iter().map(String::as_str)))
            }
            Job::Fraction { stieltjes, over, .. } => {
                in_any(Command::Fraction, over).with_stieltjes(*stieltjes)
            }
            Job::Runge { .. } => Request::new(Command::Runge),
        })
    }

    pub fn request(&self, common: &Common) -> Result<Request> {
        let is_b_file = common.format == Some(Format::Bfile);
        if is_b_file && !matches!(self, Job::Expand { .. }) {
            return Err(usage("--format bfile is for expand only"));
        }
        let mut request = (self.own_options(common)?.with_limits(common.limits()))
            .with_explanation(common.explain)
            .with_drawings(common.svg.is_some())
            .with_streaming(is_b_file);
        if !common.variables.is_empty() {
            request = request
                .with_variables(&Vec::from_iter(common.variables.iter().map(|name| name.trim())));
        }
        if !common.weights.is_empty() {
            request = request.with_weights(&common.weights);
        }
        let (command, asked) = (request.command(), request.clone());
        if common.checkpoint.is_some() && command.name_in_checkpoint().is_none() {
            return Err(super::checkpoint::refusal());
        }
        // A count that the command ignores is over no limit.
        let admit = |what: &str, amount: u64| match asked.lacks(&format!("--{what}")) {
            true => Ok(usize::try_from(amount).unwrap_or(usize::MAX)),
            false => admit(common, what, amount),
        };
        if let Some(Terms(terms)) = common.terms {
            request = request.with_terms(terms.map(|terms| admit("terms", terms)).transpose()?);
        }
        // Whoever sets so low a limit means the default number too.
        if common.terms.is_none() && !asked.lacks("--terms") {
            admit("terms", DEFAULT_TERMS as u64)?;
        }
        if let Some(digits) = common.digits {
            request = request.with_digits(admit("digits", digits)?);
        }
        request = common.initial.iter().fold(request, |request, terms| request.with_initial(terms));
        request = common.variable.iter().fold(request, |request, name| request.with_variable(name));
        request = common.order.iter().fold(request, |request, bound| request.with_order(bound));
        Ok(common.define.iter().fold(request, |request, text| request.with_definition(text)))
    }
}

fn admit(common: &Common, what: &str, amount: u64) -> Result<usize> {
    let limit = common.max_terms;
    usize::try_from(amount).ok().filter(|_| amount <= limit).ok_or_else(|| {
        let message =
            format!("{amount} {what} are over the limit of {limit}; raise it with --max-terms");
        Error::new(ErrorKind::Limit, message)
    })
}
