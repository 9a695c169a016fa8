//! Each marked line must be refused with that error, and no other line.

use haggle_shop::{BidOrBuyOrLeave, InMemory, ReceiveAsk, SendQuote, SendReceipt};

fn out_of_turn(state: ReceiveAsk<InMemory>) {
    state.send_quote(100); //~ E0599
}

fn twice(state: SendQuote<InMemory>) {
    state.send_quote(100).unwrap().receive().ok();
    state.send_quote(200).ok(); //~ E0382
}

fn wrong_type(state: SendQuote<InMemory>) {
    state.send_quote("100").ok(); //~ E0277
}

fn a_message_is_forgotten(outcome: BidOrBuyOrLeave<InMemory>) {
    match outcome { //~ E0004
        BidOrBuyOrLeave::Bid { .. } | BidOrBuyOrLeave::Buy { .. } => {}
    }
}

fn what_is_passed_on_is_changed(mut state: SendReceipt<InMemory>) {
    state.price = 1.into(); //~ E0616
}

fn finished_early(state: SendReceipt<InMemory>) {
    state.finish(); //~ E0599
}

fn main() {}
