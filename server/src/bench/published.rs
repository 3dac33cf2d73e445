//! The figures of Table 1 in Oh et al. 2022, "Bayesian Optimization for Macro Placement".

use super::Column;

/// The MCNC designs by name, macros and nets. Some copies differ, and the figures do not hold for those.
const DESIGNS: [(&str, usize, usize); 5] = [
    ("apte", 9, 97),
    ("xerox", 10, 203),
    ("hp", 11, 83),
    ("ami33", 33, 123),
    ("ami49", 49, 408),
];

pub struct Row {
    pub source: &'static str,
    means: [u32; 5],
    errors: Option<[u32; 5]>,
}

pub const ROWS: [Row; 5] = [
    Row {
        source: "Funke et al. 2016",
        means: [513_061, 370_993, 153_328, 58_627, 640_509],
        errors: None,
    },
    Row {
        source: "Liu and Nannarelli 2008",
        means: [614_602, 404_278, 253_366, 96_205, 1_070_010],
        errors: None,
    },
    Row {
        source: "Samaranayake et al. 2009 (with overlaps on the last three)",
        means: [545_136, 755_410, 155_463, 63_125, 871_128],
        errors: None,
    },
    Row {
        source: "Oh et al. 2022: SA",
        means: [515_570, 431_108, 179_826, 97_691, 1_517_051],
        errors: Some([525, 15_312, 6_550, 1_592, 5_095]),
    },
    Row {
        source: "Oh et al. 2022: BO",
        means: [514_138, 388_936, 161_620, 78_359, 1_174_972],
        errors: Some([264, 3_700, 2_113, 1_271, 21_396]),
    },
];

impl Row {
    /// The HPWL and its standard error, if the design is one of the paper's.
    pub fn on(&self, column: &Column) -> Option<(f64, Option<f64>)> {
        let design = (column.design.as_str(), column.macros, column.nets);
        let index = DESIGNS.iter().position(|&known| known == design)?;
        Some((
            self.means[index].into(),
            self.errors.map(|errors| errors[index].into()),
        ))
    }
}
