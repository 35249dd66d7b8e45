//! Runs HiGHS on a thread of its own. It pauses whenever HiGHS checks for an interrupt and its `PauseControl`
//! allows no more. Those checks are far apart at times, so the caller can walk away at the deadline.

use super::model::{Column, Model, Relation, Variable};
use super::pause::PauseControl;
use super::tolerance::{DUAL_FEASIBILITY, FEASIBILITY};
use good_lp::{Expression, ProblemVariables, SolverModel, variable};
use highs::{HighsModelStatus, HighsSolutionStatus};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};
use std::ffi::{c_char, c_int, c_void};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;

pub(super) enum Event {
    Solution(Vec<f64>),
    /// An upper limit on `sign` times the gain.
    Bound(f64),
    /// HiGHS holds the job finished.
    Optimal,
    /// The checks that were allowed are used up.
    Paused,
}

/// One maximisation of `sign` times the gain.
pub(super) struct Job {
    pub model: Model,
    /// Whether the loads settle the seats, which then need not be whole.
    pub has_loads: bool,
    pub sign: i64,
    pub start: Option<Vec<f64>>,
    /// A known upper limit on `sign` times the gain; a solution that reaches it ends the job.
    pub ceiling: i64,
    /// The job ends when its bound is within this of its best solution.
    pub gap: f64,
    pub seed: u64,
    pub time_limit: Option<Duration>,
}

/// A running job. The channel closes when it ends; dropping this asks it to end.
pub(super) struct Running {
    pub events: Receiver<Event>,
    pub pause: Arc<PauseControl>,
    thread: Option<JoinHandle<()>>,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.pause.stop();
        self.thread.take().into_iter().for_each(super::abandoned_threads::abandon);
    }
}

struct Listener {
    events: Sender<Event>,
    pause: Arc<PauseControl>,
    bound: f64,
}

pub(super) fn spawn(job: Job) -> std::io::Result<Running> {
    let ((sender, events), pause) = (channel(), Arc::<PauseControl>::default());
    let mut listener = Listener { events: sender, pause: Arc::clone(&pause), bound: f64::INFINITY };
    // After an error the channel just closes, and the caller keeps what it has.
    let thread = std::thread::Builder::new().stack_size(16 << 20).spawn(move || drop(run(job, &mut listener)))?;
    Ok(Running { events, pause, thread: Some(thread) })
}

impl Listener {
    fn send(&self, event: Event) {
        // The caller may have left already.
        self.events.send(event).ok();
    }
}

fn translate(&Job { ref model, has_loads, sign, .. }: &Job) -> Result<highs::Model, String> {
    let mut problem = ProblemVariables::new();
    let add = |column: &Column| {
        let real = variable().min(0).max(column.most as f64);
        problem.add(if has_loads && matches!(column.variable, Variable::Seat { .. }) { real } else { real.integer() })
    };
    let variables: Vec<_> = model.columns.iter().map(add).collect();
    let sum = |terms: &mut dyn Iterator<Item = (usize, i64)>| {
        let mut sum = Expression::default();
        terms.for_each(|(column, factor)| sum.add_mul(factor as f64, variables[column]));
        sum
    };
    let gains = &mut model.columns.iter().map(|column| sign * column.gain).enumerate();
    let mut problem = problem.maximise(sum(gains)).using(good_lp::highs);
    for row in &model.rows {
        let (left, side) = (sum(&mut row.terms.iter().copied()), row.side as f64);
        problem.add_constraint(match row.relation {
            Relation::AtMost => left.leq(side),
            Relation::AtLeast => left.geq(side),
            Relation::Equal => left.eq(side),
        });
    }
    // good_lp hides the dual bound and the callbacks, so the raw model is solved.
    problem.try_into_inner().map_err(|error| error.to_string())
}

