//! `fuelcase demo`, in a process of its own.

use std::{
    collections::{BTreeSet, HashMap, HashSet, VecDeque},
    io::{BufRead, BufReader},
    process::{Child, ChildStdout, Command, Stdio},
};

use itertools::Itertools;
use tempfile::TempDir;

use crate::support::Browser;

/// A crawl takes this many links of each shape, and gives up at this many in all.
const EACH_SHAPE: usize = 2;
const MOST_LINKS: usize = 600;

struct Demo {
    child: Child,
    output: BufReader<ChildStdout>,
    url: String,
    _folder: TempDir,
}

impl Demo {
    fn start(options: &[&str]) -> Self {
        let folder = TempDir::new().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_fuelcase"));
        command.arg("demo").args(options).current_dir(folder.path()).env("TMPDIR", folder.path());
        command.env("FUELCASE_LISTEN", "127.0.0.1:0").env_remove("FUELCASE_PUBLIC_URL");
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let output = BufReader::new(child.stdout.take().unwrap());
        let mut demo = Self { child, output, url: String::new(), _folder: folder };
        let mut line = String::new();
        demo.output.read_line(&mut line).unwrap();
        let url = line.split_whitespace().find(|word| word.starts_with("http://127.0.0.1:"));
        demo.url = url.expect("the demo prints its address").trim_end_matches('/').to_owned();
        demo
    }

    /// One visitor in each role, by the role's code.
    fn cast(&self) -> HashMap<String, Browser> {
        let enter = |email: String| {
            let browser = Browser::new(&self.url);
            browser.get("/sign-in").form("/demo/enter").set("email", &email).send().ok();
            (browser.api("Test").get("/me").ok()["role"].as_str().unwrap().to_owned(), browser)
        };
        Browser::new(&self.url)
            .get("/sign-in")
            .attributes(".cast button", "value")
            .into_iter()
            .rev()
            .map(enter)
            .collect()
    }
}

impl Drop for Demo {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

/// The link without its ids, days and Resource names.
fn shape(link: &str) -> String {
    let varies = |part: &&str| part.contains(|c: char| c.is_ascii_digit() || c.is_ascii_uppercase());
    link.split(['/', '?', '&', '=', '.']).map(|part| if varies(&part) { "*" } else { part }).unique().join("/")
}

/// Follows links from `starts`, and returns how many it took and those that are broken or say a `banned` thing.
fn crawl(browser: &Browser, starts: Vec<String>, banned: &[&str]) -> (usize, Vec<String>) {
    let mut seen: HashSet<_> = starts.iter().cloned().collect();
    let mut queue: VecDeque<_> = starts.into_iter().map(|link| (link, String::new())).collect();
    let (mut shapes, mut broken) = (HashMap::<_, usize>::new(), Vec::new());
    while let Some((link, from)) = queue.pop_front() {
        assert!(seen.len() < MOST_LINKS, "the crawl does not end");
        let page = browser.get(&link);
        if page.reply.status != 200 || (page.path != link && !link.starts_with("/next")) {
            broken.push(format!("{link}, on {from}: {} at {}", page.reply.status, page.path));
        }
        // The API is described alike everywhere.
        let text = if link == "/api" { String::new() } else { page.texts("body").concat() };
        broken.extend(banned.iter().filter(|it| text.contains(*it)).map(|it| format!("{link} says “{it}”")));
        for found in [page.attributes("[href]", "href"), page.attributes("[src]", "src")].concat() {
            let here = if found.starts_with('?') { link.split('?').next().unwrap() } else { "" };
            let found = format!("{here}{}", found.split('#').next().unwrap());
            if found.is_empty() || seen.contains(&found) {
                continue;
            }
            let taken = shapes.entry(shape(&found)).or_default();
            if *taken < EACH_SHAPE {
                *taken += 1;
                seen.insert(found.clone());
                queue.push_back((found, link.clone()));
            }
        }
    }
    (seen.len(), broken)
}

#[test]
fn the_demo_has_a_case_in_every_state_and_each_finding() {
    let demo = Demo::start(&[]);
    let api = demo.cast()["validator"].api("Test");
    let cases = api.get("/cases?limit=200");
    assert_eq!(
        cases.each("state").into_iter().sorted().dedup().join(" "),
        "approved awaiting_documents filed in_review information_requested lapsed not_mitigated partly_approved \
         rejected withdrawn"
    );
    let codes: BTreeSet<_> =
        cases.each("id").iter().flat_map(|id| api.get(&format!("/cases/{id}/findings")).each("code")).collect();
    assert_eq!(
        codes.iter().join(" "),
        "below_threshold contract_cost_ineligible fixed_cost_included heat_rate_outlier no_burn \
         purchased_too_early purchased_too_late trade_conflict trade_over_allocated under_ten_percent wafp_mismatch"
    );
    assert!(!api.get("/notices").each("id").is_empty());
}

#[test]
fn every_link_that_a_role_is_shown_leads_to_a_page_or_a_file() {
    let demo = Demo::start(&[]);
    let mut cast = demo.cast();
    assert_eq!(cast.keys().sorted().join(" "), "admin monitor qse-officer qse-user resource-entity validator");
    let mut broken = crawl(&Browser::new(&demo.url), vec!["/sign-in".to_owned()], &[]).1;
    let (taken, faults) = crawl(&cast.remove("resource-entity").unwrap(), vec!["/".to_owned()], &[]);
    assert!(taken > 8, "a Resource Entity reaches only {taken} links");
    broken.extend(faults);
    for (role, browser) in cast.drain() {
        // A case's links depend on its state.
        let cases = browser.api("Test").get("/cases?limit=200");
        let one_of_each = cases.each("state").into_iter().zip(cases.each("id")).unique_by(|(state, _)| state.clone());
        let starts = ["/".to_owned()].into_iter().chain(one_of_each.map(|(_, id)| format!("/cases/{id}")));
        let (taken, faults) = crawl(&browser, starts.collect(), &[]);
        assert!(taken > 30, "{role} reaches only {taken} links");
        broken.extend(faults.into_iter().map(|fault| format!("{role}: {fault}")));
    }
    assert_eq!(broken, [""; 0]);
}

#[test]
fn in_house_no_page_says_that_ercot_has_had_anything_from_fuelcase() {
    let demo = Demo::start(&["--in-house"]);
    let cast = demo.cast();
    assert_eq!(cast.keys().sorted().join(" "), "admin qse-officer qse-user");
    let claims = cast["qse-officer"].api("Test").get("/claims?limit=200");
    let sorts = claims.each("kind").into_iter().zip(claims.each("state"));
    let one_of_each = sorts.zip(claims.each("path")).unique_by(|(sort, _)| sort.clone()).map(|(_, path)| path);
    let banned =
        ["With ERCOT", "is with ERCOT", "ERCOT is told", "ERCOT gets", "ERCOT sees", "Submitted", "Filed", "alidator"];
    let (taken, faults) = crawl(&cast["qse-officer"], one_of_each.chain(["/".to_owned()]).collect(), &banned);
    assert!(taken > 60, "an officer reaches only {taken} links");
    assert_eq!([faults, crawl(&cast["admin"], vec!["/users".to_owned()], &banned).1].concat(), [""; 0]);
}
