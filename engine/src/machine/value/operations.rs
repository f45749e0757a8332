//! The operators and built-in functions.

use super::{Kind, Misuse, Value, Values};
use crate::syntax::ast::BinaryOp;
use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Abs,
    Pow,
    Min,
    Max,
    Len,
    Last,
    Rev,
    Sum,
}

fn overflow() -> Misuse {
    Misuse::new("integer overflow: the result does not fit in 64 bits")
}

fn symbol(operator: BinaryOp) -> &'static str {
    match operator {
        BinaryOp::Add => "+",
        BinaryOp::Subtract => "-",
        BinaryOp::Multiply => "*",
        BinaryOp::Divide => "/",
        BinaryOp::Remainder => "%",
        BinaryOp::Equal => "==",
        BinaryOp::NotEqual => "!=",
        BinaryOp::Less => "<",
        BinaryOp::LessOrEqual => "<=",
        BinaryOp::Greater => ">",
        BinaryOp::GreaterOrEqual => ">=",
        BinaryOp::In => "in",
        BinaryOp::Range => "..",
        BinaryOp::RangeInclusive => "..=",
    }
}

impl Values {
    #[cold]
    pub fn wrong_type(&self, role: &str, wanted: &str, found: Value) -> Misuse {
        Misuse::new(format!("{role} must be {wanted}, but it is {}", self.brief(found)))
    }

    #[inline]
    pub fn integer(&self, value: Value, role: &str) -> Result<i64, Misuse> {
        self.as_int(value).ok_or_else(|| self.wrong_type(role, "an integer", value))
    }

    #[inline]
    pub fn truth(&self, value: Value) -> Result<bool, Misuse> {
        value.as_bool().ok_or_else(|| self.wrong_type("a condition", "true or false", value))
    }

    pub fn collection(&self, value: Value, role: &str) -> Result<&[Value], Misuse> {
        match self.kind(value) {
            Kind::List(elements) | Kind::Set(elements) => Ok(elements),
            _ => Err(self.wrong_type(role, "a list or a set", value)),
        }
    }

    pub fn sequence(&self, value: Value, role: &str) -> Result<&[Value], Misuse> {
        match self.kind(value) {
            Kind::List(elements) => Ok(elements),
            _ => Err(self.wrong_type(role, "a list", value)),
        }
    }

    /// `index` as a position among `length` elements.
    #[inline]
    pub fn position(&self, index: Value, length: usize) -> Result<usize, Misuse> {
        let index = self.integer(index, "an index")?;
        usize::try_from(index).ok().filter(|index| *index < length).ok_or_else(|| {
            Misuse::new(match length {
                0 => format!("index {index} is out of range: there are no elements"),
                _ => format!("index {index} is out of range: it must be from 0 to {}", length - 1),
            })
        })
    }

    pub fn index(&self, list: Value, index: Value) -> Result<Value, Misuse> {
        let elements = self.sequence(list, "what is indexed")?;
        Ok(elements[self.position(index, elements.len())?])
    }

    /// `list`, with the element that the indices of `path` lead to replaced.
    pub fn replace(&mut self, list: Value, path: &[Value], element: Value) -> Result<Value, Misuse> {
        let Some((index, rest)) = path.split_first() else { return Ok(element) };
        let mut elements = self.sequence(list, "what is indexed")?.to_vec();
        let at = self.position(*index, elements.len())?;
        elements[at] = self.replace(elements[at], rest, element)?;
        self.list(&elements)
    }

    pub fn slice(&mut self, list: Value, start: Value, end: Option<Value>, inclusive: bool) -> Result<Value, Misuse> {
        let elements = self.sequence(list, "what is sliced")?;
        let length = elements.len() as i128;
        let bound = |value: Value| self.integer(value, "the bound of a slice").map(i128::from);
        let start = bound(start)?;
        let end = end.map_or(Ok(length), |end| Ok(bound(end)? + i128::from(inclusive)))?;
        if !(0 <= start && start <= end && end <= length) {
            return Err(Misuse::new(format!("the slice {start}..{end} does not fit a list of length {length}")));
        }
        let part = elements[start as usize..end as usize].to_vec();
        Ok(self.rebuilt_list(&part))
    }

