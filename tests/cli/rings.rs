//! A ring that is named at run time answers as it should, however it is computed in.

use crate::{command, feed, json, run, text};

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

#[test]
fn a_series_is_factored_over_the_padic_integers() {
    let answer = json("factor 25*x*(5*sqrt(-1)+x+x^2) --ring Z_5 --terms 2 --digits 2");
    let factors = answer["factors"].as_array().unwrap();
    let field = |name: &str| Vec::from_iter(factors.iter().map(|factor| factor[name].to_string()));
    assert_eq!(field("kind"), ["\"constant\"", "\"x\"", "\"series\""]);
    assert_eq!(field("multiplicity"), ["2", "1", "1"]);
    assert_eq!(field("coefficients")[2], r#"["10","1"]"#);
    assert_eq!(json("irreducible 0 --ring Z_5")["verdict"], "zero");
    assert_eq!(run("factor 25+5*x+O(x^2) --ring Z_5").status, 3);
    assert_eq!(
        json("factor 25+5*x+O(x^2) --ring Z_5 --content 5 --no-unit")["factors"][1]["degree"],
        1
    );
    for line in [
        "expand x --ring Z_5",
        "factor x/5 --ring Z_5",
        "factor x --ring Z_6",
        "factor x/3 --ring Z[1/2]",
    ] {
        assert_eq!(run(line).status, 2, "{line}");
    }
}

#[test]
fn a_value_of_a_tower_is_a_list_of_values_of_the_field_below() {
    let tower = "-p 3 --extension w^2+3 --extension v^3-w --digits 2";
    let residue = |value: &str| json(&format!("padic {value} {tower}"))["residue"].to_string();
    assert_eq!(residue("v^5+2"), r#"[["2"],[],["0","1"]]"#);
    assert_eq!(residue("relative_norm(1+v)"), r#"[["1","1"]]"#);
    assert_eq!(residue("relative_trace(exp(9*v))"), r#"[["3"]]"#);
    for modulus in ["v^2+3", "w^2+1", "v^2-sqrt(7)*w"] {
        let refusal = run(&format!("padic 1 -p 3 --extension w^2+3 --extension {modulus}"));
        assert!(refusal.status == 2 && refusal.err.contains("--extension"), "{modulus}");
    }
}
