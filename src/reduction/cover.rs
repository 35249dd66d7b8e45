//! The reference solver: exact cover by backtracking. It shares nothing with the game solvers.

use super::Instance;

/// A perfect matching as indices of triples, or `None` if there is none.
pub fn exact_cover(instance: &Instance) -> Option<Vec<usize>> {
    if instance.obstacle().is_some() {
        return None;
    }
    let (size, triples) = (instance.size(), instance.triples());
    let mut covered = vec![[false; 3]; size];
    let mut matching = Vec::new();
    // One frame per chosen triple: the triples that fit so far, and the options not yet tried.
    let everything: Vec<usize> = (0..triples.len()).collect();
    let mut frames = vec![(options(triples, &everything, &covered), everything)];
    while let Some((untried, fitting)) = frames.last_mut() {
        let Some(chosen) = untried.pop() else {
            frames.pop();
            let undone: usize = matching.pop()?;
            (0..3).for_each(|set| covered[triples[undone][set]][set] = false);
            continue;
        };
        matching.push(chosen);
        if matching.len() == size {
            matching.sort_unstable();
            return Some(matching);
        }
        (0..3).for_each(|set| covered[triples[chosen][set]][set] = true);
        let fitting: Vec<usize> = fitting
            .iter()
            .copied()
            .filter(|&other| (0..3).all(|set| triples[other][set] != triples[chosen][set]))
            .collect();
        frames.push((options(triples, &fitting, &covered), fitting));
    }
    None
}

/// The fitting triples through the uncovered element that has the fewest.
fn options(triples: &[[usize; 3]], fitting: &[usize], covered: &[[bool; 3]]) -> Vec<usize> {
    let mut counts = vec![[0; 3]; covered.len()];
    fitting.iter().for_each(|&triple| (0..3).for_each(|set| counts[triples[triple][set]][set] += 1));
    let uncovered = (0..covered.len())
        .flat_map(|element| (0..3).map(move |set| (element, set)))
        .filter(|&(element, set)| !covered[element][set]);
    let rarest = uncovered.min_by_key(|&(element, set)| counts[element][set]);
    fitting
        .iter()
        .copied()
        .filter(|&triple| rarest.is_some_and(|(element, set)| triples[triple][set] == element))
        .collect()
}