    pub fn fill(&mut self, element: Value, count: Value) -> Result<Value, Misuse> {
        let count = self.integer(count, "the length of a list")?;
        Values::fits(i128::from(count))?;
        let count = usize::try_from(count).map_err(|_| Misuse::new(format!("a list cannot have length {count}")))?;
        self.list(&vec![element; count])
    }

    /// `list` as `parts` lists of equal length.
    pub fn split(&mut self, list: Value, parts: usize) -> Result<Value, Misuse> {
        let elements = self.elements(list).to_vec();
        let length = elements.len().checked_div(parts).unwrap_or(0);
        let lists = (0..parts).map(|part| self.list(&elements[part * length..][..length]));
        let lists = lists.collect::<Result<Vec<_>, _>>()?;
        self.list(&lists)
    }

    pub fn negate(&mut self, value: Value) -> Result<Value, Misuse> {
        let negated = self.integer(value, "what `-` negates")?.checked_neg().ok_or_else(overflow)?;
        Ok(self.int(negated))
    }

    #[inline]
    pub fn binary(&mut self, operator: BinaryOp, a: Value, b: Value) -> Result<Value, Misuse> {
        match (operator, self.as_int(a), self.as_int(b)) {
            (BinaryOp::Equal, ..) => self.equal(a, b).map(Value::boolean),
            (BinaryOp::NotEqual, ..) => self.equal(a, b).map(|equal| Value::boolean(!equal)),
            (BinaryOp::In, ..) => self.contains(b, a).map(Value::boolean),
            (_, Some(a), Some(b)) => self.arithmetic(operator, a, b),
            _ => self.combine(operator, a, b),
        }
    }

