//! Figures and the reproduction.

use crate::common::{Sandbox, assert_mentions, instance};
use qosgame::game::{Game, Graph, Layout};
use qosgame::report::plot;

#[track_caller]
pub fn assert_sound_svg(svg: &str) {
    let mut reader = quick_xml::Reader::from_str(svg);
    while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
    assert!(svg.starts_with("<svg") && !svg.contains("NaN") && !svg.contains("inf"));
}

#[test]
fn any_game_can_be_drawn() {
    let graphs = [
        Graph::complete(1),
        Graph::complete(500),
        Graph::from_edges(30, (1..20).map(|user| [user - 1, user])).unwrap(),
        Graph::from_layout(Layout::plane(vec![[1e12, 5.0]; 3], 0.0).unwrap()).unwrap(),
        Graph::from_layout(Layout::globe(vec![[0.0, 179.9], [0.1, -179.9]], 9.0).unwrap()).unwrap(),
    ];
    for graph in graphs {
        let users = graph.users();
        let game = Game::from_rows(&vec![[1; 9]; users], graph).unwrap();
        for profile in [None, Some((0..users as u32).map(|user| user % 10).collect::<Vec<_>>())] {
            let svg = plot(&game, profile.as_deref()).unwrap();
            assert_sound_svg(&svg);
            assert_eq!(svg.matches("<title>").count(), users);
        }
    }
}

/// The centres of the rings of changes in one panel.
fn rings(panel: &str) -> Vec<[f64; 2]> {
    let circles = panel.split("<circle ").filter_map(|rest| rest.split_once('>'));
    let rings = circles.filter(|(tag, _)| tag.ends_with(r#"fill="white" stroke="black""#));
    rings.map(|(tag, _)| [1, 3].map(|part| tag.split('"').nth(part).unwrap().parse().unwrap())).collect()
}

#[test]
fn a_map_zooms_where_most_changes_are_and_keeps_their_rings_apart() {
    // 40 users stay at one spot, 30 move in a village 20 km away, and one moves far from both.
    let village = (0..30).map(|place| [20e3 + 9.0 * f64::from(place % 6), 9.0 * f64::from(place / 6)]);
    let points: Vec<_> = [[0.0, 0.0]; 40].into_iter().chain(village).chain([[9e3, 9e3]]).collect();
    let names = (1..=71).map(|number| format!("Site {number}")).collect();
    let game = Game::from_rows(&[[1; 2]; 71], Graph::from_layout(Layout::plane(points, 50.0).unwrap()).unwrap());
    let game = game.unwrap().with_names(names).unwrap().with_current(vec![1; 71]).unwrap();
    let svg = plot(&game, Some(&[vec![1; 40], vec![2; 31]].concat())).unwrap();
    assert_sound_svg(&svg);
    let (whole, close_up) = svg.split_once("with 30 of the 31 changes").unwrap();
    assert_mentions(whole, &["70 suffering", ">30</text>", ">Site 71</text>", ">2 km</text>"]);
    assert_mentions(close_up, &[">100 m</text>", ">Site "]);
    assert_eq!((rings(whole).len(), rings(close_up).len()), (2, 30));
    let centres = rings(close_up);
    for (place, [x, y]) in centres.iter().enumerate() {
        assert!(centres[..place].iter().all(|other| (other[0] - x).hypot(other[1] - y) > 17.0));
    }
}

#[test]
fn names_stay_text() {
    let game = instance("six-users-poor-equilibrium.json").with_names(vec!["<script>&\u{1}".into(); 6]).unwrap();
    let svg = plot(&game, Some(&[1, 1, 1, 2, 0, 0])).unwrap();
    assert_sound_svg(&svg);
    assert!(!svg.contains("<script") && !svg.contains('\u{1}'));
    assert_mentions(svg, &["&lt;script&gt;&amp;", "Channel 1 (3)", "Suffering (2)", "Dormant (2)"]);
}

#[test]
fn reproduce_resumes_and_writes_a_self_contained_report() {
    let sandbox = Sandbox::new();
    assert!(sandbox.json("reproduce --quick --layouts 2 -o out --time-limit 0")["report"].is_null());
    let result = sandbox.json("reproduce --quick --layouts 2 -o out");
    assert_eq!((result["claims"].as_array().unwrap().len(), &result["optima"]), (16, &28.into()));
    let [tuned, poorest] = [12, 14].map(|row| &result["claims"][row]);
    assert!(tuned["verdict"] != "contradicted" && tuned["measured"].as_f64() < poorest["measured"].as_f64());
    assert!(result["claims"][0]["share_holding"].as_f64() >= result["claims"][0]["share_holding_throughout"].as_f64());
    assert_eq!(sandbox.read("out/gains.csv").lines().count(), 1 + 8 * 7);
    assert_eq!(sandbox.read("out/sizes.svg").matches("<polygon opacity=\"0.18\"").count(), 3);
    let page = sandbox.read("out/report.html");
    assert_mentions(&page, &["at most 7%", "up to 32%", "after Li (2010)", "parameters are unknown", "tightest"]);
    let headline = page.find("The paper reports that").unwrap();
    assert!(headline < page.find("<svg").unwrap() && page.find("<svg") < page.find("<table"));
    assert!(page.rfind("<svg") < page.find("Step 0.001"));
    let exact = format!("{:.1}%", result["claims"][3]["measured"].as_f64().unwrap());
    assert_mentions(&result["headline"], &[&exact, "true losses are larger"]);
    assert_mentions(sandbox.read("out/gains.csv"), &[&format!("\n0.01,0.001,{},", tuned["measured"])]);
    assert_eq!(sandbox.read("out/recovery.csv").lines().count(), 1 + 7);
    assert!(!page.contains("src=") && !page.contains("href=") && !sandbox.path("out/unfinished").exists());
    for figure in [
        "network",
        "throughput",
        "satisfied",
        "losses",
        "wakes",
        "choices",
        "yardsticks",
        "sizes",
        "convergence",
        "convergence-bound",
    ] {
        let svg = sandbox.read(&format!("out/{figure}.svg"));
        assert_sound_svg(&svg);
        assert!(page.contains(&svg));
    }
    assert_eq!(sandbox.read("out/shares.csv").lines().count(), 1 + 11 * 2 * 15);
    assert_mentions(&page, &["Ours, not the paper's", "users who cooperate", "Blume"]);
    let wakes = sandbox.read("out/wakes.csv");
    let loss =
        |method: &str| wakes.lines().find_map(|line| line.strip_prefix(method)?.split(',').next()?.parse::<f64>().ok());
    assert!(loss("log-linear-1000,").unwrap() < loss("tightest,").unwrap() && loss("tightest,") < loss("random,"));
}
