//! TOML values that know their place, and their meaning in the constraints file: lengths,
//! rectangles, orientations, and tables with known keys.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::design::builder::limits;
use crate::error::{InputError, Result};
use crate::formats::numbers;
use crate::geometry::{Orientation, PointF, RectF, Side, Sides};
use crate::source::{REMOVE_ONE, Span, Text};

pub(super) const QUOTE_NAMES: &str = "Put a macro's name in quotes, as in [macros.\"u0/mem[3]\"].";

/// A key and its value.
#[derive(Clone, Copy)]
pub(super) struct Value<'t, 'a> {
    pub key: &'t str,
    pub key_place: Span<'a>,
    pub place: Span<'a>,
    value: &'t DeValue<'a>,
    /// Where in its file the parsed text starts.
    base: usize,
}

impl<'t, 'a> Value<'t, 'a> {
    /// The whole of a `document` that was parsed from `text`, starting at the offset `base`.
    pub fn root(document: &'t DeValue<'a>, text: &'a Text, base: usize) -> Self {
        Self {
            key: "the constraints file",
            key_place: text.place(base),
            place: text.place(base),
            value: document,
            base,
        }
    }

    fn locate<T>(self, item: &Spanned<T>) -> Span<'a> {
        let (text, span) = (self.place.text, item.span());
        text.span(self.base + span.start..self.base + span.end)
    }

    fn with_value(self, item: &'t Spanned<DeValue<'a>>) -> Self {
        Self {
            place: self.locate(item),
            value: item.get_ref(),
            ..self
        }
    }

    fn wrong_type(self, wanted: &str, example: &str) -> InputError {
        let (key, found) = (self.key.escape_debug(), self.value.type_str());
        let cause = format!("expected {wanted} for {key}, but found this {found}");
        self.error_with_example(cause, example)
    }

    fn error_with_example(self, cause: String, example: &str) -> InputError {
        (self.place).error(cause, format!("Write something like `{example}`."))
    }

    /// The items of a list. Any other value is a list of one.
    pub fn items(self) -> Vec<Self> {
        match self.value {
            DeValue::Array(items) => items.iter().map(|item| self.with_value(item)).collect(),
            _ => vec![self],
        }
    }

    pub fn as_bool(self) -> Option<bool> {
        self.value.as_bool()
    }

    pub fn as_str(self) -> Option<&'t str> {
        self.value.as_str()
    }

    /// Whether it holds nothing but tables and lists without values.
    pub fn is_empty(self) -> bool {
        match self.value {
            DeValue::Table(table) => table.values().all(|it| self.with_value(it).is_empty()),
            DeValue::Array(_) => self.items().into_iter().all(Self::is_empty),
            _ => false,
        }
    }

    /// The entries of a table, in the file's order.
    pub fn entries(self, example: &str) -> Result<Vec<Self>> {
        let table: &'t DeTable<'a> =
            (self.value.as_table()).ok_or_else(|| self.wrong_type("a table", example))?;
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        let entries = entries.into_iter().map(|(key, value)| Self {
            key: key.get_ref(),
            key_place: self.locate(key),
            ..self.with_value(value)
        });
        Ok(entries.collect())
    }

    /// The values of a table that has no other `keys` than these, in any case.
    pub fn fields<const N: usize>(
        self,
        keys: [&str; N],
        example: &str,
    ) -> Result<[Option<Self>; N]> {
        let mut fields = [None; N];
        for entry in self.entries(example)? {
            let place = entry.key_place;
            let is_key = |key: &&str| key.eq_ignore_ascii_case(entry.key);
            let Some(index) = keys.iter().position(is_key) else {
                let what = format!("a key of {}", self.key.escape_debug());
                return Err(place.unknown_keyword(&what, &keys));
            };
            if let Some(first) = fields[index].replace(entry) {
                return Err(place.repeats(first.key_place, keys[index], REMOVE_ONE));
            }
        }
        Ok(fields)
    }

    /// `field`, which this table must have under `key`.
    pub fn require(self, key: &str, field: Option<Self>, example: &str) -> Result<Self> {
        field.ok_or_else(|| self.error_with_example(format!("{} has no {key}", self.key), example))
    }

    pub fn coordinate(self) -> Result<f64> {
        let value = match self.value {
            DeValue::Integer(whole) if whole.radix() != 10 => {
                (i64::from_str_radix(whole.as_str(), whole.radix()).ok()).map(|it| it as f64)
            }
            DeValue::Integer(whole) => numbers::parse(whole.as_str()),
            DeValue::Float(real) => numbers::parse(real.as_str()),
            _ => None,
        };
        let refuse = || self.wrong_type("a finite number", &format!("{} = 12.5", self.key));
        limits::check_coordinate(value.ok_or_else(refuse)?, self.place)
    }

    /// A name or a pattern.
    pub fn name(self) -> Result<&'t str> {
        let example = || format!("{} = [\"cpu\", \"sram*\"]", self.key.to_ascii_lowercase());
        (self.as_str()).ok_or_else(|| self.wrong_type("a name or a pattern in quotes", &example()))
    }

    pub fn count(self) -> Result<usize> {
        let is_count = |it: f64| it >= 1.0 && it.fract() == 0.0;
        let count = self.bounded(is_count, "Write a whole number, from 1 up.");
        count
            .map(|it| it as usize)
            .map_err(|error| match self.as_str() {
                Some(_) => self.wrong_type("a whole number", &format!("{} = 4", self.key)),
                None => error,
            })
    }

    /// A length that may be 0.
    pub fn non_negative(self) -> Result<f64> {
        self.bounded(|length| length >= 0.0, "Write 0 or more.")
    }

    pub fn length(self) -> Result<f64> {
        self.bounded(|length| length > 0.0, "Write a number above 0.")
    }

    fn bounded(self, is_valid: fn(f64) -> bool, remedy: &str) -> Result<f64> {
        let Self { key, place, .. } = self;
        let value = Some(self.coordinate()?).filter(|&it| is_valid(it));
        value.ok_or_else(|| place.error(format!("{key} cannot be {place}"), remedy))
    }

    /// One length for both axes, or a table with `x` and `y`, which may leave one at the `default`.
    pub fn per_axis(self, read: fn(Self) -> Result<f64>, default: Option<f64>) -> Result<PointF> {
        if !self.value.is_table() {
            return read(self).map(|both| PointF::new(both, both));
        }
        let example = &format!("{} = {{ x = 7, y = 7 }}", self.key.to_ascii_lowercase());
        let [x, y] = self.fields(["x", "y"], example)?;
        let along = |key, field: Option<Self>| match default.filter(|_| field.is_none()) {
            Some(default) => Ok(default),
            None => read(self.require(key, field, example)?),
        };
        Ok(PointF::new(along("x", x)?, along("y", y)?))
    }

    /// One width for all sides, or a table with `x` and `y` or with single sides. What it leaves out is 0.
    pub fn sides(self) -> Result<Sides<f64>> {
        if !self.value.is_table() {
            return self.non_negative().map(Sides::uniform);
        }
        let keys = ["x", "y", "left", "bottom", "right", "top"];
        let [x, y, left, bottom, right, top] = self.fields(keys, "halo = { x = 6, y = 3 }")?;
        let width = |own: Option<Self>, both| own.or(both).map_or(Ok(0.0), Self::non_negative);
        Ok([
            width(left, x)?,
            width(bottom, y)?,
            width(right, x)?,
            width(top, y)?,
        ]
        .into())
    }

    /// A side of a box. The error lists the `choices`.
    pub fn side(self, choices: &str) -> Result<Side> {
        self.as_str().and_then(|it| it.parse().ok()).ok_or_else(|| {
            let cause = format!("{} is not a side", self.place);
            (self.place).error(cause, format!("Write {choices}, in quotes."))
        })
    }

    /// The point in the fields `x` and `y` of this table.
    pub fn point(self, x: Option<Self>, y: Option<Self>, example: &str) -> Result<PointF> {
        let get = |key, field| self.require(key, field, example)?.coordinate();
        Ok(PointF::new(get("x", x)?, get("y", y)?))
    }

    /// The size in the fields `width` and `height` of this table.
    pub fn size(self, width: Option<Self>, height: Option<Self>, example: &str) -> Result<PointF> {
        let get = |key, field| self.require(key, field, example)?.length();
        Ok(PointF::new(get("width", width)?, get("height", height)?))
    }

    pub fn rectangle(self) -> Result<RectF> {
        const EXAMPLE: &str = "{ x = 0, y = 0, width = 300, height = 200 }";
        let [x, y, width, height] = self.fields(["x", "y", "width", "height"], EXAMPLE)?;
        let low = self.point(x, y, EXAMPLE)?;
        Ok(RectF::new(low, self.size(width, height, EXAMPLE)?))
    }

    pub fn orientation(self) -> Result<Orientation> {
        let orientation = self.value.as_str().and_then(Orientation::named);
        orientation.ok_or_else(|| {
            let names = Orientation::list(&Orientation::ALL);
            let cause = format!("{} is not an orientation", self.place);
            (self.place).error(cause, format!("Write one of {names}, in quotes."))
        })
    }
}
