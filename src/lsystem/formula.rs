//! The arithmetic in parametric productions, compiled to postfix steps. Angles are in degrees, and
//! a condition is true when it is not zero.

use crate::error::nearest;
use crate::random::Stream;
use crate::scene::Degrees;

#[derive(PartialEq)]
pub struct Formula(Vec<Step>);

#[derive(Clone, Copy)]
enum Step {
    Number(f64),
    Parameter(usize),
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    /// From 0 up to a limit.
    Uniform,
    /// With a mean and a standard deviation.
    Normal,
}

impl PartialEq for Step {
    fn eq(&self, other: &Self) -> bool {
        match (*self, *other) {
            (Self::Number(a), Self::Number(b)) => a == b,
            (Self::Parameter(a), Self::Parameter(b)) => a == b,
            (Self::Unary(a), Self::Unary(b)) => std::ptr::fn_addr_eq(a, b),
            (Self::Binary(a), Self::Binary(b)) => std::ptr::fn_addr_eq(a, b),
            (Self::Uniform, Self::Uniform) | (Self::Normal, Self::Normal) => true,
            _ => false,
        }
    }
}

/// The names that a formula may use.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub parameters: &'a [String],
    pub constants: &'a [(String, f64)],
}

pub fn is_true(value: f64) -> bool {
    value != 0.0 && !value.is_nan()
}

fn truth(holds: bool) -> f64 {
    f64::from(u8::from(holds))
}

const NOT: Step = Step::Unary(|x| truth(!is_true(x)));
const MODULO: fn(f64, f64) -> f64 = |a, b| a - b * (a / b).floor();

/// Spellings, precedence and meaning. A spelling comes before any that it begins with.
type Operator = (&'static [&'static str], u8, fn(f64, f64) -> f64);

const OPERATORS: [Operator; 14] = [
    (&["||", "|", "or", "∨"], 1, |a, b| truth(is_true(a) || is_true(b))),
    (&["&&", "&", "and"], 2, |a, b| truth(is_true(a) && is_true(b))),
    (&["==", "="], 3, |a, b| truth(a == b)),
    (&["!=", "<>", "≠"], 3, |a, b| truth(a != b)),
    (&["<=", "≤"], 4, |a, b| truth(a <= b)),
    (&[">=", "≥"], 4, |a, b| truth(a >= b)),
    (&["<"], 4, |a, b| truth(a < b)),
    (&[">"], 4, |a, b| truth(a > b)),
    (&["+"], 5, |a, b| a + b),
    (&["-"], 5, |a, b| a - b),
    (&["^", "**"], POWER, libm::pow),
    (&["*", "×", "·"], 6, |a, b| a * b),
    (&["/"], 6, |a, b| a / b),
    (&["%"], 6, MODULO),
];
const POWER: u8 = 7;

const FUNCTIONS: [(&str, Step); 24] = [
    ("sin", Step::Unary(|x| Degrees(x).sin_cos().0)),
    ("cos", Step::Unary(|x| Degrees(x).sin_cos().1)),
    ("tan", Step::Unary(|x| Degrees(x).sin_cos().0 / Degrees(x).sin_cos().1)),
    ("asin", Step::Unary(|x| libm::asin(x).to_degrees())),
    ("acos", Step::Unary(|x| libm::acos(x).to_degrees())),
    ("atan", Step::Unary(|x| libm::atan(x).to_degrees())),
    ("atan2", Step::Binary(|y, x| libm::atan2(y, x).to_degrees())),
    ("sqrt", Step::Unary(f64::sqrt)),
    ("exp", Step::Unary(libm::exp)),
    ("log", Step::Unary(libm::log)),
    ("ln", Step::Unary(libm::log)),
    ("log10", Step::Unary(libm::log10)),
    ("abs", Step::Unary(f64::abs)),
    ("floor", Step::Unary(f64::floor)),
    ("ceil", Step::Unary(f64::ceil)),
    ("round", Step::Unary(f64::round)),
    ("trunc", Step::Unary(f64::trunc)),
    ("sign", Step::Unary(|x| truth(x > 0.0) - truth(x < 0.0))),
    ("min", Step::Binary(f64::min)),
    ("max", Step::Binary(f64::max)),
    ("pow", Step::Binary(libm::pow)),
    ("mod", Step::Binary(MODULO)),
    ("ran", Step::Uniform),
    ("nran", Step::Normal),
];

