//! Repairs and suggestions as a person is shown them, each with its price.

use ga_model::TextEdit;

use crate::{Menu, Repair, Suggestion};

#[derive(Clone, Debug, PartialEq)]
pub struct Offer {
    pub standing: Standing,
    pub title: String,
    pub edits: Vec<TextEdit>,
    /// `rules out: grams = 500`, or for a suggestion `allows: grams = 500`.
    pub price: Option<String>,
    /// Why it is drastic, and the suggestions to weigh against it.
    pub cautions: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Preferred,
    Plain,
    Drastic,
    Suggestion,
}

impl Offer {
    /// The title after its mark, which comes first since a menu cuts off the end of a long entry.
    pub fn marked_title(&self) -> String {
        let mark = match self.standing {
            Standing::Drastic => "Drastic: ",
            Standing::Suggestion => "Suggestion: ",
            Standing::Preferred | Standing::Plain => "",
        };
        format!("{mark}{}", self.title)
    }

    /// The lines to show below the title.
    pub fn remarks(&self) -> impl Iterator<Item = &String> {
        self.price.iter().chain(&self.cautions)
    }
}

impl From<&Repair> for Offer {
    fn from(repair: &Repair) -> Offer {
        let why = repair.drastic.iter().map(|why| format!("drastic: {why}"));
        let alternatives = repair.alternatives.iter().map(|title| format!("suggestion: {title}"));
        Offer {
            standing: match repair.drastic {
                Some(_) => Standing::Drastic,
                None if repair.preferred => Standing::Preferred,
                None => Standing::Plain,
            },
            title: repair.title.clone(),
            edits: repair.edits.clone(),
            price: price("rules out", &repair.rules_out),
            cautions: why.chain(alternatives).collect(),
        }
    }
}

impl From<&Suggestion> for Offer {
    fn from(suggestion: &Suggestion) -> Offer {
        Offer {
            standing: Standing::Suggestion,
            title: suggestion.title.clone(),
            edits: suggestion.edits.clone(),
            price: price("allows", &suggestion.allows),
            cautions: Vec::new(),
        }
    }
}

impl Menu {
    /// The repairs and the suggestions, in the order in which to show them.
    pub fn offers(&self) -> Vec<Offer> {
        let repairs = self.repairs.iter().map(Offer::from);
        let suggestions = self.suggestions.iter().map(Offer::from);
        match self.suggestions_first {
            true => suggestions.chain(repairs).collect(),
            false => repairs.chain(suggestions).collect(),
        }
    }
}

fn price(verb: &str, values: &[(String, String)]) -> Option<String> {
    let values: Vec<_> = values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    (!values.is_empty()).then(|| format!("{verb}: {}", values.join(", ")))
}
