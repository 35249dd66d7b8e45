//! What all commands share: common flags, the clock, signals, input and output.

use super::embedder::Embedder;
use super::file_names::ending_in;
use super::platform::is_standard_output;
use super::progress::Bars;
use super::signals::SignalHandler;
use super::table::printable;
use qosgame::formats::{Text, parse_game, write_atomically, write_game};
use qosgame::game::{Game, Strategy};
use qosgame::reduction::{Reduction, Theorem2};
use qosgame::report::Figure;
use qosgame::{Control, Error, Result};
use serde::Serialize;
use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

#[derive(clap::Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Print one JSON document in place of the report
    #[arg(long, global = true)]
    pub json: bool,
    /// Seed of all random choices
    #[arg(long, global = true, default_value_t = 0, value_name = "N")]
    pub seed: u64,
    /// Threads to use [default: one per core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Limit on the whole command; `inf` for none
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<f64>,
    /// Limit on work, which gives the same result on every run and replaces the default time limit
    #[arg(long, global = true, value_name = "N")]
    pub iterations: Option<u64>,
    /// Encoding of input files, such as windows-1251 [default: detected]
    #[arg(long, global = true, value_name = "NAME")]
    encoding: Option<String>,
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0).ok_or("must be a number of seconds, at least 0")
}

/// The input and output of a command that reports on a game.
#[derive(clap::Args)]
pub struct GameReport {
    /// The game file, or - for standard input
    pub game: PathBuf,
    /// Also write the JSON result to this file
    #[arg(short, long, value_name = "PATH", value_parser = ending_in(&["json", "jsonl"]))]
    pub output: Option<PathBuf>,
}

/// A result with the names of the game's users and channels beside it.
#[derive(Serialize)]
pub struct Named<'a, T> {
    #[serde(flatten)]
    result: T,
    #[serde(skip_serializing_if = "Option::is_none")]
    names: Option<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    channel_names: Option<&'a [String]>,
}

pub fn named<T>(game: &Game, result: T) -> Named<'_, T> {
    Named { result, names: game.names(), channel_names: game.channel_names() }
}

/// The state of one command, through which all its input and output goes.
pub struct Session {
    pub common: Common,
    started: Instant,
    pub signals: SignalHandler,
    bars: Bars,
    /// The files read or written so far, which a slip in a flag must not overwrite.
    in_use: RefCell<Vec<PathBuf>>,
    /// The Python package, when it runs the command in its own process.
    pub embedder: Option<Arc<dyn Embedder>>,
}

impl Session {
    pub fn new(common: Common) -> Self {
        Self {
            common,
            started: Instant::now(),
            signals: SignalHandler::default(),
            bars: Bars::default(),
            in_use: RefCell::default(),
            embedder: None,
        }
    }

