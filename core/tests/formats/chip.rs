//! Two small chips that the tests vary: one in LEF and DEF, and one in Bookshelf with rows.

use macroplace_core::{Design, InputError, Placement, ReadOptions, read_design};

use crate::support::{edited, files_with, placement_of};

pub const TECHNOLOGY: &str = r#"VERSION 5.8 ;
UNITS
  DATABASE MICRONS 1000 ;
END UNITS
MANUFACTURINGGRID 0.01 ;
PROPERTYDEFINITIONS
  LAYER LEF58_TYPE STRING ;
END PROPERTYDEFINITIONS
LAYER m2
  TYPE ROUTING ;
  DIRECTION VERTICAL ;
  PROPERTY LEF58_TYPE "TYPE X ; # no comment
    END m2 " ;
END m2
LAYER m3
  TYPE ROUTING ;
  DIRECTION HORIZONTAL ;
END m3
VIA v23 DEFAULT
  LAYER m2 ; RECT -0.1 -0.1 0.1 0.1 ;
END v23
SITE core
  CLASS CORE ;
  SIZE 0.5 BY 2 ;
END core
END LIBRARY
"#;

/// From the lower-left corner, the ram's pins are at (0.1, 1.1) and (4.2, 5.9), and the
/// inverter's at (0.25, 1) and (0.7505, 1).
pub const MASTERS: &str = "MACRO ram
  CLASS BLOCK ;
  ORIGIN 1 2 ;
  SIZE 10 BY 6 ;
  SYMMETRY X Y ;
  PIN d[0]
    PORT LAYER m3 ; RECT -1 -1 -0.8 -0.8 ; END
  END d[0]
  PIN q
    PORT LAYER m2 ; POLYGON 3 3.8 3.4 3.8 3.4 4 3.2 4 3.2 3.9 3 3.9 ; END
  END q
  PIN vdd
    USE POWER ;
    PORT LAYER m3 ; RECT 0 0.03 5 0.1 ; END
  END vdd
  OBS LAYER m2 ; RECT -1 -2 9 4 ; END
END ram
MACRO inv
  CLASS CORE ;
  SIZE 1 BY 2 ;
  PIN a PORT LAYER m2 ; RECT 0.2 0.5 0.3 1.5 ; END END a
  PIN y PORT LAYER m2 ; RECT 0.7 0.5 0.801 1 ; RECT MASK 1 0.7 1 0.8 1.5 ; END END y
END inv
MACRO io
  CLASS PAD INOUT ;
  SIZE 4 BY 3 ;
  PIN c PORT LAYER m2 ; RECT 1 2 1 3 ; END END c
END io
";

/// A core of 40 × 20 at (2, 2), with everything placed legally and on the tracks.
pub const TOP: &str = r"VERSION 5.8 ;
DESIGN top ;
UNITS DISTANCE MICRONS 1000 ;
DIEAREA ( 0 0 ) ( 44000 24000 ) ;
ROW all core 2000 2000 N DO 80 BY 10 STEP 500 2000 ;
TRACKS X 200 DO 110 STEP 400 LAYER m2 m3 ;
TRACKS Y 100 DO 48 STEP 500 LAYER m2 m3 ;
COMPONENTS 4 ;
- u/ram\[0\] ram + PLACED ( 4000 4000 ) N ;
- u/ram1 ram + SOURCE NETLIST + PLACED ( 20000 4200 ) FS + WEIGHT 2 ;
- g inv + PLACED ( 16000 12000 ) FS ;
- tap inv + FIXED ( 2000 20000 ) N ;
END COMPONENTS
PINS 2 ;
- in + NET in + LAYER m3 ( -50 -50 ) ( 50 50 ) + PLACED ( 0 5000 ) E ;
- vdd + NET vdd + SPECIAL + USE POWER + FIXED ( 0 9000 ) N ;
END PINS
SPECIALNETS 1 ;
- vdd ( * vdd ) + ROUTED m3 100 ( 0 9000 ) ( 44000 * ) + USE POWER ;
END SPECIALNETS
NETS 3 ;
- in ( PIN in ) ( u/ram\[0\] d\[0\] ) + USE SIGNAL ;
- mid ( u/ram\[0\] q ) ( g a ) + ROUTED m2 ( 8200 9900 ) ( * 13000 ) v23 ;
- out ( g y ) ( u/ram1 d[0] ) ;
END NETS
END DESIGN
";
/// 4.1 + 0.1, 8.05 + 3.1, and 3.3495 + 3.9.
pub const TOP_HPWL: f64 = 22.5995;
pub const CHIP: [(&str, &str); 3] = [
    ("top.def", TOP),
    ("tech.lef", TECHNOLOGY),
    ("cells.lef", MASTERS),
];

/// A core of 40 × 12 at (10, 0), with a macro, a fixed block, two cells and a pad.
pub const ROWS: [(&str, &str); 5] = [
    (
        "ic.nodes",
        "UCLA nodes 1.0\nNumNodes : 5\nNumTerminals : 2\nbig 10 8\nrock 6 8 terminal\na 2 4\nb 3 4\np 1 3 terminal\n",
    ),
    (
        "ic.nets",
        "UCLA nets 1.0\nNetDegree : 3 n\np B\nbig I : -4.1234 2\na O\nNetDegree : 2 m\nb O : 1 1\nrock I : 0 -4\n",
    ),
    (
        "ic.pl",
        "UCLA pl 1.0\n\nbig 12 4 : N\nrock 44 0 : N /FIXED\na 25 0 : N\nb 30 4 : FS\np 0 5 : FS /FIXED\n",
    ),
    (
        "ic.scl",
        "UCLA scl 1.0\nNumRows : 2\nCoreRow Horizontal\n Coordinate : 0\n Height : 4\n Sitewidth : 2\n \
         Sitespacing : 2\n Siteorient : N\n SubrowOrigin : 10 NumSites : 20\nEnd\nCoreRow Horizontal\n \
         Coordinate : 8\n Height : 4\n Sitespacing : 2\n SubrowOrigin : 10 NumSites : 20\nEnd\n",
    ),
    ("ic.wts", "UCLA wts 1.0\nbig 80\na 8\nb 12\n"),
];
/// 25.5 + 8, and 14.5 + 5.
pub const ROWS_HPWL: f64 = 53.0;

pub fn read_edited(files: &[(&str, &str)], edits: &[(&str, &str)]) -> Result<Design, InputError> {
    read_design(&files_with(files, edits), &ReadOptions::default())
}

#[track_caller]
pub fn chip(edits: &[(&str, &str)]) -> Design {
    read_edited(&CHIP, edits).unwrap()
}

/// The placement of `design` that [`TOP`] gives with these `edits`.
#[track_caller]
pub fn top_placed(design: &Design, edits: &[(&str, &str)]) -> Placement {
    placement_of(design, edited(TOP, edits)).unwrap()
}

/// An edit that gives [`TOP`] one more section.
pub fn with_section(section: &str) -> String {
    format!("{section}\nEND DESIGN")
}

#[track_caller]
pub fn assert_assumes(design: &Design, words: &str) {
    let assumptions = design.summary().assumptions;
    assert!(
        assumptions.iter().any(|it| it.contains(words)),
        "{assumptions:?}"
    );
}
