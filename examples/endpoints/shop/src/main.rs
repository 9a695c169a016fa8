//! The shop of haggle.ga. It meets each bid half way.

use std::process::ExitCode;

use haggle_shop::{BidOrBuyOrLeave, Error, JsonLines, Speed, Transport};

fn serve(transport: impl Transport) -> Result<(), Error> {
    let (order, state) = haggle_shop::start(transport).receive()?;
    let mut round = state.send_quote(&order.qty * 125)?;
    let end = loop {
        match round.receive()? {
            BidOrBuyOrLeave::Bid { offer, next } => {
                let half_way = (offer + next.price()) / 2;
                round = next.send_counter(half_way)?;
            }
            BidOrBuyOrLeave::Buy { next } => {
                break next.send_receipt(if order.speed == Speed::Express { 1 } else { 5 })?;
            }
            BidOrBuyOrLeave::Leave { next } => break next,
        }
    };
    end.finish()?;
    Ok(())
}

fn main() -> ExitCode {
    match serve(JsonLines::stdio()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("shop: {error}");
            ExitCode::FAILURE
        }
    }
}
