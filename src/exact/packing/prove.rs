//! Branch and bound that finds a set above a cutoff, or proves that there is none.

use super::Dense;
use super::cover::is_covered;
use crate::control::Budget;
use crate::exact::bits::Bits;
use rayon::prelude::*;

pub(super) enum Halt<const W: usize> {
    Found(Bits<W>),
    OutOfBudget,
}

#[derive(Clone, Copy)]
struct Node<const W: usize> {
    set: Bits<W>,
    candidates: Bits<W>,
    /// The most weight that can be added without passing the cutoff.
    allowance: i64,
}

struct Search<'a, const W: usize> {
    dense: &'a Dense<W>,
    budget: &'a Budget,
    nodes_left: u64,
    /// Nodes with this many members are set aside as tasks.
    task_size: i32,
    tasks: Vec<Node<W>>,
}

/// With a limit on nodes the search keeps to one thread, so that it stops at the same node.
pub(super) fn search<const W: usize>(
    dense: &Dense<W>,
    cutoff: i64,
    nodes: Option<u64>,
    budget: &Budget,
) -> Result<(), Halt<W>> {
    let set = dense.required;
    let root = Node {
        set,
        candidates: dense.filter(set, dense.optional, dense.optional | set),
        allowance: cutoff - dense.weight(set),
    };
    let searcher =
        |task_size| Search { dense, budget, nodes_left: nodes.unwrap_or(u64::MAX), task_size, tasks: Vec::new() };
    let mut top = searcher(if nodes.is_some() { -1 } else { set.len() + 2 });
    dense.with_stack(|| expand(&mut top, root))?;
    let halt = top
        .tasks
        .into_par_iter()
        .with_max_len(1)
        .find_map_first(|task| dense.with_stack(|| expand(&mut searcher(-1), task)).err());
    halt.map_or(Ok(()), Err)
}

#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt", "x86_64+popcnt"))]
fn expand<const W: usize>(search: &mut Search<'_, W>, node: Node<W>) -> Result<(), Halt<W>> {
    let (dense, Node { set, mut candidates, allowance }) = (search.dense, node);
    if allowance < 0 {
        return Err(Halt::Found(set));
    }
    if search.nodes_left == 0 || (search.nodes_left % 1024 == 1023 && search.budget.expired()) {
        return Err(Halt::OutOfBudget);
    }
    search.nodes_left -= 1;
    if set.len() == search.task_size {
        search.tasks.push(node);
        return Ok(());
    }
    while !is_covered(dense, set, candidates, allowance) {
        let (mut index, mut most) = (0, -1);
        for candidate in candidates {
            let degree = (dense.vertices[candidate].neighbours & candidates).len();
            if degree >= most {
                (index, most) = (candidate, degree);
            }
        }
        let (larger, left) = dense.add(index, set, candidates);
        expand(search, Node { set: larger, candidates: left, allowance: allowance - dense.vertices[index].weight })?;
        candidates = candidates.without(index);
    }
    Ok(())
}
