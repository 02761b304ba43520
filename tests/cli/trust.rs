//! What an answer takes on trust is a field and a warning, in every command.

use crate::{command, feed};
use serde_json::Value;

/// No formula shows that this has a solution.
const UNPROVED: &str = "A where A(2x) + A(x) = x*exp(x)";
/// This is 1/(1 - x), but no formula shows that it is integral.
const DISGUISED: &str = "exp(Sum_{k>=1} x^k/gcd(k, 2*k))";

/// The sentences, each of which must be a warning too.
fn trusted(arguments: &[&str]) -> Vec<String> {
    let run = feed(command(&[arguments, &["--format", "json"]].concat()), b"");
    assert_eq!(run.status, 0, "{arguments:?}: {}", run.err);
    let answer: Value = serde_json::from_str(&run.out).unwrap();
    let all: Vec<String> = answer
        .get("trusted")
        .map_or_else(Vec::new, |all| serde_json::from_value(all.clone()).unwrap());
    assert_eq!(answer.get("trusted").is_some(), !all.is_empty(), "{arguments:?}");
    assert_eq!(run.err.matches("taken on trust").count(), all.len(), "{arguments:?}: {}", run.err);
    assert!(all.iter().all(|sentence| run.err.contains(sentence)), "{arguments:?}");
    all
}

#[test]
fn a_solution_that_is_not_proved_to_exist_is_trusted() {
    assert_eq!(trusted(&["expand", UNPROVED]).len(), 1);
    assert_eq!(trusted(&["coefficient", UNPROVED, "--index", "5"]).len(), 1);
    assert_eq!(trusted(&["equal", "x", UNPROVED]).len(), 1);
    assert_eq!(trusted(&["expand", "Sum_{n>=0} x^n/(q; q)_n", "--terms", "3"]).len(), 0);
    assert_eq!(trusted(&["curve", "y^2 - Sum_{k>=3} y^k/(sigma(k) - 2k + 3/2) - x^3"]).len(), 1);
}

#[test]
fn integrality_is_trusted_unless_it_is_proved_or_asserted() {
    let (unproved, proved) = (format!("5 + x*{DISGUISED}"), "5 + x*eta(x)");
    for (f, count) in [(&unproved[..], 1), (proved, 0)] {
        assert_eq!(trusted(&["factor", f]).len(), count, "{f}");
        assert_eq!(trusted(&["irreducible", f]).len(), count, "{f}");
        assert_eq!(trusted(&["prepare", f, "-p", "5"]).len(), count, "{f}");
        assert_eq!(trusted(&["divide", f, "x - 5", "-p", "5"]).len(), count, "{f}");
        assert_eq!(trusted(&["divide", "x", f, "-p", "5"]).len(), count, "{f}");
        assert_eq!(trusted(&["prepare", f, "-p", "5", "--mu", "0"]).len(), 0, "{f}");
        assert_eq!(trusted(&["expand", f, "--ring", "Z"]).len(), 0, "{f}");
    }
}

#[test]
fn a_series_that_is_not_integral_is_refused() {
    for arguments in
        [&["prepare", "log(1+x)", "-p", "67"][..], &["divide", "exp(x)", "x^2-3", "-p", "3"]]
    {
        let run = feed(command(arguments), b"");
        assert!(run.status == 2 && run.err.contains("unbounded"), "{arguments:?}: {}", run.err);
    }
}
