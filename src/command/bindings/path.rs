//! The way to a part of a result.
//!
//! A search that is run again may decide more factors than it did, or fewer. So a factor is found by what it is, and
//! not by its index.

use super::value::{Content, Value};
use crate::algebra::ring::Ring;
use std::borrow::Cow;
use std::sync::Arc;

/// The fields that tell factors apart. Saved files hold their values, in this order.
const LABELS: [&str; 7] =
    ["kind", "over", "multiplicity", "degree", "ramification", "residue_degree", "weierstrass"];

/// From a list or a record to one of its values.
#[derive(Clone)]
pub enum Step {
    Field(Cow<'static, str>),
    Index(usize),
    /// In a list of factors or roots, the one of this rank among the `count` that have this label.
    Alike {
        label: Arc<Value>,
        rank: usize,
        count: usize,
    },
}

/// What is known of a factor, or of a root and its multiplicity, without reading a lazy value.
fn label(value: &Value) -> Value {
    match value {
        Value::Record(_) => LABELS.iter().map(|name| value.field(name).map(label)).collect(),
        Value::List(items) => items.iter().map(label).collect(),
        Value::Integer(_) | Value::Text(_) => value.clone(),
        _ => match value.element() {
            Ok(a) if !a.ring.is_complete() => Content::Element(a.clone()).into(),
            _ => Value::None,
        },
    }
}

fn is_same_label(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::None, Value::None) => true,
        (Value::Integer(a), Value::Integer(b)) => a == b,
        (Value::Text(a), Value::Text(b)) => a == b,
        (Value::List(a), Value::List(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same_label(a, b))
        }
        _ => a.element().ok().zip(b.element().ok()).is_some_and(|(a, b)| {
            let ring = a.ring.dynamic();
            a.ring == b.ring && ring.is_zero(&ring.sub(&a.value, &b.value))
        }),
    }
}

/// The step to each of some factors.
fn steps_by_label(items: &[Value]) -> Vec<Step> {
    let mut classes: Vec<(Arc<Value>, usize)> = Vec::new();
    let mut place = |item| {
        let own = label(item);
        let class = classes.iter().rposition(|(label, _)| is_same_label(label, &own));
        let class = class.unwrap_or_else(|| {
            classes.push((Arc::new(own), 0));
            classes.len() - 1
        });
        classes[class].1 += 1;
        (class, classes[class].1 - 1)
    };
    let places = Vec::from_iter(items.iter().map(&mut place));
    let step = |(class, rank): (usize, usize)| {
        let (label, count) = classes[class].clone();
        Step::Alike { label, rank, count }
    };
    places.into_iter().map(step).collect()
}

/// Calls `leaf` for each value in the lists and records of a result, with the way to it.
pub fn visit(value: &mut Value, path: &mut Vec<Step>, leaf: &mut dyn FnMut(&mut Value, &[Step])) {
    let is_field = matches!(path.last(), Some(Step::Field(_)));
    let mut enter = |step, value: &mut Value| {
        path.push(step);
        visit(value, path, leaf);
        path.pop();
    };
    match value {
        Value::Record(fields) => {
            fields.iter_mut().for_each(|(name, value)| enter(Step::Field(name.clone()), value));
        }
        Value::List(items) if is_field => {
            steps_by_label(items).into_iter().zip(items).for_each(|(step, item)| enter(step, item));
        }
        Value::List(items) => {
            items.iter_mut().enumerate().for_each(|(index, item)| enter(Step::Index(index), item));
        }
        _ => leaf(value, path),
    }
}

/// Why a result does not have a part of another result of the same call.
#[derive(Clone, Copy, PartialEq)]
pub enum Miss {
    /// It has decided less.
    Fewer,
    /// It has decided more, and the part cannot be told from the new ones.
    More,
}

/// The lazy value or the function at the end of a path.
///
/// A longer search finds all that a shorter one does, and sorts it alike. So the same count means the same factors.
pub fn follow<'a>(result: &'a Value, path: &[Step]) -> Result<&'a Value, Miss> {
    let mut value = result;
    for step in path {
        let items = value.list().unwrap_or_default();
        let next = match step {
            Step::Field(name) => value.field(name),
            Step::Index(index) => items.get(*index),
            Step::Alike { label: wanted, rank, count } => {
                let alike =
                    Vec::from_iter(items.iter().filter(|item| is_same_label(&label(item), wanted)));
                if alike.len() > *count {
                    return Err(Miss::More);
                }
                alike.get(*rank).copied().filter(|_| alike.len() == *count)
            }
        };
        value = next.ok_or(Miss::Fewer)?;
    }
    matches!(value, Value::Handle(_) | Value::Function(_)).then_some(value).ok_or(Miss::Fewer)
}