    /// Installs the signal handler and starts the threads.
    pub fn prepare(&self) -> Result<()> {
        self.signals.start()?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.common.threads.map_or(0, usize::from));
        pool.build_global().map_err(|error| Error::invalid("threads", error))
    }

    /// The seed and the limits that are left. `default_seconds` is the time limit if the user gave no limit at all.
    pub fn control(&self, default_seconds: Option<f64>) -> Control {
        self.signals.defer_exit();
        let seconds = self.common.time_limit.or(default_seconds.filter(|_| self.common.iterations.is_none()));
        let limit = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let mut control = Control::default().with_seed(self.common.seed);
        control.time_limit = limit.map(|limit| limit.saturating_sub(self.started.elapsed()));
        control.iterations = self.common.iterations;
        control.interrupt = self.signals.interrupt.clone();
        match &self.embedder {
            Some(embedder) => embedder.connect(control),
            None => self.bars.observe(control, limit),
        }
    }

    /// Whether the user asked the command to stop.
    pub fn is_interrupted(&self) -> bool {
        match &self.embedder {
            Some(embedder) => embedder.connect(Control::default()).interrupt.is_raised(),
            None => self.signals.interrupt.is_raised(),
        }
    }

    /// Hands `figure` to an embedder, as the outputs `<figure>/NAME.svg` and `<figure>/NAME.json`.
    pub fn offer_figure(&self, name: &str, figure: &Figure) -> Result<()> {
        let Some(embedder) = &self.embedder else { return Ok(()) };
        for (ending, content) in [("svg", figure.to_svg()?), ("json", serde_json::json!(figure).to_string())] {
            embedder.keep_output(Path::new(&format!("<figure>/{name}.{ending}")), content.into_bytes());
        }
        Ok(())
    }

    pub fn reduction(&self) -> &dyn Reduction {
        const USUAL: &Theorem2 = &Theorem2::new();
        self.embedder.as_ref().and_then(|embedder| embedder.reduction()).unwrap_or(USUAL)
    }

    /// The embedder, if it keeps output to `path` in memory.
    fn embedder_holding(&self, path: Option<&Path>) -> Option<&dyn Embedder> {
        self.embedder.as_deref().filter(|embedder| path.is_some_and(|path| embedder.holds(path)))
    }

    /// Writes a line to standard error.
    pub fn tell(&self, kind: &str, message: impl Display) {
        if let Some(embedder) = &self.embedder {
            return embedder.tell(kind, message.to_string());
        }
        self.bars.clear();
        writeln!(io::stderr(), "{kind}: {}", printable(&message.to_string())).ok();
    }

    /// A function that writes a line of the solver's log, from any thread.
    pub fn logger(&self) -> impl Fn(&str) + Send + Sync + use<> {
        let (embedder, bar) = (self.embedder.clone(), self.bars.current());
        move |line| {
            let write = || _ = writeln!(io::stderr(), "{line}");
            match (&embedder, &bar) {
                (Some(embedder), _) => embedder.log(line),
                (None, Some(bar)) => bar.suspend(write),
                (None, None) => write(),
            }
        }
    }

    /// Keeps later output from replacing `path`.
    pub fn protect(&self, path: &Path) {
        self.in_use.borrow_mut().extend(regular_file(path));
    }

    pub fn refuse_if_in_use(&self, path: &Path) -> Result<()> {
        if regular_file(path).is_some_and(|path| self.in_use.borrow().contains(&path)) {
            return Err(Error::invalid(
                path.display(),
                "this command already reads or writes this file; choose another for the output",
            ));
        }
        Ok(())
    }

    pub fn read(&self, path: &Path) -> Result<Text> {
        self.protect(path);
        self.read_replaceable(path)
    }

    /// Reads a file that the output may replace, as a better answer does its start.
    fn read_replaceable(&self, path: &Path) -> Result<Text> {
        let held = self.embedder.as_ref().and_then(|embedder| embedder.text(path));
        let text = held.unwrap_or_else(|| Text::read(path, self.common.encoding.as_deref()))?;
        text.warning.iter().for_each(|warning| self.tell("warning", format_args!("{}: {warning}", text.name)));
        Ok(text)
    }

    pub fn read_game(&self, path: &Path) -> Result<Arc<Game>> {
        let held = self.embedder.as_ref().and_then(|embedder| embedder.game(path));
        held.map_or_else(|| self.read(path)?.parse(parse_game).map(Arc::new), Ok)
    }

    pub fn read_profile(&self, path: Option<&Path>, game: &Game) -> Result<Option<Vec<Strategy>>> {
        path.map(|path| Ok(self.profiles_in(&self.read_replaceable(path)?, game)?.profile)).transpose()
    }

    /// Writes to a file, or for `None` and `-` to standard output.
    pub fn write(&self, path: Option<&Path>, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        if let Some((embedder, path)) = self.embedder_holding(path).zip(path) {
            let mut content = Vec::new();
            write(&mut content).map_err(|error| Error::io(path, error))?;
            embedder.keep_output(path, content);
            return Ok(());
        }
        if let Some(path) = path.filter(|path| *path != Path::new("-")) {
            self.signals.defer_exit();
            self.refuse_if_in_use(path)?;
            return write_atomically(path, write)
                .map(|()| file(Some(path)).into_iter().for_each(|path| self.protect(path)));
        }
        self.bars.clear();
        let mut out = BufWriter::new(io::stdout().lock());
        write(&mut out).and_then(|()| out.flush()).map_err(|error| Error::io(Path::new("standard output"), error))
    }

    /// Prints the result as JSON or for a person, and saves the JSON to `output`.
    pub fn report(
        &self,
        output: Option<&Path>,
        result: impl Serialize,
        for_person: impl FnOnce() -> String,
    ) -> Result<()> {
        let json = |out: &mut dyn Write| {
            serde_json::to_writer(&mut *out, &result).map_err(io::Error::from).and_then(|()| writeln!(out))
        };
        // A file that cannot be written must not cost the result of a long run.
        let saved = file(output).map_or(Ok(()), |path| self.write(Some(path), json));
        if let Some(embedder) = &self.embedder {
            let json = serde_json::to_string(&result).map_err(|error| Error::invalid("result", error))?;
            embedder.keep_report(json, printable(for_person().trim_end()));
            return saved;
        }
        if self.is_interrupted() {
            self.tell("note", "interrupted; this is the result so far");
        }
        let to_standard_output = output.filter(|_| file(output).is_none());
        let printed = match self.common.json || to_standard_output.is_some() {
            true => self.write(to_standard_output, json),
            false => self.write(None, |out| writeln!(out, "{}", printable(for_person().trim_end()))),
        };
        saved.and(printed)
    }

    /// Writes what a command makes. If that goes to a file, `summary` is reported.
    pub fn deliver(
        &self,
        output: Option<&Path>,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
        mut summary: serde_json::Value,
        what: &str,
    ) -> Result<()> {
        self.write(output, write)?;
        let Some(path) = file(output) else { return Ok(()) };
        summary["output"] = path.display().to_string().into();
        self.report(None, summary, || format!("Wrote {}: {what}", path.display()))
    }

    /// [`Self::deliver`] for a game, which an embedder gets as it is.
    pub fn deliver_game(
        &self,
        output: Option<&Path>,
        game: Game,
        summary: serde_json::Value,
        what: &str,
    ) -> Result<()> {
        let is_held = self.embedder_holding(output).is_some();
        self.deliver(output, |out| if is_held { Ok(()) } else { write_game(&game, out) }, summary, what)?;
        if let Some(embedder) = &self.embedder {
            embedder.keep_game(game);
        }
        Ok(())
    }

    /// Refuses `--json` when standard output is taken by something else.
    pub fn require_file_for_json(&self, path: Option<&Path>, flag: &str) -> Result<()> {
        match self.common.json && file(path).is_none() {
            true => Err(Error::invalid(
                "json",
                format_args!("standard output would not be one JSON document; give a file with {flag}"),
            )),
            false => Ok(()),
        }
    }
}

/// `path`, unless it means standard output.
pub fn file(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| *path != Path::new("-") && !is_standard_output(path))
}

fn regular_file(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok().filter(|path| path.is_file())
}
