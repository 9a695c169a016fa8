//! What no replayed log shows: transports, messages that overtake, and the words of errors.

use std::{error::Error, thread};

use haggle_buyer::{JsonLines, Order, Speed};
use haggle_shop::BidOrBuyOrLeave;

type Outcome = Result<(), Box<dyn Error + Send + Sync>>;

fn two_crates_talk_in_memory() -> Outcome {
    let [buyer, shop] = haggle_buyer::in_memory();
    let shop = thread::spawn(|| -> Outcome {
        let (order, state) = haggle_shop::start(shop).receive()?;
        assert_eq!(order.sku, "caf\u{e9}");
        let huge = haggle_shop::Int::from(u128::MAX) * 2;
        let BidOrBuyOrLeave::Buy { next } = state.send_quote(huge)?.receive()? else { panic!() };
        next.send_receipt(2)?.finish()?;
        Ok(())
    });
    let order = Order { sku: "cafe\u{301}".into(), qty: 1.into(), speed: Speed::Express };
    let (list, round) = haggle_buyer::start(buyer).send_ask(order)?.receive()?;
    assert_eq!(list.to_string(), "680564733841876926926749214863536422910");
    assert_eq!(round.send_buy()?.receive()?.0, list);
    shop.join().unwrap()
}

fn a_broken_guarantee_is_not_sent() {
    let mut sent = Vec::new();
    let order = Order { sku: "a".into(), qty: 51.into(), speed: Speed::Standard };
    let state = haggle_buyer::start(JsonLines::new(&b""[..], &mut sent));
    assert_eq!(
        state.send_ask(order).unwrap_err().to_string(),
        r#"Buyer broke `order.qty <= 50`: {"from":"Buyer","to":"Shop","label":"ask","values":{"order":{"sku":"a","qty":51,"speed":"standard"}}}"#
    );
    assert!(sent.is_empty());
}

fn one_sender_overtakes_another() {
    let line =
        |from, n| format!(r#"{{"from":"{from}","to":"Judge","label":"time","values":[{n}]}}"#);
    let judge = |lines: &[String]| -> Result<String, race_judge::Error> {
        let input = lines.join("\n");
        let state = race_judge::start(race_judge::JsonLines::new(input.as_bytes(), Vec::new()));
        let (first, state) = state.receive()?;
        let (second, end) = state.receive()?;
        end.finish().map(|_| format!("{first} {second}"))
    };
    let said = |lines: &[String]| judge(lines).unwrap_or_else(|error| error.to_string());
    let (hare, tortoise) = (line("Hare", 1), line("Tortoise", 2));
    assert_eq!(said(&[hare.clone(), tortoise.clone()]), "2 1");
    assert!(
        said(&[hare.clone(), hare.clone(), tortoise.clone()])
            .starts_with("Hare sent a message that was never due")
    );
    assert_eq!(said(&[tortoise]), "the input ended before `time` from Hare");
    assert!(said(&[line("Fox", 1)]).starts_with("Fox sent a message that names an unknown role"));
    assert!(said(&["[".repeat(100_000)]).starts_with("a line is no message"));
    assert!(said(&[hare.replace("[1]", "[1e99999999]")]).starts_with("a line is no message"));
}

fn main() -> Outcome {
    a_broken_guarantee_is_not_sent();
    one_sender_overtakes_another();
    two_crates_talk_in_memory()
}