impl Formula {
    /// The deepest nesting. No level holds more than one waiting value.
    const DEEPEST: usize = 31;

    pub fn constant(value: f64) -> Self {
        Self(vec![Step::Number(value)])
    }

    /// Reads one formula from the front of `text`. An error finishes the sentence "the rule ...".
    pub fn parse(text: &mut &str, names: Names) -> Result<Self, String> {
        let mut parser = Parser { text, names, steps: Vec::new() };
        parser.expression(0, 0)?;
        *text = parser.text.trim_start();
        Ok(Self(parser.steps))
    }

    pub fn is_random(&self) -> bool {
        self.0.iter().any(|step| matches!(step, Step::Uniform | Step::Normal))
    }

    /// Its value, if it is a plain number.
    #[inline]
    pub fn number(&self) -> Option<f64> {
        if let [Step::Number(number)] = self.0[..] { Some(number) } else { None }
    }

    #[inline]
    pub fn evaluate(&self, parameters: &[f64], stream: &mut Stream) -> f64 {
        let (mut waiting, mut count, mut value) = ([0.0; Self::DEEPEST + 2], 0, 0.0);
        for &step in &self.0 {
            if let Step::Number(_) | Step::Parameter(_) = step {
                waiting[count] = value;
                count += 1;
            }
            value = match step {
                Step::Number(number) => number,
                Step::Parameter(index) => parameters[index],
                Step::Unary(apply) => apply(value),
                Step::Binary(apply) => {
                    count -= 1;
                    apply(waiting[count], value)
                }
                Step::Uniform => value * stream.fraction(),
                Step::Normal => {
                    count -= 1;
                    waiting[count] + value * stream.normal()
                }
            };
        }
        value
    }
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Takes a name from the front of `text`.
pub fn name<'a>(text: &mut &'a str) -> Option<&'a str> {
    let start = text.trim_start();
    let length = start.find(|c: char| !is_in_name(c)).unwrap_or(start.len());
    let name = Some(&start[..length]).filter(|name| name.starts_with(|c: char| !c.is_ascii_digit()))?;
    *text = &start[length..];
    Some(name)
}

/// Takes `token` from the front of `text`, if it is there.
pub fn eat(text: &mut &str, token: &str) -> bool {
    let Some(rest) = text.trim_start().strip_prefix(token) else { return false };
    let splits_a_name = token.starts_with(char::is_alphabetic) && rest.starts_with(is_in_name);
    if !splits_a_name {
        *text = rest;
    }
    !splits_a_name
}

/// Says what stands where something else was needed.
pub fn unexpected(text: &str, needed: &str) -> String {
    match text.trim_start().chars().next() {
        Some(found) => format!("has {found} where it needs {needed}"),
        None => format!("ends where it needs {needed}"),
    }
}

struct Parser<'a, 'b> {
    text: &'a str,
    names: Names<'b>,
    steps: Vec<Step>,
}

impl Parser<'_, '_> {
    /// Precedence climbing: reads operators for as long as they bind at least as tightly as `weakest`.
    fn expression(&mut self, weakest: u8, depth: usize) -> Result<(), String> {
        if depth > Formula::DEEPEST {
            return Err("has a formula that is nested too deeply".to_owned());
        }
        self.operand(depth)?;
        loop {
            let mut rest = self.text;
            let operator = OPERATORS.iter().find(|(signs, ..)| signs.iter().any(|sign| eat(&mut rest, sign)));
            let Some(&(_, precedence, apply)) = operator.filter(|operator| operator.1 >= weakest) else {
                return Ok(());
            };
            self.text = rest;
            self.expression(if precedence == POWER { POWER } else { precedence + 1 }, depth + 1)?;
            self.steps.push(Step::Binary(apply));
        }
    }

