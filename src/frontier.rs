//! Depth-first search in parallel, with a result that does not depend on the threads.
//!
//! The open nodes form a stack. A batch of them is taken from the top, the subtree of each is searched for a fixed
//! amount of work, and what is left of the subtrees goes back in the batch's order.

use rayon::prelude::*;

/// The nodes that are still to search, the next one last.
pub(crate) struct Frontier<Node>(Vec<Node>);

/// What the search below one node leaves behind.
pub(crate) struct Subtree<Node, Solution> {
    /// The nodes that it did not reach, the next one last.
    pub open: Vec<Node>,
    pub found: Option<Solution>,
    /// The caller chooses the unit.
    pub work: u64,
}

/// The solutions of one batch in the order of its subtrees, and the sum of their work.
pub(crate) struct Batch<Solution> {
    pub found: Vec<Solution>,
    pub work: u64,
}

impl<Node: Send> Frontier<Node> {
    pub fn new(roots: Vec<Node>) -> Self {
        Self(roots)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Searches below the next `size` nodes, or below all if there are fewer.
    pub fn search_batch<Solution: Send>(
        &mut self,
        size: usize,
        descend: impl Fn(Node) -> Subtree<Node, Solution> + Sync,
    ) -> Batch<Solution> {
        self.search_batch_with(&mut vec![(); size], |node, _| descend(node))
    }

    /// Like [`Self::search_batch`], with one node for each of the `workspaces`, which its search may change.
    pub fn search_batch_with<Workspace: Send, Solution: Send>(
        &mut self,
        workspaces: &mut [Workspace],
        descend: impl Fn(Node, &mut Workspace) -> Subtree<Node, Solution> + Sync,
    ) -> Batch<Solution> {
        let nodes = self.0.split_off(self.0.len().saturating_sub(workspaces.len()));
        let searches = nodes.into_par_iter().zip(workspaces).with_max_len(1);
        let subtrees: Vec<_> = searches.map(|(node, workspace)| descend(node, workspace)).collect();
        let mut batch = Batch { found: Vec::new(), work: 0 };
        for subtree in subtrees {
            self.0.extend(subtree.open);
            batch.found.extend(subtree.found);
            batch.work += subtree.work;
        }
        batch
    }
}
