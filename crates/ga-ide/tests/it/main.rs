//! Each test is a text, where `$0` marks the cursor, and what a feature makes of it.

mod completion;
mod declared;
mod every_name;
mod half_typed;
mod hover;
mod rename;
mod structure;

use ga_ide::Snapshot;
use ga_syntax::{Language, Source};

const GAME: &str = "\
protocol Guess(Generator, Server, Player) {
  /// The number to find.
  Generator -> Server : { n | n > 0 }.
  secret n from Player.
  Player -> Server : guess { x | x > 0 }.
  /// One try.
  rec Round<x, 0>{ r, tries | r > 0 }.
  Server -> Player : (
    { r != n } wrong:
      Player -> Server : guess { y | y > 0 }.
      Round<y, tries + 1>,
    { r = n } win: end
  )
}
";

/// Every kind of declaration, a value that travels, and steps after a choice.
const ORDER: &str = "\
/// The most that one order may hold.
const MAX = 50.
type Cents = { c | c >= 0 }.
enum Speed { standard, express }.
record Order {
  /// How many.
  qty,
  speed: Speed,
  notes: [string] | 1 <= qty <= MAX
}.
protocol Checkout(Buyer, Shop, Depot, service Bank) {
  Buyer -> Shop : place { order: Order }.
  Shop -> Buyer, Depot : quote { unit: Cents }.
  let goods = 10 * order.qty + unit.
  Buyer -> (
    { goods <= 200 } Shop : cash { fee: Cents | fee = 0 }:,
    else Shop, Bank : card { fee: Cents | fee = min(unit, 5) }:
      Shop -> Bank : charge { goods }
  ).
  Shop -> Depot : ship { order, fee | order.speed = express || fee >= 0 }.
  Depot -> Bank : audit { order }.
  rec Track<order, 0>{ open: Order, day }.
  Depot -> Buyer : status.
  Track<open, day + 1>
}
";

const SHOP: &str = "\
global protocol Shop(role Buyer, role Seller, role Bank) {
  Quote(price: int{price > 0}) from Seller to Buyer;
  rec Haggle [best<Buyer, Seller>: int = price] {
    choice at Buyer {
      Offer(bid: int{bid < best}) from Buyer to Seller;
      continue Haggle [bid];
    } or {
      Accept(note: string) from Buyer to Seller;
      Pay(sum: int{sum = best}) from Buyer to Bank;
    }
  }
}
";

const SESSION: &str = "\
global protocol Main(role A, role B, role C) {
  start(n: int) from A to B; @'n > 0'
  do Turn(B, C); @'B[n]'
}
aux global protocol Turn(role P, role Q) @'P[left: int] left > 0' {
  say(m: int) from P to Q; @'m < left'
}
";

fn parse(text: &str) -> Snapshot {
    let language = if text.contains("global") { Language::Scribble } else { Language::Ga };
    Snapshot::new(Source::parse(language, text))
}

fn cursor(text: &str) -> (Snapshot, usize) {
    (parse(&text.replace("$0", "")), text.find("$0").expect("a cursor"))
}

/// `text` with the cursor where `marked`, a piece of it, has it.
fn mark(text: &str, marked: &str) -> String {
    retype(text, &marked.replace("$0", ""), marked)
}

fn retype(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "no `{old}`");
    text.replacen(old, new, 1)
}
