//! Names that differ only in their numbers, as the instances of an array do.

/// The runs of digits in `name`, and the runs of other characters.
fn runs(mut name: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let is_digit = name.as_bytes().first()?.is_ascii_digit();
        let end = name.find(|it: char| it.is_ascii_digit() != is_digit);
        let run;
        (run, name) = name.split_at(end.unwrap_or(name.len()));
        Some(run)
    })
}

fn is_number(run: &str) -> bool {
    run.starts_with(|it: char| it.is_ascii_digit())
}

/// What is the same for all names of an array.
pub(super) fn array_key(name: &str) -> String {
    runs(name)
        .map(|it| if is_number(it) { "0" } else { it })
        .collect()
}

/// The names of one array.
pub(super) struct Array<'a> {
    /// The runs of the first name, but for those in which another one differs.
    common: Vec<Option<&'a str>>,
}

impl<'a> Array<'a> {
    /// The `names` all have the same [`array_key`].
    pub fn new(mut names: impl Iterator<Item = &'a str>) -> Self {
        let mut common = Vec::from_iter(runs(names.next().unwrap_or_default()).map(Some));
        for name in names {
            for (common, run) in common.iter_mut().zip(runs(name)) {
                *common = common.filter(|&it| it == run);
            }
        }
        Self { common }
    }

    /// A pattern such as `l2_bank[*]`.
    pub fn pattern(&self) -> String {
        self.common.iter().map(|it| it.unwrap_or("*")).collect()
    }

    /// The numbers that tell `name` from the others.
    pub fn indices<'n>(&self, name: &'n str) -> impl Iterator<Item = &'n str> {
        let runs = runs(name).zip(&self.common);
        runs.filter(|it| it.1.is_none()).map(|it| it.0)
    }
}
