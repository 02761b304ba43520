//! Several variables and parameters.

use crate::{json, run, text};
use serde_json::json as data;

#[test]
fn each_format_shows_the_same_series() {
    let line = "expand 1/(1-x-2*y) --variables x,y --terms 2";
    assert_eq!(text(line), "f  = 1 + x + 2*y + O(x, y)^2\n");
    assert_eq!(json(line)["monomials"], data!([[[0, 0], "1"], [[1, 0], "1"], [[0, 1], "2"]]));
    assert!(text(&format!("{line} --format latex")).contains("1 + x + 2"));
    assert!(text(&format!("{line} --format gp")).contains("1 + x + 2*y"));
    assert_eq!(json("coefficient 1/(1-x-2*y) --variables x,y --index 2,1")["coefficient"], "6");
    assert!(
        text("expand 1/(1-x-y) --variables x,y --weights 2,3 --terms 5")
            .contains("1 + x + y + x^2 + O(weight 5)")
    );
}

#[test]
fn the_ring_follows_the_parameters() {
    let cases = [
        ("expand 1/(1-x*(u+1/u+v)) --terms 2", "1 + (u + v + u^-1)*x"),
        ("expand 1/(a+b-x) --terms 1", "1/(b + a)"),
        ("expand 1/(1-t*x) --ring Z[t] --terms 3", "1 + t*x + t^2*x^2"),
        ("expand sqrt(2)*sqrt(2+t*x) --terms 2", "2 + 1/2*t*x"),
        ("expand sqrt(2)*sqrt(2+t*x)/(1-t) --terms 1", "(-2)/(-1 + t)"),
        ("expand exp(t*x+y) --variables x,y --terms 2", "1 + t*x + y"),
    ];
    for (line, wanted) in cases {
        assert!(text(line).contains(wanted), "{line}: {}", text(line));
    }
}

#[test]
fn an_input_with_an_o_term_gives_what_it_supports() {
    let answer = run("expand y*(1+x+O(x,y)^2) --variables x,y --terms 6");
    assert!(answer.out.contains("y + x*y + O(x, y)^3"), "{}", answer.out);
    assert_eq!(answer.status, run("expand x*(1+x+O(x^2)) --terms 6").status);
}

#[test]
fn bad_input_is_named() {
    let cases = [
        ("expand x/y --variables x,y", 2, "divi"),
        ("expand exp(x+y) --variables x,x", 2, "x"),
        ("expand exp(x) --weights 1,2", 2, "--weights"),
        ("expand exp(x) --diagonal", 2, "--diagonal"),
        ("expand exp(x+y) --variables x,y --weights 1", 2, "weight"),
        ("expand exp(x+y) --variables x,y --at 1", 2, "origin"),
        ("expand exp(a+b+c+d+e+f) --variables a,b,c,d,e,f --terms 500", 2, "monomials"),
        ("coefficient x --variables x,y --index 1", 2, "2 exponents"),
        ("prepare x*y --variables x,y", 2, "x -> x + y"),
        ("factor x*y --variables x,y --ring Z/4", 2, "field"),
        ("factor z^2-x^3-y^5 --variables x,y,z", 3, "undecided"),
        ("factor-local z^2-x --variables x,z", 2, "--hensel"),
        ("equation x*y --variables x,y", 2, "--variables"),
    ];
    for (line, status, words) in cases {
        let answer = run(line);
        assert!(
            answer.status == status && answer.err.contains(words),
            "{line}: {} {}",
            answer.status,
            answer.err
        );
    }
}

#[test]
fn a_checkpoint_is_gone_on_from() {
    let file = std::env::temp_dir().join(format!("seriatim-several-{}", std::process::id()));
    for job in ["expand exp(x+x*y)", "prepare y^2+x*exp(y)", "factor y^2-x^2-x^3"] {
        let line = |terms: usize| format!("{job} --variables x,y --terms {terms}");
        text(&format!("{} --checkpoint {}", line(5), file.display()));
        assert_eq!(text(&format!("{} --checkpoint {}", line(9), file.display())), text(&line(9)));
        let other = run(&format!("{job} --variables y,x --checkpoint {}", file.display()));
        assert!(other.status == 2 && other.err.contains("--variables"), "{}", other.err);
        std::fs::remove_file(&file).unwrap();
    }
}
