//! The names in the gp view, and the statements that declare them.
//!
//! Text means the same in gp only if each name is free there, and if the variables have the right priorities: that of the
//! series first, then the parameters, and last the generators of a number field.

use super::printable::{GpName, GpRing};
use crate::algebra::poly::monomial;
use crate::command::view::report::{Line, Report, VARIABLE};

/// The names of the letters from α to ω.
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho \
    varsigma sigma tau upsilon phi chi psi omega";
/// The letters that are functions or constants in gp.
const RESERVED: [&str; 9] = ["I", "O", "gamma", "zeta", "eta", "theta", "sigma", "psi", "omega"];
/// The variable of a series that has another centre than 0, or fractional exponents.
const LOCAL_PARAMETER: &str = "T";
/// What the input's variable is assigned to, in terms of that.
const ABSCISSA: &str = "abscissa";

/// Whether gp leaves this name to the user. Its functions are too many to list, so no longer word counts as free.
fn is_free(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let is_letter = stem.len() == 1 && stem.chars().all(|c| c.is_ascii_alphabetic())
        || GREEK.split(' ').any(|letter| letter == stem);
    is_letter && !RESERVED.contains(&name)
}

/// A name that gp takes for a variable: `sigma_` for sigma, `xi` for ξ, `a_1` for a(1).
fn identifier(name: &str) -> String {
    let spelled = |c: char| match c {
        'α'..='ω' => GREEK.split(' ').nth(c as usize - 'α' as usize).unwrap_or("v").into(),
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        _ if c.is_alphabetic() || c == '$' => "v".into(),
        _ => "_".into(),
    };
    let word: String = name.trim_end_matches([')', ']']).chars().map(spelled).collect();
    if is_free(&word) { word } else { word + "_" }
}

/// How one report is written for gp.
#[derive(Default)]
pub struct Names {
    /// The names that the output gives a value.
    assigned: Vec<String>,
    /// Each name of the input, with its variable in gp.
    symbols: Vec<(String, String)>,
    /// Each name of the current ring, with what stands for it in a formula.
    spellings: Vec<(String, String)>,
    /// What the formulas are multiplied by, to put them in their ring.
    pub one: Option<String>,
}

impl Names {
    pub fn new(report: &Report) -> Names {
        let assigned = report.lines.iter().filter_map(Line::assigned).chain([ABSCISSA]);
        let mut names =
            Names { assigned: assigned.map(String::from).collect(), ..Names::default() };
        // A name that gp takes as it is has the first claim to itself.
        for ring in report.rings() {
            let free = ring.names.iter().filter(|own| is_free(&own.name));
            names.symbols.extend(free.map(|own| (own.name.clone(), own.name.clone())));
        }
        names
    }

    fn is_symbol(&self, word: &str) -> bool {
        self.symbols.iter().any(|(_, symbol)| symbol == word)
    }

    /// The variable in gp for a name.
    fn symbol(&mut self, name: &str) -> String {
        if let Some((_, symbol)) = self.symbols.iter().find(|(known, _)| known == name) {
            return symbol.clone();
        }
        self.new_symbol(name)
    }

    fn new_symbol(&mut self, name: &str) -> String {
        let mut symbol = identifier(name);
        while self.is_symbol(&symbol) {
            symbol.push('_');
        }
        self.symbols.push((name.into(), symbol.clone()));
        symbol
    }

    /// A name for the value of a symbol, which no later statement overwrites.
    fn holder(&self, symbol: &str) -> String {
        let mut holder = symbol.to_string();
        while self.assigned.contains(&holder) || holder != symbol && self.is_symbol(&holder) {
            holder.push('_');
        }
        holder
    }

    /// The variable of the series, and the statements that declare it. Its exponents are `ramification` times the true ones.
    pub fn variable(&mut self, report: &Report, ramification: i128) -> (String, Vec<String>) {
        let name = report.variable();
        let is_local = report.abscissa.is_some() || ramification > 1;
        if !is_local && (!self.is_symbol("x") || report.has_monomials()) {
            return ("x".into(), Vec::new());
        }
        let symbol = self.new_symbol(if is_local { LOCAL_PARAMETER } else { name });
        let holder = self.holder(&symbol);
        let mut statements = vec![format!("{holder} = varhigher(\"{symbol}\");")];
        if is_local {
            let abscissa = report.abscissa.as_deref().unwrap_or(VARIABLE);
            let abscissa = abscissa.replace(VARIABLE, &monomial(&holder, ramification));
            statements.push(format!("{ABSCISSA} = {abscissa};   \\\\ this is {name}"));
        } else if holder != name {
            statements.insert(0, format!("\\\\ {holder} stands for {name}"));
        }
        (holder, statements)
    }

    /// Makes this the current ring, and returns the statements that declare its names.
    pub fn enter(&mut self, ring: &GpRing) -> Vec<String> {
        let (mut statements, mut parameters, mut generators) = (Vec::new(), Vec::new(), Vec::new());
        self.one.clone_from(&ring.one);
        self.spellings.clear();
        for GpName { name, modulus } in &ring.names {
            let symbol = self.symbol(name);
            let spelling = match modulus {
                Some(_) => self.holder(&symbol),
                // The quote gives the variable, whatever value its name has.
                None if self.assigned.contains(&symbol) => format!("'{symbol}"),
                None => symbol.clone(),
            };
            if spelling.trim_start_matches('\'') != name {
                statements.push(format!("\\\\ {spelling} stands for {name}"));
            }
            match modulus {
                Some(modulus) => generators.push((symbol, spelling.clone(), modulus)),
                None => parameters.push(format!("'{symbol}")),
            }
            self.spellings.push((name.clone(), spelling));
        }
        // The generator of a number field must have a lower priority than whatever lies over it.
        let needs_order = ring.one.is_none() && !generators.is_empty() && ring.names.len() > 1;
        if needs_order && !parameters.is_empty() {
            statements.push(format!(
                "[{}];   \\\\ these come before the generator",
                parameters.join(", ")
            ));
        }
        for (symbol, holder, _) in generators.iter().rev().filter(|_| needs_order) {
            statements.push(format!("{holder} = varlower(\"{symbol}\");"));
        }
        for (symbol, holder, modulus) in generators {
            let root = if needs_order { holder.clone() } else { format!("'{symbol}") };
            let modulus = self.spell(modulus).replace(VARIABLE, &root);
            statements.push(match &ring.one {
                Some(one) => format!("{holder} = ffgen({one}*({modulus}), {root});"),
                None => format!("{holder} = Mod({root}, {modulus});"),
            });
        }
        statements
    }

    /// An element of the current ring, with gp's spelling of each name.
    pub fn spell(&self, text: &str) -> String {
        if self.spellings.iter().all(|(name, spelling)| name == spelling) {
            return text.into();
        }
        let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
        let (mut rest, mut out) = (text, String::new());
        while let Some(first) = rest.chars().next() {
            let is_next = |name: &str| {
                let after = rest.strip_prefix(name);
                after.is_some_and(|after| !after.starts_with(|c| is_in_word(c) || "([".contains(c)))
            };
            let word = rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()).max(first.len_utf8());
            let (length, spelling) = match self.spellings.iter().find(|(name, _)| is_next(name)) {
                Some((name, spelling)) => (name.len(), spelling.as_str()),
                None => (word, &rest[..word]),
            };
            out += spelling;
            rest = &rest[length..];
        }
        out
    }
}
