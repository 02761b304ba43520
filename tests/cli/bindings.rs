//! A binding to another language gets the checks and the words of the command line.
#![cfg(feature = "bindings")]

use crate::{json, run};
use seriatim::command::bindings::{
    AdicOperation, Call, EquationKind, Operation, RingOperation, SeriesOperation, Source, Value,
};
use seriatim::text::Limits;
use seriatim::{ErrorKind, Result};

fn call(operation: Operation, arguments: &[Value]) -> Result<Value> {
    Call::new(Limits::new()).run(operation, arguments)
}

fn ring(name: &str) -> Value {
    call(Operation::Ring(RingOperation::Named), &[name.into()]).unwrap()
}

fn read(source: Source, text: &str, ring: Value) -> Value {
    let options = Value::Record(vec![("over".into(), ring)]);
    call(Operation::Source(source), &[text.into(), options]).unwrap()
}

#[test]
fn a_reason_names_the_variable() {
    let f = read(Source::Read, "6*q + q^2", ring("Z"));
    let Ok(Value::Record(fields)) = call(Operation::Irreducibility, &[f]) else { panic!() };
    let Some((_, Value::Text(reason))) = fields.iter().find(|(name, _)| name == "reason") else {
        panic!("{fields:?}")
    };
    assert!(reason.contains("q times"), "{reason}");
    assert_eq!(json("irreducible 6*q+q^2")["reason"], *reason);
}

#[test]
fn a_series_that_leaves_its_ring_gets_no_equation() {
    let text = "sqrt(1+x)";
    let images = [read(Source::Read, text, ring("Q")), ring("Z")];
    let change = Operation::Series(SeriesOperation::ChangeRing);
    let f = call(change, &images).unwrap();
    let fault = call(Operation::Equation(EquationKind::Algebraic), &[f]).unwrap_err();
    assert_eq!(fault.kind(), ErrorKind::NotDivisible, "{fault}");
    assert_eq!(run(&format!("equation {text} --ring Z")).status, 2);
}

#[test]
fn a_guess_from_too_many_digits_is_refused() {
    let field = call(Operation::Ring(RingOperation::Completion), &[ring("Z"), 7i64.into()]);
    let arguments =
        [read(Source::ReadNumber, "sqrt(2)", field.unwrap()), 8i64.into(), 1000i64.into()];
    let call = Call::new(Limits::new().with_size(10_000));
    let fault = call.run(Operation::Adic(AdicOperation::Guess), &arguments).unwrap_err();
    assert_eq!(fault.kind(), ErrorKind::Limit, "{fault}");
    assert_eq!(run("guess sqrt(2) -p7 --digits 1000 --max-size 10000").status, 2);
}
