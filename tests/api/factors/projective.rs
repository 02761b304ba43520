//! Singular points and the genus.

use crate::support::*;
use proptest::prelude::*;
use seriatim::curve::*;
use seriatim::text::Expression;
use seriatim::*;

/// Homogeneous polynomials with their degrees and genera.
const CURVES: [(&str, usize, Option<usize>); 10] = [
    ("X^4 + Y^4 + Z^4", 4, Some(3)),
    ("Y^2*Z - X^3 - X^2*Z", 3, Some(0)),
    ("Y^2*Z^3 - X^5 + Z^5", 5, Some(2)),
    ("(X^2 + Y^2)^2 - Z^2*(X^2 - Y^2)", 4, Some(0)),
    ("X^2*Y^2 + Y^2*Z^2 + Z^2*X^2", 4, Some(0)),
    ("Y^2*Z^3 - (X^2 - 2*Z^2)^2*(X - Z)", 5, Some(0)),
    ("X^2 + Y^2", 2, None),
    ("(X^2 + Y^2 - Z^2)^2 - 2*X^2*Y^2", 4, None),
    ("X^3 + 2*Y^3 + 4*Z^3 - 6*X*Y*Z", 3, None),
    ("Z*(Y^2*Z - X^3 - Z^3)", 4, None),
];

fn curve(text: &str, degree: usize) -> Projective {
    Projective::of_degree(
        &text.parse::<Expression>().unwrap().to_plane_curve(&Rationals).unwrap(),
        degree,
    )
    .unwrap()
}

/// The number of singular points, and the sums of their Milnor numbers and branches.
fn totals(curve: &Projective) -> [usize; 3] {
    curve.singularities().unwrap().iter().fold([0; 3], |sums, (point, found)| {
        let own = [1, found.milnor(), found.branches()];
        [0, 1, 2].map(|k| sums[k] + point.field().degree() * own[k])
    })
}

#[test]
fn a_germ_is_taken_at_any_point() {
    let f = curve("y^2 - (x^2 - 2)^3", 6);
    let q = Extension::new(Rationals);
    let k = q.extend(&Poly::from_integers(q.clone(), [-2, 0, 1]), "r").unwrap();
    let at = |coordinates| f.germ(&Point::new(&k, coordinates).unwrap());
    assert_eq!(
        at([k.add(&k.generator(), &k.generator()), k.zero(), k.int(2)])
            .singularity()
            .unwrap()
            .milnor(),
        2
    );
    assert_eq!(at([k.zero(), k.int(5), k.zero()]).multiplicity().unwrap(), 4);
    assert_eq!(at([k.one(), k.zero(), k.zero()]).multiplicity().unwrap(), 0);
    assert_eq!(kind(Point::new(&k, [k.zero(), k.zero(), k.zero()])), Some(ErrorKind::Domain));
    assert_eq!(totals(&curve("(x^2 - 2)*(y^2 - 3)", 4)), [6, 6, 12]);
}

#[test]
fn a_repeated_component_is_refused() {
    for (text, degree) in [("y^2*(x - 1)", 3), ("x^2*(y - 1)", 3), ("x - y", 3)] {
        assert_eq!(kind(curve(text, degree).genus()), Some(ErrorKind::Domain), "{text}");
    }
    assert_eq!(
        [curve("x - 1", 1), curve("1", 1), curve("x^2 - 2", 2)].map(|f| f.genus().unwrap()),
        [Some(0), Some(0), None]
    );
}

properties! {
    #![proptest_config(seeded(50))]

    #[test]
    fn the_genus_survives_a_projective_change(
        (text, degree, genus) in prop::sample::select(&CURVES[..]), m in prop::array::uniform9(-2..3i64),
    ) {
        let minor = |i: usize, j: usize| m[3 + i] * m[6 + j] - m[3 + j] * m[6 + i];
        prop_assume!(m[0] * minor(1, 2) - m[1] * minor(0, 2) + m[2] * minor(0, 1) != 0);
        let changed = |m: [i64; 9]| {
            let form = |k: usize| format!("(({})*x + ({})*y + ({}))", m[k], m[k + 1], m[k + 2]);
            curve(&text.replace('X', &form(0)).replace('Y', &form(3)).replace('Z', &form(6)), degree)
        };
        let (plain, moved) = (changed([1, 0, 0, 0, 1, 0, 0, 0, 1]), changed(m));
        prop_assert_eq!((plain.genus()?, moved.genus()?), (genus, genus));
        prop_assert_eq!(totals(&moved), totals(&plain));
    }
}