    fn operand(&mut self, depth: usize) -> Result<(), String> {
        let prefixes = [
            ("-", POWER, Step::Unary(|x| -x)),
            ("+", POWER, Step::Unary(|x| x)),
            ("!", POWER, NOT),
            ("not", 3, NOT),
        ];
        if let Some((_, precedence, step)) = prefixes.into_iter().find(|(sign, ..)| eat(&mut self.text, sign))
        {
            self.expression(precedence, depth + 1)?;
            self.steps.push(step);
        } else if eat(&mut self.text, "(") {
            self.expression(0, depth + 1)?;
            self.expect(")")?;
        } else if let Some(name) = name(&mut self.text) {
            let step = if eat(&mut self.text, "(") { self.call(name, depth)? } else { self.variable(name)? };
            self.steps.push(step);
        } else {
            let text = self.text.trim_start();
            // The number is the longest prefix that parses. The cap bounds the time on a long run of signs.
            let end = text.find(|c: char| !c.is_ascii_digit() && !".eE+-".contains(c));
            let longest = end.unwrap_or(text.len()).min(64);
            let number = (1..=longest).rev().find_map(|length| Some((text[..length].parse().ok()?, length)));
            let (number, length) = number.ok_or_else(|| unexpected(text, "a number or a name"))?;
            self.text = &text[length..];
            self.steps.push(Step::Number(number));
        }
        Ok(())
    }

    fn call(&mut self, name: &str, depth: usize) -> Result<Step, String> {
        let known = FUNCTIONS.map(|(name, _)| name);
        let function = FUNCTIONS.iter().find(|(other, _)| *other == name);
        let &(_, step) = function
            .ok_or_else(|| format!("calls {name}, which is not one of the functions {}", known.join(", ")))?;
        self.expression(0, depth + 1)?;
        if let Step::Binary(_) | Step::Normal = step {
            self.expect(",")?;
            self.expression(0, depth + 1)?;
        }
        self.expect(")").map(|()| step)
    }

    fn variable(&self, name: &str) -> Result<Step, String> {
        let Names { parameters, constants } = self.names;
        let parameter = parameters.iter().position(|other| other == name).map(Step::Parameter);
        let constant =
            || constants.iter().find(|(other, _)| other == name).map(|&(_, value)| Step::Number(value));
        let built_in = || matches!(name, "pi" | "π").then_some(Step::Number(std::f64::consts::PI));
        parameter.or_else(constant).or_else(built_in).ok_or_else(|| {
            let known = parameters.iter().chain(constants.iter().map(|(name, _)| name)).map(String::as_str);
            let hint = nearest(name, known).map(|near| format!(": did you mean {near}?")).unwrap_or_default();
            format!("uses {name}, which is neither one of its parameters nor one of the #:constants{hint}")
        })
    }

    fn expect(&mut self, token: &str) -> Result<(), String> {
        if eat(&mut self.text, token) { Ok(()) } else { Err(unexpected(self.text, &format!("\"{token}\""))) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(mut text: &str) -> f64 {
        let formula = Formula::parse(&mut text, Names { parameters: &[], constants: &[] }).unwrap();
        formula.evaluate(&[], &mut Stream::derived(0))
    }

    #[test]
    fn operators_bind_as_in_mathematics() {
        assert_eq!(["1+2*3", "8-2-1", "2^3^2", "-2^2", "1e1-1"].map(value), [7.0, 5.0, 512.0, -4.0, 9.0]);
    }

    #[test]
    fn a_remainder_has_the_sign_of_the_divisor() {
        assert_eq!(["-1%3", "mod(1,-3)"].map(value), [2.0, -2.0]);
    }

    #[test]
    fn a_keyword_is_not_taken_from_the_front_of_a_name() {
        assert_eq!(["or x", "order"].map(|mut text| eat(&mut text, "or")), [true, false]);
    }
}
