macro_rules! tune {
    ($n:literal, $d:expr) => {{
        static V: std::sync::OnceLock<f64> = std::sync::OnceLock::new();
        *V.get_or_init(|| {
            std::env::var($n)
                .ok()
                .map(|s| s.parse().unwrap())
                .unwrap_or($d as f64)
        })
    }};
}
