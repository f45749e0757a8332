//! Text made safe for each format, so that it shows as written and is never read as markup.

use crate::syntax::accents::{decompose, push_composed};
use crate::syntax::spelling::{fold, is_invisible};

/// For the content of an XML or HTML element, or an attribute in either kind of quotes.
pub fn xml(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            _ => escaped.push(printable(c)),
        }
    }
    escaped
}

/// For the inside of a quoted DOT label, where Graphviz reads both backslashes and XML entities.
pub fn dot(text: &str) -> String {
    let printable: String = text.chars().map(printable).collect();
    printable.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// A figure's text is one line, and XML cannot hold most control characters even escaped.
fn printable(c: char) -> char {
    match c {
        '\t' | '\n' | '\r' => ' ',
        _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => '\u{fffd}',
        _ => c,
    }
}

/// For LaTeX's text mode. The result is ASCII, and needs no package or font encoding. A character that LaTeX's own
/// fonts lack is shown by its code, as `[U+4E2D]`.
pub fn tex(text: &str) -> String {
    let mut composed = String::with_capacity(text.len());
    text.chars().filter(|c| !is_invisible(*c)).for_each(|c| push_composed(&mut composed, c));
    composed.chars().map(|c| tex_character(c).unwrap_or_else(|| format!("{{[U+{:04X}]}}", c as u32))).collect()
}

#[rustfmt::skip]
const TEXT_COMMANDS: &[(char, &str)] = &[
    ('\\', "textbackslash"), ('^', "textasciicircum"), ('~', "textasciitilde"), ('<', "textless"), ('>', "textgreater"),
    ('|', "textbar"), ('`', "`"), ('ß', "ss"), ('æ', "ae"), ('Æ', "AE"), ('œ', "oe"), ('Œ', "OE"), ('ø', "o"), ('Ø', "O"),
    ('ł', "l"), ('Ł', "L"), ('ı', "i"), ('…', "dots"), ('–', "textendash"), ('—', "textemdash"), ('‘', "textquoteleft"),
    ('’', "textquoteright"), ('“', "textquotedblleft"), ('”', "textquotedblright"), ('¡', "textexclamdown"),
    ('¿', "textquestiondown"),
];

#[rustfmt::skip]
const MATH_COMMANDS: &[(char, &str)] = &[
    ('α', "alpha"), ('β', "beta"), ('γ', "gamma"), ('δ', "delta"), ('ε', "varepsilon"), ('ϵ', "epsilon"), ('ζ', "zeta"),
    ('η', "eta"), ('θ', "theta"), ('ι', "iota"), ('κ', "kappa"), ('λ', "lambda"), ('μ', "mu"), ('µ', "mu"), ('ν', "nu"),
    ('ξ', "xi"), ('π', "pi"), ('ρ', "rho"), ('σ', "sigma"), ('ς', "varsigma"), ('τ', "tau"), ('υ', "upsilon"),
    ('φ', "varphi"), ('ϕ', "phi"), ('χ', "chi"), ('ψ', "psi"), ('ω', "omega"), ('Γ', "Gamma"), ('Δ', "Delta"),
    ('Θ', "Theta"), ('Λ', "Lambda"), ('Ξ', "Xi"), ('Π', "Pi"), ('Σ', "Sigma"), ('Υ', "Upsilon"), ('Φ', "Phi"),
    ('Ψ', "Psi"), ('Ω', "Omega"), ('→', "rightarrow"), ('←', "leftarrow"), ('↔', "leftrightarrow"), ('↦', "mapsto"),
    ('⇒', "Rightarrow"), ('≠', "neq"), ('≤', "leq"), ('≥', "geq"), ('∈', "in"), ('∉', "notin"), ('∪', "cup"),
    ('∩', "cap"), ('∅', "emptyset"), ('⊆', "subseteq"), ('⊥', "bot"), ('⊤', "top"), ('∧', "wedge"), ('∨', "vee"),
    ('¬', "neg"), ('∀', "forall"), ('∃', "exists"), ('∞', "infty"), ('×', "times"), ('·', "cdot"), ('±', "pm"),
    ('⟨', "langle"), ('⟩', "rangle"), ('✓', "surd"), ('✗', "times"), ('•', "bullet"), ('½', "frac12"),
];

#[rustfmt::skip]
const ACCENT_COMMANDS: &[(char, &str)] = &[
    ('\u{300}', "`"), ('\u{301}', "'"), ('\u{302}', "^"), ('\u{303}', "~"), ('\u{304}', "="), ('\u{306}', "u"),
    ('\u{307}', "."), ('\u{308}', "\""), ('\u{30a}', "r"), ('\u{30b}', "H"), ('\u{30c}', "v"), ('\u{323}', "d"),
    ('\u{327}', "c"), ('\u{331}', "b"),
];

fn tex_character(c: char) -> Option<String> {
    let command = |table: &[(char, &'static str)], c| table.iter().find(|entry| entry.0 == c).map(|entry| entry.1);
    if let Some(name) = command(TEXT_COMMANDS, c) {
        return Some(format!("\\{name}{{}}"));
    }
    if let Some(name) = command(MATH_COMMANDS, c) {
        return Some(format!("\\ensuremath{{\\{name}}}"));
    }
    Some(match c {
        '_' | '%' | '&' | '#' | '$' | '{' | '}' => format!("\\{c}"),
        // Only the typewriter font has a straight quote.
        '"' => "\\texttt{\\char34}".to_owned(),
        // Braces keep these from joining in a ligature, or from being read as a command's option.
        '-' | '\'' | '[' | ']' | ',' => format!("{{{c}}}"),
        '₀'..='₉' => format!("\\ensuremath{{_{}}}", c as u32 - '₀' as u32),
        _ if c.is_whitespace() => " ".to_owned(),
        _ if c.is_ascii_graphic() => c.to_string(),
        _ if fold(c) != c => tex_character(fold(c))?,
        _ => {
            let (letter, mark) = decompose(c).filter(|(letter, _)| letter.is_ascii())?;
            format!("\\{}{{{letter}}}", command(ACCENT_COMMANDS, mark)?)
        }
    })
}
