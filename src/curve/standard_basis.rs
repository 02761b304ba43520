//! The colength of an ideal of K\[\[x, y\]\], by a standard basis of sparse polynomials.
//!
//! The work is done modulo m^N, where m is the maximal ideal. If every monomial of degree N - 1 is then a leading one, the
//! ideal contains m^(N - 1) by Nakayama's lemma, and the cut has lost nothing. Reduction is that of Mora, *An algorithm to
//! compute the equations of tangent cones*. It may reduce by an earlier remainder, which keeps the inverse of a unit from
//! being written out.

use crate::algebra::ring::Ring;
use crate::budget;
use crate::error::Result;
use crate::order;

/// The total degree and the exponent of y. The least monomial leads.
type Monomial = (usize, usize);

/// Terms with ascending monomials.
#[derive(Clone)]
pub struct Sparse<K: Ring>(Vec<(Monomial, K::Element)>);

fn divides((d, j): Monomial, (e, k): Monomial) -> bool {
    j <= k && d - j <= e - k
}

fn lcm((d, j): Monomial, (e, k): Monomial) -> Monomial {
    ((d - j).max(e - k) + j.max(k), j.max(k))
}

impl<K: Ring> Sparse<K> {
    /// From nonzero terms with distinct exponents of x and y.
    pub fn new(terms: impl Iterator<Item = ([usize; 2], K::Element)>) -> Sparse<K> {
        let mut all: Vec<_> = terms.map(|([i, j], c)| ((i + j, j), c)).collect();
        order::sort_by_key(&mut all, |term| term.0);
        Sparse(all)
    }

    pub fn terms(&self) -> impl Iterator<Item = ([usize; 2], &K::Element)> {
        self.0.iter().map(|((d, j), c)| ([d - j, *j], c))
    }

    pub fn degree(&self) -> usize {
        self.0.last().map_or(0, |((d, _), _)| *d)
    }

    /// In x for 0, and in y for 1.
    pub fn derivative(&self, field: &K, variable: usize) -> Sparse<K> {
        Sparse::new(self.terms().filter_map(|(mut exponents, c)| {
            let c = field.mul(c, &field.int(exponents[variable] as i64));
            exponents[variable] = exponents[variable].checked_sub(1)?;
            (!field.is_zero(&c)).then_some((exponents, c))
        }))
    }

    fn leading(&self) -> Option<Monomial> {
        self.0.first().map(|term| term.0)
    }

    /// Mora's écart: how far the degrees of the terms spread.
    fn spread(&self) -> usize {
        self.degree() - self.leading().map_or(0, |(d, _)| d)
    }

    /// The multiple that has this leading monomial, below a degree.
    fn moved_to(
        &self,
        (d, j): Monomial,
        end: usize,
    ) -> impl Iterator<Item = (Monomial, &K::Element)> {
        let (own, power) = self.leading().unwrap_or_default();
        let all = self.0.iter().map(move |((e, k), c)| ((e - own + d, k + j - power), c));
        all.take_while(move |((e, _), _)| *e < end)
    }

    /// The polynomial less the multiple of `other` that has its leading term.
    fn reduced(self, field: &K, other: &Sparse<K>, end: usize) -> Sparse<K> {
        let mut own = self.0.into_iter().peekable();
        let Some((leading, c)) = own.next() else { return Sparse(Vec::new()) };
        let scale =
            field.neg(&field.divide(&c, &other.0[0].1).expect("a field has every quotient"));
        let mut all = Vec::with_capacity(own.len() + other.0.len());
        for (monomial, c) in other.moved_to(leading, end).skip(1) {
            all.extend(std::iter::from_fn(|| own.next_if(|term| term.0 < monomial)));
            let term = field.mul(c, &scale);
            let sum = own
                .next_if(|term| term.0 == monomial)
                .map_or(term.clone(), |(_, c)| field.add(&c, &term));
            all.extend((!field.is_zero(&sum)).then_some((monomial, sum)));
        }
        all.extend(own.take_while(|((d, _), _)| *d < end));
        Sparse(all)
    }

    /// Its leading monomial, if it is that times a unit.
    fn without_unit(mut self) -> Sparse<K> {
        if self.0.iter().all(|term| divides(self.0[0].0, term.0)) {
            self.0.truncate(1);
        }
        self
    }

    /// The colength of its ideal with x^a y^b, which is a times that with x, plus b times that with y.
    fn with_monomial(&self, (d, b): Monomial) -> Option<usize> {
        let on_axis = |count: usize, other: usize| match count {
            0 => Some(0),
            _ => self.terms().find(|(place, _)| place[other] == 0)?.0[1 - other].checked_mul(count),
        };
        on_axis(d - b, 0)?.checked_add(on_axis(b, 1)?)
    }

    fn multiple(&self, monomial: Monomial, end: usize) -> Sparse<K> {
        Sparse(self.moved_to(monomial, end).map(|(monomial, c)| (monomial, c.clone())).collect())
    }

    /// Whether the first few terms are those of a multiple of `other`. Such a reduction most likely cancels many more.
    fn starts_like(&self, field: &K, other: &Sparse<K>) -> bool {
        let theirs = other.moved_to(self.0[0].0, usize::MAX);
        let pairs = self.0.iter().zip(theirs).skip(1).take(COMPARED_TERMS);
        let alike = pairs.filter(|((own, a), (monomial, b))| {
            own == monomial
                && field.equal(&field.mul(a, &other.0[0].1), &field.mul(b, &self.0[0].1))
        });
        alike.count() == COMPARED_TERMS
    }
}

