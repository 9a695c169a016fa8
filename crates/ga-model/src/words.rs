//! Small pieces of wording that messages share.

/// `A`, `A and B`, `A, B and C`.
pub fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    join(items, "and")
}

/// `A`, `A or B`, `A, B or C`.
pub fn either<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    join(items, "or")
}

fn join<T: ToString>(items: impl IntoIterator<Item = T>, word: &str) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    match &items[..] {
        [most @ .., last] if !most.is_empty() => format!("{} {word} {last}", most.join(", ")),
        _ => items.concat(),
    }
}

/// `1 error`, `2 errors`.
pub fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

/// `name` if it is free, and otherwise the first free one of `name_1`, `name_2` and so on.
pub fn fresh_name(name: &str, taken: impl Fn(&str) -> bool) -> String {
    // Primes may only end a name.
    let stem = name.trim_end_matches(['\'', '′']);
    let mut candidate = name.to_string();
    let mut number = 0;
    while taken(&candidate) {
        number += 1;
        candidate = format!("{stem}_{number}");
    }
    candidate
}
