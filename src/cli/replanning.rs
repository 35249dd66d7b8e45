//! `replan`.

use super::allocation::{Allocation, Current};
use super::session::{GameReport, Session, named};
use super::solver_flags::{SolverFlags, log_efforts};
use super::solving::default_seconds;
use super::table::{counted, describe, row, strategy_label, table};
use qosgame::Result;
use qosgame::game::{DORMANT, Game};
use qosgame::replan::{Plan, Request, replan};
use qosgame::solve::Method;

/// The changes that the report lists.
const LISTED_CHANGES: usize = 1000;

/// From today's channels to the highest welfare, by the fewest changes
#[derive(clap::Args)]
#[command(after_help = "A change is a user whose strategy differs from today's. Nobody suffers in the plan, unless
--allow-suffering, --keep-on or --max-changes is given.
The default time limit is 60 s, and 10 s for local-search.

Examples:
  qosgame replan game.json --allocation plan.csv
  qosgame replan game.json --keep-on --max-changes 10
  qosgame replan game.json --current equilibrium.json --change-cost 0.25")]
pub struct ReplanCommand {
    #[command(flatten)]
    files: GameReport,
    #[command(flatten)]
    current: Current,
    /// Seek the highest welfare less X for each change
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    change_cost: Option<f64>,
    /// Choose among all profiles; a suffering user counts its own utility
    #[arg(long)]
    allow_suffering: bool,
    /// Switch off nobody who is active today; implies --allow-suffering
    #[arg(long)]
    keep_on: bool,
    /// Make at most K changes; implies --allow-suffering
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    max_changes: Option<usize>,
    /// How to solve
    #[arg(long, default_value_t, value_parser = replanning_method())]
    method: Method,
    #[command(flatten)]
    allocation: Allocation,
    #[command(flatten)]
    solver_flags: SolverFlags,
}

fn replanning_method() -> impl clap::builder::TypedValueParser<Value = Method> {
    use clap::builder::{PossibleValuesParser, TypedValueParser};
    PossibleValuesParser::new(qosgame::replan::METHODS.iter().map(|method| method.name()))
        .try_map(|name| name.parse::<Method>())
}

impl ReplanCommand {
    pub fn run(self, session: &Session) -> Result<()> {
        let game = self.current.apply(session, session.read_game(&self.files.game)?, None)?;
        self.allocation.validate(session)?;
        self.files.output.iter().try_for_each(|path| session.refuse_if_in_use(path))?;
        let mut request = Request::default();
        (request.change_cost, request.method) = (self.change_cost, self.method);
        (request.allow_suffering, request.keep_on) = (self.allow_suffering, self.keep_on);
        request.max_changes = self.max_changes;
        let plan = replan(&game, &request, &self.solver_flags.control(session, default_seconds(self.method)))?;
        log_efforts(session, plan.techniques.as_deref());
        let saved = self.allocation.write(session, &game, &plan.profile);
        let for_person =
            || format!("{}\n\n{}{}{}", describe(&game), list_changes(&game, &plan), summarise(&plan), caution(&plan));
        saved.and(session.report(self.files.output.as_deref(), named(&game, &plan), for_person))
    }
}

fn list_changes(game: &Game, plan: &Plan) -> String {
    let source_row = |user: usize| game.source_rows().map_or(String::new(), |rows| rows[user].to_string());
    let change = |&number: &usize| {
        let [from, to] = [&plan.current, &plan.profile].map(|profile| strategy_label(game, profile[number - 1]));
        row![game.label(number - 1), from, to, source_row(number - 1)]
    };
    let header = row!["user", "from", "to", game.source_rows().map_or("", |_| "row")];
    let rows: Vec<_> = [header].into_iter().chain(plan.changed.iter().take(LISTED_CHANGES).map(change)).collect();
    match plan.changes {
        0 => String::new(),
        1..=LISTED_CHANGES => table("lrrr", &rows) + "\n",
        changes => format!("{}... and {} more (see --allocation)\n\n", table("lrrr", &rows), changes - LISTED_CHANGES),
    }
}

fn summarise(plan: &Plan) -> String {
    let Plan { before, after, .. } = plan;
    let limit = |is_met: bool, text: String| if is_met { String::new() } else { text };
    let rounded = |score: f64| (score * 1e6).round() / 1e6;
    let mut rows = vec![
        row!["", "before", "after"],
        row!["Satisfied", before.satisfied, after.satisfied],
        row!["Suffering", before.suffering, after.suffering],
        row!["Dormant", before.dormant, after.dormant],
        row![
            "Welfare",
            before.welfare,
            after.welfare,
            limit(plan.value == plan.bound, format!("the best plan has at most {}", plan.bound))
        ],
        row![
            "Changes",
            "",
            plan.changes,
            limit(plan.changes == plan.changes_bound, format!("the best plan has at least {}", plan.changes_bound))
        ],
    ];
    if let Some((score, bound)) = plan.score.zip(plan.score_bound) {
        rows.push(row![
            "Score",
            "",
            rounded(score),
            limit(plan.is_optimal(), format!("no plan has more than {}", rounded(bound)))
        ]);
    }
    let status = if plan.is_optimal() { "optimal (proved)" } else { "feasible (not proved)" };
    let mut ending = vec![row!["Status", status], row!["Time", format!("{:.2} s", plan.seconds)]];
    ending.extend(plan.techniques.is_some().then(|| row!["Method", plan.method]));
    format!("{}\n{}", table("lrrl", &rows), table("ll", &ending))
}

/// What the counts do not show of the users whom the plan leaves unserved.
fn caution(plan: &Plan) -> String {
    let mut text = String::new();
    if plan.worst_excess > 0 {
        let (after, before) = (counted(plan.worst_excess, "transmitter"), plan.worst_excess_before);
        text += &format!("\nThe worst excess over a threshold is {after}, and {before} today.\n");
    }
    if let Some(satisfied) = plan.satisfied_if_kept_on {
        let switched_off = plan.changed.iter().filter(|&&number| plan.profile[number - 1] == DORMANT).count();
        text += &format!(
            "\nThe plan switches {} off. If {} stayed on, it would satisfy {satisfied}, not {}.\n\
             --keep-on finds the best plan that switches nobody off.\n",
            counted(switched_off, "user"),
            if switched_off == 1 { "that user" } else { "they" },
            plan.after.satisfied
        );
    }
    text
}
