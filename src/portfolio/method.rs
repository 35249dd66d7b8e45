//! The methods that a caller can name.

use crate::game::Objective;

crate::named::named_enum! {
    /// How to solve.
    #[derive(Default)]
    Method, "method" {
        /// Whatever suits each connected component; any objective
        #[default]
        Auto = "auto",
        /// The compact integer program, by HiGHS; any objective
        Milp = "milp",
        /// Branch and price; the optimum and the best equilibrium
        BranchPrice = "branch-price",
        /// Branch and bound over equilibria; the worst equilibrium
        BranchBound = "branch-bound",
        /// Theorems 4 to 6, on complete graphs with like users or like channels
        ClosedForm = "closed-form",
        /// The local searches; any objective, no proof
        LocalSearch = "local-search",
        /// Cross-entropy over classes of users, then local search; the optimum, no proof
        CrossEntropy = "cross-entropy",
        /// The textbook cross-entropy method; the optimum, no proof
        CrossEntropyPlain = "cross-entropy-plain",
        /// Core-guided clause learning, for sparse games; any objective
        ClauseLearning = "clause-learning",
    }
}

impl Method {
    /// Whether this method can look for `objective`.
    pub fn serves(self, objective: Objective) -> bool {
        match self {
            Self::Auto | Self::Milp | Self::ClosedForm | Self::LocalSearch | Self::ClauseLearning => true,
            Self::BranchBound => objective == Objective::WorstNash,
            Self::BranchPrice => objective != Objective::WorstNash,
            Self::CrossEntropy | Self::CrossEntropyPlain => objective == Objective::Optimum,
        }
    }

    /// Whether this method proves its answer, given enough time.
    pub fn is_exact(self) -> bool {
        !matches!(self, Self::LocalSearch | Self::CrossEntropy | Self::CrossEntropyPlain)
    }

    pub(crate) fn is_cross_entropy(self) -> bool {
        matches!(self, Self::CrossEntropy | Self::CrossEntropyPlain)
    }
}
