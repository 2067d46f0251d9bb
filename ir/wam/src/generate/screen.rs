//! Passes over alternatives whose keys do not fit, before they bind anything.
//!
//! A switch on a term that may be unbound needs a copy of the alternatives, so the decision tree leaves
//! many keys untested. A head would meet such a key only after the unifications before it.

use rustc_hash::FxHashMap;

use super::Generator;
use super::levels::{Rest, Status};
use super::lookahead::{Demands, Wanted};
use super::path::Path;
use super::probe::{Condition, Place, Probe};
use crate::code::Key;

const MAX_DEPTH: usize = 2;
const MAX_KEYS: usize = 16;
/// A key is worth a test of its own if it rules out this many other alternatives.
const LEAST_RIVALS: usize = 2;

fn keys(probe: &Probe) -> impl Iterator<Item = (&Place, Key, usize)> {
    let early = probe.demands.iter().zip(probe.early_demands());
    early.filter_map(|(demand, condition)| match condition {
        Condition::Key(place, key) if place.steps.len() <= MAX_DEPTH => Some((place, *key, demand.goal)),
        _ => None,
    })
}

/// For each alternative of a chain: its most telling key, after those on the way to it, if something may be
/// bound before that is met.
pub(super) fn screens(path: &Path, probes: &[Probe]) -> Vec<Demands> {
    if probes.len() <= LEAST_RIVALS {
        return vec![Demands::new(); probes.len()];
    }
    let mut counts: FxHashMap<_, usize> = FxHashMap::default();
    for (place, key, _) in probes.iter().flat_map(keys) {
        for key in [Some(key), None] {
            *counts.entry((place.root, &place.steps[..], key)).or_default() += 1;
        }
    }
    let screen = |probe: &Probe| {
        let first_binding = probe.first_binding()?;
        let way_to = |end: &Place| {
            let mut way = Demands::new();
            for (place, key, _) in keys(probe) {
                let is_on_way = place.root == end.root && end.steps.starts_with(&place.steps);
                if is_on_way && !way.iter().any(|(known, _)| known == place) {
                    way.push((place.clone(), Wanted::Key(key)));
                }
            }
            way
        };
        let rivals = |way: &Demands| -> usize {
            let at = |(place, wanted): &(Place, Wanted)| {
                let count = |key| counts.get(&(place.root, &place.steps[..], key)).copied().unwrap_or(0);
                if let Wanted::Key(key) = *wanted { count(None) - count(Some(key)) } else { 0 }
            };
            way.iter().map(at).sum()
        };
        let tested = keys(probe).filter(|(place, ..)| !path.unbound.contains(&place.root)).take(MAX_KEYS);
        let ways = tested.map(|(place, _, goal)| (way_to(place), goal));
        let (way, goal) = ways.min_by_key(|(way, _)| std::cmp::Reverse(rivals(way)))?;
        (goal > first_binding && rivals(&way) >= LEAST_RIVALS).then_some(way)
    };
    probes.iter().map(|probe| screen(probe).unwrap_or_default()).collect()
}

impl Generator<'_, '_> {
    /// At the start of the alternative at `position`. One test serves a run of alternatives with the same key.
    pub(super) fn screen(&mut self, path: &mut Path, screens: &[Demands], position: usize) {
        let own = &screens[position];
        let level = *path.levels.last().expect("this is an alternative");
        let Status::Virtual(Rest { chain, .. }, None) = level.status else { return };
        if own.is_empty() || screens[..position].last() == Some(own) {
            return;
        }
        let next = position + screens[position..].iter().take_while(|screen| *screen == own).count();
        let mut missed = path.clone();
        missed.levels.last_mut().expect("this is an alternative").status =
            if next < screens.len() { Status::Virtual(Rest { chain, next }, None) } else { Status::Closed };
        let mismatch = self.failure(&missed);
        self.check_demands(path, None, own, mismatch);
    }
}