/// So many terms after the leading one are compared, with so many of the latest remainders.
const COMPARED_TERMS: usize = 3;
const RECENT_REMAINDERS: usize = 8;

struct Basis<'a, K: Ring> {
    field: &'a K,
    members: Vec<Sparse<K>>,
    /// The ideal contains every monomial of this degree.
    end: usize,
    /// The terms that have been written.
    work: &'a mut usize,
    /// Whether the ideal has two generators.
    is_pair: bool,
    /// The colength, if the second of those has become a monomial.
    shortcut: Option<usize>,
}

impl<K: Ring> Basis<'_, K> {
    /// A unit times `f`, less a member of the ideal, whose leading monomial is a new one.
    fn remainder(&mut self, mut f: Sparse<K>) -> Result<Sparse<K>> {
        let (mut kept, mut recent) = (Vec::<Sparse<K>>::new(), std::collections::VecDeque::new());
        while let Some(leading) = f.leading() {
            budget::poll()?;
            *self.work += f.0.len();
            f = f.without_unit();
            if let (true, [first], 1) = (self.is_pair, &self.members[..], f.0.len()) {
                // An ideal of colength n contains m^n, so the cut cannot have changed it.
                self.shortcut = first.with_monomial(leading).filter(|&length| length < self.end);
                if self.shortcut.is_some() {
                    break;
                }
            }
            let fits = |g: &&Sparse<K>| divides(g.0[0].0, leading);
            let Some(usual) =
                self.members.iter().chain(&kept).filter(fits).min_by_key(|g| g.spread())
            else {
                break;
            };
            let other =
                recent.iter().filter(fits).find(|g| f.starts_like(self.field, g)).unwrap_or(usual);
            let is_kept = other.spread() > f.spread();
            let next = f.clone().reduced(self.field, other, self.end);
            if is_kept {
                kept.push(f);
            } else {
                recent.truncate(RECENT_REMAINDERS - 1);
                recent.push_front(f);
            }
            f = next;
        }
        Ok(f)
    }

    /// The least leading monomials, by ascending powers of y.
    fn corners(&self) -> Vec<(Monomial, usize)> {
        let mut all: Vec<_> =
            self.members.iter().enumerate().map(|(place, g)| (g.0[0].0, place)).collect();
        order::sort_by_key(&mut all, |&((d, j), _)| (j, d));
        all.dedup_by(|later, corner| divides(corner.0, later.0));
        all
    }

    /// The number of monomials that lead no member of the ideal, and a degree that they are all below; `None` if they are
    /// infinitely many.
    fn staircase(&self) -> Option<(usize, usize)> {
        let corners = self.corners();
        let ((_, first), (d, last)) = (corners.first()?.0, corners.last()?.0);
        let steps = corners.windows(2).map(|pair| (pair[0].0, pair[1].0.1));
        let add = |(count, end): (usize, usize), ((d, j), k): (Monomial, usize)| {
            (count + (d - j) * (k - j), end.max(d - j + k - 1))
        };
        (first == 0 && d == last).then(|| steps.fold((0, 0), add))
    }

    fn insert(&mut self, f: Sparse<K>) -> Result<Option<usize>> {
        let f = self.remainder(f)?;
        if f.0.is_empty() {
            return Ok(None);
        }
        self.members.push(f);
        self.end = self.staircase().map_or(self.end, |(_, end)| self.end.min(end + 1));
        Ok(Some(self.members.len() - 1))
    }
}

/// The colength of the ideal of some series that are known below degree `end`, if those terms decide that it is finite.
pub fn colength<K: Ring>(
    field: &K,
    generators: &[Sparse<K>],
    end: usize,
    work: &mut usize,
) -> Result<Option<usize>> {
    let mut basis = Basis {
        field,
        members: Vec::new(),
        end,
        work,
        is_pair: generators.len() == 2,
        shortcut: None,
    };
    let mut pending: Vec<_> =
        generators.iter().filter_map(|f| Some((f.leading()?, f.clone(), None))).collect();
    while let Some(place) = (0..pending.len()).min_by_key(|&place| pending[place].0) {
        let (monomial, f, other): (_, Sparse<K>, Option<usize>) = pending.swap_remove(place);
        let f = f.multiple(monomial, basis.end);
        let before = basis.corners();
        let f = other
            .into_iter()
            .fold(f, |f, other| f.reduced(field, &basis.members[other], basis.end));
        let Some(new) = basis.insert(f)? else { continue };
        if basis.shortcut.is_some() {
            return Ok(basis.shortcut);
        }
        // In two variables the syzygies of neighbouring corners generate all, with those of the corners that are covered.
        let own = basis.members[new].0[0].0;
        let (covered, rest): (Vec<_>, Vec<_>) =
            before.into_iter().partition(|corner| divides(own, corner.0));
        let below = rest.iter().rfind(|corner| corner.0.1 < own.1);
        let above = rest.iter().find(|corner| corner.0.1 > own.1);
        for &(corner, other) in covered.iter().chain(below).chain(above) {
            pending.push((lcm(own, corner), basis.members[new].clone(), Some(other)));
        }
    }
    Ok(basis.staircase().filter(|&(_, own)| own < end).map(|(count, _)| count))
}
