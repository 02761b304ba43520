//! A ring that is named at run time answers as it should, however it is computed in.

use crate::{command, feed, run, text};

#[test]
fn a_prime_field_has_the_answers_of_its_residues_and_its_own_name() {
    let lines = [
        "expand sqrt(2+x)/(1-x-x^2) --terms 40",
        "expand eta(x)^-1 --terms 300 --format bfile",
        "expand 1/sin(x) --terms 5 --format gp",
        "coefficient 1/(1-x-x^2) --index 10^30 --format json",
        "equation sqrt(1-4x)",
        "guess 1/(1-x-x^2)^2",
    ];
    for line in lines {
        let [field, residues] =
            ["GF(65537)", "Z/65537"].map(|ring| text(&format!("{line} --ring {ring}")));
        assert_eq!(field, residues, "{line}");
    }
    assert!(text("equal x x --ring GF(7)").contains("equal over GF(7)"));
    assert!(run("expand exp(x) --ring GF(7)").err.contains("GF(7)"));
    // A sum with a parameter may be divided by over a field only.
    assert_eq!(text("expand 1/(t-x) --ring GF(7) --terms 1"), "f  = 1/t + O(x)\n");
    assert_eq!(run("expand 1/(1+t-x) --ring Z/7 --terms 1").status, 2);
}

#[test]
fn a_series_to_be_factored_is_checked_beyond_the_terms_shown() {
    // The first coefficient that is no integer is that of x^13.
    let f = "3 + Sum_{k>=1} 12!*x^k/k";
    for ring in ["Z", "Z[i]", "GF(13)[t]"] {
        for job in [&["factor", "--terms=2"][..], &["irreducible"]] {
            let run = feed(command(&[job, &[f, "--ring", ring]].concat()), b"");
            assert!(run.status == 2 && run.err.contains("/13"), "{job:?} over {ring}: {}", run.err);
        }
    }
}
