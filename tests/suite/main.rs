//! The integration tests, in one binary so that HiGHS is linked once.

mod bad_input;
mod bounds;
mod certificates;
mod checker;
mod command_line;
mod common;
mod complete_graphs;
mod dynamics;
mod export;
mod foreign_files;
mod graph_import;
mod layers;
mod model;
mod output;
mod parsers;
mod planning;
mod portfolio;
mod reduction;
mod repeatability;
mod replanning;
mod report;
mod solvers;
mod stored_files;
mod sweep;
mod table_import;
mod theorems;