    fn contains(&mut self, collection: Value, wanted: Value) -> Result<bool, Misuse> {
        self.effort += self.elements(collection).len();
        for element in self.collection(collection, "the right side of `in`")? {
            if self.equal(*element, wanted)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn arithmetic(&mut self, operator: BinaryOp, a: i64, b: i64) -> Result<Value, Misuse> {
        let rounds_down = || a.wrapping_rem(b) != 0 && (a < 0) != (b < 0);
        let number = match operator {
            BinaryOp::Add => a.checked_add(b),
            BinaryOp::Subtract => a.checked_sub(b),
            BinaryOp::Multiply => a.checked_mul(b),
            BinaryOp::Divide | BinaryOp::Remainder if b == 0 => return Err(Misuse::new("division by zero")),
            BinaryOp::Divide => a.checked_div(b).map(|quotient| quotient - i64::from(rounds_down())),
            BinaryOp::Remainder => Some(a.wrapping_rem(b) + if rounds_down() { b } else { 0 }),
            BinaryOp::Range => return self.range(a, i128::from(b)),
            BinaryOp::RangeInclusive => return self.range(a, i128::from(b) + 1),
            _ => return Ok(Value::boolean(compares(operator, a.cmp(&b)))),
        };
        Ok(self.int(number.ok_or_else(overflow)?))
    }

    fn range(&mut self, start: i64, end: i128) -> Result<Value, Misuse> {
        Values::fits(end - i128::from(start))?;
        let elements: Vec<Value> = (i128::from(start)..end).map(|number| self.int(number as i64)).collect();
        self.list(&elements)
    }

    fn combine(&mut self, operator: BinaryOp, a: Value, b: Value) -> Result<Value, Misuse> {
        use BinaryOp::{Add, Greater, GreaterOrEqual, Less, LessOrEqual, Subtract};
        match (operator, self.kind(a), self.kind(b)) {
            (Add, Kind::List(a), Kind::List(b)) => self.list(&[a, b].concat()),
            (Add, Kind::Set(a), Kind::Set(b)) => self.set([a, b].concat()),
            (Subtract, Kind::Set(a), Kind::Set(b)) => {
                let mut removed = b.to_vec();
                removed.sort_unstable();
                let kept = a.iter().copied().filter(|element| removed.binary_search(element).is_err()).collect();
                self.set(kept)
            }
            (Less | LessOrEqual | Greater | GreaterOrEqual, Kind::List(first), Kind::List(_)) => {
                self.effort += first.len();
                Ok(Value::boolean(compares(operator, self.order(a, b)?)))
            }
            _ => {
                let wanted = match operator {
                    Add => "two integers, two lists or two sets",
                    Subtract => "two integers or two sets",
                    Less | LessOrEqual | Greater | GreaterOrEqual => "two integers or two lists",
                    _ => "two integers",
                };
                let (symbol, a, b) = (symbol(operator), self.brief(a), self.brief(b));
                Err(Misuse::new(format!("`{symbol}` needs {wanted}, but it got {a} and {b}")))
            }
        }
    }

    /// `second` is given exactly when the call has two arguments.
    pub fn builtin(&mut self, function: Builtin, first: Value, second: Option<Value>) -> Result<Value, Misuse> {
        if !matches!(function, Builtin::Len | Builtin::Last) {
            self.effort += self.elements(first).len();
        }
        let number = match function {
            Builtin::Abs => self.integer(first, "the argument of `abs`")?.checked_abs(),
            Builtin::Pow => self.power(first, second.unwrap_or(Value::ZERO))?,
            Builtin::Len => Some(self.collection(first, "the argument of `len`")?.len() as i64),
            Builtin::Sum => {
                let mut total = 0_i128;
                for element in self.collection(first, "the argument of `sum`")? {
                    total += i128::from(self.integer(*element, "what `sum` adds")?);
                }
                i64::try_from(total).ok()
            }
            Builtin::Last => {
                let last = self.sequence(first, "the argument of `last`")?.last().copied();
                return last.ok_or_else(|| Misuse::new("an empty list has no last element"));
            }
            Builtin::Rev => {
                let reversed: Vec<Value> =
                    self.sequence(first, "the argument of `rev`")?.iter().rev().copied().collect();
                return Ok(self.rebuilt_list(&reversed));
            }
            Builtin::Min => return self.extreme("min", Ordering::Less, first, second),
            Builtin::Max => return self.extreme("max", Ordering::Greater, first, second),
        };
        Ok(self.int(number.ok_or_else(overflow)?))
    }

    fn power(&self, base: Value, exponent: Value) -> Result<Option<i64>, Misuse> {
        let (base, exponent) = (self.integer(base, "the base of `pow`")?, self.integer(exponent, "an exponent")?);
        if exponent < 0 {
            return Err(Misuse::new(format!("the exponent of `pow` must not be negative, but it is {exponent}")));
        }
        // Past 64, only the parity of an exponent matters to the bases that do not overflow.
        Ok(base.checked_pow(exponent.min(64 + exponent % 2) as u32))
    }

    fn extreme(&self, name: &str, wanted: Ordering, first: Value, second: Option<Value>) -> Result<Value, Misuse> {
        let pair = [first, second.unwrap_or(first)];
        let candidates = match (self.kind(first), second.map(|second| self.kind(second))) {
            (Kind::List(elements) | Kind::Set(elements), None) => elements,
            (_, None) => {
                return Err(self.wrong_type(&format!("the one argument of `{name}`"), "a list or a set", first));
            }
            (Kind::Int(_), Some(Kind::Int(_))) | (Kind::List(_), Some(Kind::List(_))) => &pair,
            _ => {
                let [a, b] = pair.map(|value| self.brief(value));
                return Err(Misuse::new(format!("`{name}` needs two integers or two lists, but it got {a} and {b}")));
            }
        };
        let (best, rest) = candidates.split_first().ok_or_else(|| Misuse::new(format!("`{name}` of no elements")))?;
        rest.iter().try_fold(*best, |best, next| Ok(if self.order(*next, best)? == wanted { *next } else { best }))
    }
}

fn compares(operator: BinaryOp, ordering: Ordering) -> bool {
    match operator {
        BinaryOp::Less => ordering.is_lt(),
        BinaryOp::LessOrEqual => ordering.is_le(),
        BinaryOp::Greater => ordering.is_gt(),
        _ => ordering.is_ge(),
    }
}