fn run(job: Job, listener: &mut Listener) -> Result<(), String> {
    let mut model = translate(&job)?;
    drop(job.model);
    let refused = |error| format!("HiGHS refused an option: {error:?}");
    let seconds = job.time_limit.map_or(f64::INFINITY, |limit| limit.as_secs_f64());
    for (option, value) in [("threads", 1), ("random_seed", (job.seed % i32::MAX as u64) as i32)] {
        model.try_set_option(option, value).map_err(refused)?;
    }
    for (option, value) in [
        ("mip_rel_gap", 0.0),
        ("mip_abs_gap", job.gap),
        ("mip_feasibility_tolerance", FEASIBILITY),
        ("dual_feasibility_tolerance", DUAL_FEASIBILITY),
        ("objective_target", job.ceiling as f64 - 0.5),
        ("time_limit", seconds),
    ] {
        model.try_set_option(option, value).map_err(refused)?;
    }
    if let Some(start) = &job.start {
        model
            .try_set_solution(Some(start), None, None, None)
            .map_err(|status| format!("HiGHS refused the start: {status:?}"))?;
    }
    // SAFETY: `listener` outlives the solve, and nothing else touches it until the solve returns.
    unsafe {
        let highs = model.as_mut_ptr();
        highs_sys::Highs_setCallback(highs, Some(on_callback), std::ptr::from_mut(listener).cast());
        for kind in [
            highs_sys::kHighsCallbackMipImprovingSolution,
            highs_sys::kHighsCallbackMipInterrupt,
            highs_sys::kHighsCallbackSimplexInterrupt,
        ] {
            highs_sys::Highs_startCallback(highs, kind);
        }
    }
    let solved = model.try_solve().map_err(|status| format!("HiGHS failed: {status:?}"))?;
    if matches!(solved.status(), HighsModelStatus::Infeasible | HighsModelStatus::UnboundedOrInfeasible) {
        return Err("HiGHS called a model infeasible although a checked profile satisfies it".into());
    }
    if solved.primal_solution_status() == HighsSolutionStatus::Feasible {
        listener.send(Event::Solution(solved.get_solution().columns().to_vec()));
    }
    if matches!(solved.status(), HighsModelStatus::Optimal)
        && let Ok(bound) = solved.double_info_value(c"mip_dual_bound")
    {
        listener.send(Event::Bound(bound));
    }
    if matches!(solved.status(), HighsModelStatus::Optimal | HighsModelStatus::ObjectiveTarget) {
        listener.send(Event::Optimal);
    }
    Ok(())
}

unsafe extern "C" fn on_callback(
    kind: c_int,
    _message: *const c_char,
    output: *const HighsCallbackDataOut,
    input: *mut HighsCallbackDataIn,
    listener: *mut c_void,
) {
    // SAFETY: HiGHS passes valid or null structs, and the pointer that `run` registered.
    let (Some(output), input, listener) =
        (unsafe { (output.as_ref(), input.as_mut(), &mut *listener.cast::<Listener>()) })
    else {
        return;
    };
    if kind == highs_sys::kHighsCallbackMipImprovingSolution {
        if !output.mip_solution.is_null() {
            // SAFETY: for this kind of callback, the pointer holds `mip_solution_size` values.
            let values = unsafe { std::slice::from_raw_parts(output.mip_solution, output.mip_solution_size as usize) };
            listener.send(Event::Solution(values.to_vec()));
        }
        return;
    }
    if kind == highs_sys::kHighsCallbackMipInterrupt && output.mip_dual_bound < listener.bound {
        listener.bound = output.mip_dual_bound;
        listener.send(Event::Bound(listener.bound));
    }
    if kind == highs_sys::kHighsCallbackMipInterrupt {
        listener.pause.pass(|| listener.send(Event::Paused));
    }
    if let Some(input) = input {
        input.user_interrupt = c_int::from(listener.pause.is_stopped());
    }
}

/// The version of the HiGHS library that is linked in.
pub fn highs_version() -> String {
    // SAFETY: these functions take no arguments and return constants.
    let [major, minor, patch] =
        unsafe { [highs_sys::Highs_versionMajor(), highs_sys::Highs_versionMinor(), highs_sys::Highs_versionPatch()] };
    format!("{major}.{minor}.{patch}")
}
