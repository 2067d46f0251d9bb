//! Draws how many times faster plc is than a peer, as an SVG bar chart with a panel for each group.

use crate::groups::Group;
use crate::race::{Row, System, geometric_mean};

const PANEL_WIDTH: f64 = 440.0;
const LABEL_WIDTH: f64 = 115.0;
const LONGEST_BAR: f64 = 270.0;
const ROW_HEIGHT: f64 = 20.0;
const TOP: f64 = 40.0;

pub(crate) fn draw(tables: &[(&Group, Vec<Row>)]) -> String {
    let panels: Vec<_> = tables.iter().filter(|(group, _)| group.ratios[0].1 == System::Plc).collect();
    let most_rows = panels.iter().map(|(_, rows)| rows.len()).max().unwrap_or(0);
    let (width, height) = (PANEL_WIDTH * panels.len() as f64, TOP + ROW_HEIGHT * (most_rows + 2) as f64);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
         font-family='sans-serif' font-size='12'>\n<rect width='100%' height='100%' fill='white'/>\n"
    );
    for (index, (group, rows)) in panels.iter().enumerate() {
        let left = PANEL_WIDTH * index as f64 + LABEL_WIDTH;
        svg += &format!("<g transform='translate({left} {TOP})'>\n{}</g>\n", panel(group, rows));
    }
    svg + "</svg>\n"
}

fn panel(group: &Group, rows: &[Row]) -> String {
    let (peer, plc) = group.ratios[0];
    let mut bars: Vec<(&str, f64, &str)> =
        rows.iter().filter_map(|row| Some((row.name.as_str(), row.ratio(peer, plc)?, "#5b8fc7"))).collect();
    bars.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mean = geometric_mean(bars.iter().map(|bar| bar.1));
    bars.extend(mean.map(|mean| ("geometric mean", mean, "#d9822b")));
    let scale = LONGEST_BAR / bars.iter().map(|bar| bar.1).fold(1.0, f64::max);

    let (title, peer) = (group.title, peer.label());
    let mut svg = format!("<text y='-16' font-weight='bold'>{title}: times as fast as {peer}</text>\n");
    for (index, (name, ratio, colour)) in bars.iter().enumerate() {
        let (top, length) = (ROW_HEIGHT * index as f64, ratio * scale);
        svg += &format!(
            "<g transform='translate(0 {top})'><text x='-6' y='12' text-anchor='end'>{name}</text>\
             <rect width='{length:.1}' height='15' fill='{colour}'/>\
             <text x='{length:.1}' dx='5' y='12'>{ratio:.1}</text></g>\n"
        );
    }
    let bottom = ROW_HEIGHT * bars.len() as f64;
    svg + &format!(
        "<path d='M{scale:.1} -4V{bottom}' stroke='black' stroke-dasharray='3'/>\n\
         <text x='{scale:.1}' y='{bottom}' dy='13' text-anchor='middle'>{peer}</text>\n"
    )
}
