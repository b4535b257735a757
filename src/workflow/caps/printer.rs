//! Curves' points as text. A fleet's day has 720,000, and printing decimals would be most of the work.

use std::{fmt::Write, ops::Range, ptr};

use rust_decimal::Decimal;

use crate::{rules::caps::Curve, values::Megawatts};

/// For one Resource's day, whose hours share a few curves and whose curves share their outputs.
#[derive(Default)]
pub struct Printer<'a> {
    text: String,
    outputs: Vec<(Megawatts, Span)>,
    curves: Vec<(&'a Curve, Vec<(Span, Span)>)>,
}

type Span = Range<usize>;

impl<'a> Printer<'a> {
    /// Each point's output and cap.
    pub fn points(&mut self, curve: &'a Curve) -> impl Iterator<Item = (&str, &str)> {
        let index = self.curves.iter().position(|(known, _)| ptr::eq(*known, curve)).unwrap_or_else(|| {
            let points = (0..).zip(&curve.points).map(|(place, it)| (self.output(place, it.mw), self.cents(it.cap)));
            let points = points.collect();
            self.curves.push((curve, points));
            self.curves.len() - 1
        });
        let text = |span: &Span| self.text.get(span.clone()).unwrap_or_default();
        self.curves.get(index).into_iter().flat_map(|(_, points)| points).map(move |(mw, cap)| (text(mw), text(cap)))
    }

    /// The output at a `place` on a curve.
    fn output(&mut self, place: usize, mw: Megawatts) -> Span {
        if let Some((_, span)) = self.outputs.get(place).filter(|(known, _)| *known == mw) {
            return span.clone();
        }
        let span = self.print(mw);
        self.outputs.truncate(place);
        self.outputs.push((mw, span.clone()));
        span
    }

    /// A cap is in whole cents, which print far faster as integers.
    fn cents(&mut self, cap: Decimal) -> Span {
        let Some(cents) = u64::try_from(cap.mantissa()).ok().filter(|&cents| cap.scale() == 2 && cents >= 100) else {
            return self.print(cap);
        };
        let Span { start, end } = self.print(cents);
        self.text.insert(end - 2, '.');
        start..end + 1
    }

    fn print(&mut self, number: impl std::fmt::Display) -> Span {
        let start = self.text.len();
        // Writing to a string cannot fail.
        write!(self.text, "{number}").ok();
        start..self.text.len()
    }
}
