//! The lines, words and numbers that OBJ and MTL have in common.

use std::borrow::Cow;

use crate::import::support::text;

/// A keyword and what follows it, which may have been continued over several lines.
pub struct Statement<'a> {
    /// Where it begins, from 1.
    pub line: usize,
    text: Cow<'a, str>,
}

/// Blank lines and comments are left out.
pub fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    let mut lines = text::lines(text);
    std::iter::from_fn(move || {
        let (first, line) = lines.find(|(text, _)| !text.is_empty() && !text.starts_with('#'))?;
        let mut text = Cow::Borrowed(first);
        while text.ends_with('\\') {
            let joined = text.to_mut();
            joined.pop();
            joined.push(' ');
            joined.push_str(lines.next().map_or("", |(text, _)| text));
        }
        Some(Statement { line, text })
    })
}

impl Statement<'_> {
    /// The keyword in lower case, and the rest.
    pub fn split(&self) -> (Cow<'_, str>, &str) {
        let (keyword, rest) = first_word(&self.text);
        let has_capitals = keyword.bytes().any(|byte| byte.is_ascii_uppercase());
        (if has_capitals { keyword.to_ascii_lowercase().into() } else { keyword.into() }, rest)
    }
}

/// The first word, and what follows it.
pub fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim())
}

/// The words before any comment.
pub fn words(rest: &str) -> impl Iterator<Item = &str> {
    // Microsoft's C library prints NaN as 1.#QNAN.
    let is_in_number = |at: usize| rest[..at].ends_with('.') && rest[at + 1..].starts_with(['I', 'Q', 'S']);
    let comment = rest.match_indices('#').map(|(at, _)| at).find(|&at| !is_in_number(at));
    rest[..comment.unwrap_or(rest.len())].split_whitespace()
}

/// A name, which may hold spaces and, like 3ds Max's "Material #25", what looks like a comment.
pub fn name(rest: &str) -> &str {
    let stands_alone = |at: usize| rest[at + 1..].chars().next().is_none_or(char::is_whitespace);
    let comment = rest
        .match_indices('#')
        .map(|(at, _)| at)
        .find(|&at| stands_alone(at) && !rest[..at].ends_with(char::is_alphanumeric));
    unquoted(&rest[..comment.unwrap_or(rest.len())])
}

/// What is left of a name if every `#` after a space does begin a comment.
pub fn without_comment(name: &str) -> &str {
    let comment = name.match_indices('#').map(|(at, _)| at).find(|&at| name[..at].ends_with(char::is_whitespace));
    unquoted(&name[..comment.unwrap_or(name.len())])
}

fn unquoted(text: &str) -> &str {
    let text = text.trim();
    let inside = |quote| text.strip_prefix(quote)?.strip_suffix(quote).filter(|inside| !inside.contains(quote));
    inside('"').or_else(|| inside('\'')).unwrap_or(text)
}

/// The words that should be numbers. Commas between them are dropped, but not decimal commas.
pub fn number_words(rest: &str) -> impl Iterator<Item = &str> {
    words(rest).flat_map(|word| {
        let word = word.trim_matches([',', ';']);
        let commas = word.bytes().filter(|&byte| byte == b',').count();
        let is_list = commas > 1 || (commas == 1 && word.contains('.'));
        word.splitn(if is_list { usize::MAX } else { 1 }, ',').filter(|word| !word.is_empty())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::import::support::text::number;

    #[test]
    fn numbers_are_read_in_every_spelling() {
        let read = |text| number_words(text).map(number).collect::<Option<Vec<_>>>();
        for text in [
            "1.5 -2 300",
            "1,5 -2,0 300",
            "1.5, -2, 3e2",
            "1.5,-2,300",
            "+.15E+001 \u{2212}2. 3.0D+02",
            "1.5f -2 300#4",
        ] {
            assert_eq!(read(text), Some(vec![1.5, -2.0, 300.0]), "{text}");
        }
        assert_eq!(read("-1.#IND00 1.#QNAN -nan(ind) # 4").unwrap().iter().filter(|value| value.is_nan()).count(), 3);
        assert_eq!(read("1 two"), None);
    }

    #[test]
    fn statements_know_their_lines() {
        let text = "# no \\\r\nV 1 \\\r\n 2\r\rf 3\n";
        let found: Vec<_> = statements(text)
            .map(|found| (found.line, found.split().0.into_owned(), words(found.split().1).count()))
            .collect();
        assert_eq!(found, [(2, "v".into(), 2), (5, "f".into(), 1)]);
    }

    #[test]
    fn names_keep_their_spaces_and_numbers() {
        assert_eq!(
            ["Material #25", "\"old oak\" # note", "C#", "#ff0000"].map(name),
            ["Material #25", "old oak", "C#", "#ff0000"]
        );
    }
}
