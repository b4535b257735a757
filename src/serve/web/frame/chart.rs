//! Line charts, drawn as SVG on the server. A table of the same figures always stands beside one.

use askama::Template;
use itertools::Itertools;
use rust_decimal::{Decimal, dec};

const LEFT: Decimal = dec!(58);
const RIGHT: Decimal = dec!(628);
const TOP: Decimal = dec!(26);
const BOTTOM: Decimal = dec!(226);

pub struct Series {
    pub name: &'static str,
    /// Chooses the colour and the dashes.
    pub class: &'static str,
    /// Each run is drawn as one unbroken line.
    pub runs: Vec<Vec<(Decimal, Decimal)>>,
}

#[derive(Template)]
#[template(path = "parts/chart.html")]
pub struct Chart {
    title: String,
    x_unit: &'static str,
    y_unit: &'static str,
    x_ticks: Vec<(Decimal, String)>,
    y_ticks: Vec<(Decimal, String)>,
    lines: Vec<Line>,
}

struct Line {
    name: &'static str,
    class: &'static str,
    path: String,
}

/// A range of round numbers that holds every value.
struct Axis {
    low: Decimal,
    high: Decimal,
    step: Decimal,
}

impl Axis {
    fn over(values: impl Iterator<Item = Decimal>) -> Self {
        let (low, high) = values.minmax().into_option().unwrap_or_default();
        let span = (high - low).max(Decimal::ONE);
        let powers = std::iter::successors(Some(dec!(0.1)), |power| power.checked_mul(Decimal::TEN));
        let mut steps = powers.flat_map(|power| [power, power * dec!(2), power * dec!(5)]);
        let step = steps.find(|step| span <= step * dec!(6)).unwrap_or(span);
        let low = (low / step).floor() * step;
        Self { low, high: ((high / step).ceil() * step).max(low + step), step }
    }

    fn place(&self, value: Decimal, from: Decimal, to: Decimal) -> Decimal {
        (from + (value - self.low) * (to - from) / (self.high - self.low)).trunc_with_scale(1)
    }

    fn ticks(&self) -> Vec<(Decimal, String)> {
        let values = std::iter::successors(Some(self.low), |value| Some(value + self.step))
            .take_while(|value| *value <= self.high);
        values.map(|value| (value, value.normalize().to_string())).collect()
    }
}

impl Chart {
    /// With numbers along the bottom.
    pub fn new(title: String, (x_unit, y_unit): (&'static str, &'static str), series: &[Series]) -> Self {
        let x = Axis::over(series.iter().flat_map(|it| it.runs.iter().flatten()).map(|point| point.0));
        Self::draw(title, (x_unit, y_unit), x.ticks(), &x, series)
    }

    /// With one value for each of a row of named slots, such as hours or days, drawn as steps.
    pub fn stepped(
        title: String,
        units: (&'static str, &'static str),
        slots: &[String],
        series: Vec<(&'static str, &'static str, Vec<Option<Decimal>>)>,
    ) -> Self {
        let steps = |values: Vec<Option<Decimal>>| {
            let slots = (0..).map(Decimal::from).zip(values).collect_vec();
            let runs = slots.split(|(_, value)| value.is_none());
            runs.map(|run| run.iter().filter_map(|&(x, y)| Some([(x, y?), (x + Decimal::ONE, y?)])).flatten().collect())
                .collect()
        };
        let series =
            series.into_iter().map(|(name, class, values)| Series { name, class, runs: steps(values) }).collect_vec();
        let room = slots.iter().map(String::len).max().unwrap_or(1) + 2;
        let labelled = slots.iter().enumerate().step_by((slots.len() * room).div_ceil(100).max(1));
        let ticks = labelled.map(|(index, name)| (Decimal::from(index) + dec!(0.5), name.clone())).collect();
        Self::draw(
            title,
            units,
            ticks,
            &Axis { low: Decimal::ZERO, high: slots.len().max(1).into(), step: Decimal::ONE },
            &series,
        )
    }

    fn draw(
        title: String,
        (x_unit, y_unit): (&'static str, &'static str),
        x_ticks: Vec<(Decimal, String)>,
        x: &Axis,
        series: &[Series],
    ) -> Self {
        let y = Axis::over(
            series.iter().flat_map(|it| it.runs.iter().flatten()).map(|point| point.1).chain([Decimal::ZERO]),
        );
        let trace = |run: &Vec<(Decimal, Decimal)>| {
            let points =
                run.iter().map(|&(at, value)| format!("{} {}", x.place(at, LEFT, RIGHT), y.place(value, BOTTOM, TOP)));
            // The step of no length makes a lone point show as a dot.
            format!("M{}h0", points.format("L"))
        };
        let line = |it: &Series| Line {
            name: it.name,
            class: it.class,
            path: it.runs.iter().filter(|run| !run.is_empty()).map(trace).collect(),
        };
        Self {
            title,
            x_unit,
            y_unit,
            x_ticks: x_ticks.into_iter().map(|(at, name)| (x.place(at, LEFT, RIGHT), name)).collect(),
            y_ticks: y.ticks().into_iter().map(|(at, name)| (y.place(at, BOTTOM, TOP), name)).collect(),
            lines: series.iter().map(line).filter(|line| !line.path.is_empty()).collect(),
        }
    }
}
