//! Values as text, as actions spell them.

use super::{Kind, Value, Values};
use std::fmt::Write;

impl Values {
    pub fn print(&self, value: Value) -> String {
        self.print_naming(value, &|_| "a node".to_owned())
    }

    /// Prints `value`, with `name` for each node in it.
    pub fn print_naming(&self, value: Value, name: &dyn Fn(Value) -> String) -> String {
        let mut text = String::new();
        self.write(value, name, &mut text);
        text
    }

    /// A call as it is written, such as `update(0, 1)`.
    pub fn print_call(&self, call: crate::machine::value::Call) -> String {
        let arguments: Vec<String> = self.elements(call.arguments).iter().map(|value| self.print(*value)).collect();
        format!("{}({})", self.print(call.method), arguments.join(", "))
    }

    /// A short form for messages.
    pub fn brief(&self, value: Value) -> String {
        const LONGEST: usize = 60;
        let text = self.print(value);
        match text.char_indices().nth(LONGEST) {
            Some((cut, _)) => format!("{}…", &text[..cut]),
            None => text,
        }
    }

    fn write(&self, value: Value, name: &dyn Fn(Value) -> String, out: &mut String) {
        let (open, elements, close) = match self.kind(value) {
            Kind::Int(number) => return write!(out, "{number}").unwrap_or_default(),
            Kind::Datum => return write!(out, "datum{}", value.payload()).unwrap_or_default(),
            Kind::Atom(text) => return out.push_str(text),
            Kind::Node => return out.push_str(&name(value)),
            Kind::List(elements) => ('[', elements, ']'),
            Kind::Set(elements) => ('{', elements, '}'),
        };
        out.push(open);
        for (position, element) in elements.iter().enumerate() {
            if position > 0 {
                out.push(',');
            }
            self.write(*element, name, out);
        }
        out.push(close);
    }
}
