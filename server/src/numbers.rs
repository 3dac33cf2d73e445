//! Formats costs, HPWL and metrics for people. JSON and files keep full precision.

use std::collections::BTreeMap;

/// The names of the global router's metrics.
pub const ROUTED_LENGTH: &str = "routed_length";
pub const ROUTING_OVERFLOW: &str = "routing_overflow";

/// Rounds to six significant digits, but keeps the whole part, and drops trailing zeros.
pub fn rounded(value: f64) -> String {
    let six_digits: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    match six_digits.abs() {
        0.0 => "0".to_owned(),
        ..1e-6 => format!("{six_digits:e}"),
        ..1e5 => six_digits.to_string(),
        _ => value.round().to_string(),
    }
}

/// Gives `HPWL 90`, or `HPWL 90, cost 120` if the cost differs.
pub fn hpwl_and_cost(hpwl: f64, cost: f64) -> String {
    match [hpwl, cost].map(rounded) {
        [hpwl, cost] if hpwl == cost => format!("HPWL {hpwl}"),
        [hpwl, cost] => format!("HPWL {hpwl}, cost {cost}"),
    }
}

/// Gives `cost 7`, or `cost 7 (power 2, wns -0.5)` if there are metrics.
pub fn cost_and_metrics(cost: f64, metrics: &BTreeMap<String, f64>) -> String {
    let metric = |(name, &value)| format!("{name} {}", rounded(value));
    let metrics = Vec::from_iter(metrics.iter().map(metric));
    match metrics.is_empty() {
        true => format!("cost {}", rounded(cost)),
        false => format!("cost {} ({})", rounded(cost), metrics.join(", ")),
    }
}

/// Takes the global router's figures out of `metrics`, and gives them in words.
pub fn take_routing(metrics: &mut BTreeMap<String, f64>) -> Option<String> {
    let [length, overflow] = [ROUTED_LENGTH, ROUTING_OVERFLOW].map(|it| metrics.remove(it));
    let [length, overflow] = [length?, overflow?].map(rounded);
    Some(format!(
        "routed length {length} µm, routing overflow {overflow}"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_has_six_digits_or_its_whole_part() {
        for (value, text) in [
            (2_968_784.519_25, "2968785"),
            (123_456_789_012.4, "123456789012"),
            (100_000.4, "100000"),
            (99_999.96, "100000"),
            (99_999.94, "99999.9"),
            (8_448.148_5, "8448.15"),
            (-12.345_678, "-12.3457"),
            (60.0, "60"),
            (0.1 + 0.2, "0.3"),
            (0.000_123_456_789, "0.000123457"),
            (-1.234_567_8e-12, "-1.23457e-12"),
            (-0.0, "0"),
            (f64::INFINITY, "inf"),
            (f64::NAN, "NaN"),
        ] {
            assert_eq!(rounded(value), text);
        }
    }

    #[test]
    fn the_routers_metrics_get_a_line_of_their_own() {
        let metrics = [
            ("hpwl", 9.0),
            (ROUTED_LENGTH, 12.5),
            (ROUTING_OVERFLOW, 3.0),
        ];
        let mut metrics = BTreeMap::from(metrics.map(|(name, it)| (name.to_owned(), it)));
        let line = take_routing(&mut metrics).unwrap();
        assert_eq!(line, "routed length 12.5 µm, routing overflow 3");
        assert_eq!(cost_and_metrics(10.0, &metrics), "cost 10 (hpwl 9)");
        assert_eq!(take_routing(&mut metrics), None);
    }

    #[test]
    fn a_cost_that_would_read_the_same_as_the_hpwl_is_left_out() {
        assert_eq!(hpwl_and_cost(90.0, 90.000_000_1), "HPWL 90");
        assert_eq!(hpwl_and_cost(90.0, 90.001), "HPWL 90, cost 90.001");
    }
}
