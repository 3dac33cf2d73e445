//! Labels that keep only what tells a macro from the others.

use hashbrown::HashMap;

use super::names::{Array, array_key};
use crate::source::unescaped;

/// For each of the `names`, ever shorter labels: the name without escapes, the levels that tell it
/// from all others, those that tell it from the others of its array, and its indices in that array.
pub(super) fn of(names: &[&str], divider: char) -> Vec<Vec<String>> {
    let names = Vec::from_iter(names.iter().map(|it| unescaped(it)));
    let paths = names.iter().map(|it| it.split([divider, '.']).collect());
    let paths: Vec<Vec<&str>> = paths.collect();
    let mut arrays = HashMap::<_, Vec<usize>>::new();
    for (index, name) in names.iter().enumerate() {
        arrays.entry(array_key(name)).or_default().push(index);
    }
    let mut labels = Vec::from_iter(names.iter().map(|it| vec![it.to_string()]));
    let forks = forks(&paths);
    for members in arrays.values() {
        let array = Array::new(members.iter().map(|&it| &*names[it]));
        let first = &paths[members[0]];
        let differs = |level| {
            members
                .iter()
                .any(|&it| paths[it].get(level) != first.get(level))
        };
        let differs = Vec::from_iter((0..first.len()).map(differs));
        for &index in members {
            let unique = levels(&paths[index], &forks[index]);
            let in_array = match members.len() {
                1 => Vec::from_iter(unique.last().or(paths[index].last()).copied()),
                _ => levels(&paths[index], &differs),
            };
            let indices = Vec::from_iter(array.indices(&names[index]));
            for label in [unique.join("/"), in_array.join("/"), indices.join(".")] {
                let is_shorter = labels[index].iter().all(|it| label.len() < it.len());
                labels[index].extend((is_shorter && !label.is_empty()).then_some(label));
            }
        }
    }
    labels
}

fn levels<'a>(path: &[&'a str], are_kept: &[bool]) -> Vec<&'a str> {
    let levels = path.iter().zip(are_kept);
    levels.filter(|it| *it.1).map(|it| *it.0).collect()
}

/// For each level of each path, whether a path with the same levels before it has another there.
fn forks(paths: &[Vec<&str>]) -> Vec<Vec<bool>> {
    let (mut nodes, mut child_counts) = (HashMap::new(), vec![0_usize]);
    let mut parents_of = |path: &Vec<&'_ str>| {
        let mut node = 0;
        let parents = path.iter().map(|&level| {
            let child = *nodes.entry((node, level.to_owned())).or_insert_with(|| {
                child_counts[node] += 1;
                child_counts.push(0);
                child_counts.len() - 1
            });
            std::mem::replace(&mut node, child)
        });
        Vec::from_iter(parents)
    };
    let parents = Vec::from_iter(paths.iter().map(&mut parents_of));
    let forks = |parents: &Vec<usize>| parents.iter().map(|&it| child_counts[it] > 1).collect();
    parents.iter().map(forks).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_lose_what_other_macros_have_too() {
        let names = [
            r"soc/l2/way\[0\].data/mem\[3\].ram",
            r"soc/l2/way\[0\].data/mem\[12\].ram",
            r"soc/l2/way\[1\].data/mem\[3\].ram",
            r"soc/l2/way\[1\].tags/ram",
            "soc/boot/rom",
        ];
        let labels = of(&names, '/');
        let first = [
            "soc/l2/way[0].data/mem[3].ram",
            "l2/way[0]/mem[3]",
            "way[0]/mem[3]",
            "0.3",
        ];
        assert_eq!(labels[0], first);
        assert_eq!(labels[1][3], "0.12");
        assert_eq!(labels[2][1..], ["l2/way[1]/data", "way[1]/mem[3]", "1.3"]);
        assert_eq!(labels[3][1..], ["l2/way[1]/tags", "tags"]);
        assert_eq!(labels[4], ["soc/boot/rom", "boot"]);
    }

    #[test]
    fn flat_and_odd_names_keep_a_label() {
        let labels = of(&["cpu", "sram0", "sram1", "/", "µ7"], '/');
        let expected: [&[&str]; 5] = [&["cpu"], &["sram0", "0"], &["sram1", "1"], &["/"], &["µ7"]];
        assert_eq!(labels, expected);
        assert_eq!(of(&["a.b.mem"], '.'), [["a.b.mem", "mem"]]);
    }
}
