//! A control loop. Each tick Rust samples simulated sensors, and Prolog gets a fixed share of the
//! tick to diagnose them. A diagnosis that needs more goes on in the next tick.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use plc_runtime::{Error, Out, Result, Slice, program};
use serde::Deserialize;

const BUDGET: Duration = Duration::from_micros(500);

#[derive(Deserialize, Clone, Copy, PartialEq, Debug)]
enum Part {
    Pump,
    Valve,
    Fan,
}

/// A cooling loop with at most one broken part.
struct Plant {
    broken: Option<Part>,
    temperature: f64,
}

impl Plant {
    fn tick(&mut self) {
        let equilibrium = if self.broken.is_some() { 120.0 } else { 50.0 };
        self.temperature += (equilibrium - self.temperature) / 10.0;
    }

    fn sample(&self) -> [(&'static str, f64); 3] {
        let (pressure, flow) = match self.broken {
            Some(Part::Pump) => (0.2, 0.5),
            Some(Part::Valve) => (3.4, 1.0),
            Some(Part::Fan) | None => (2.0, 10.0),
        };
        [("pressure", pressure), ("flow", flow), ("temperature", self.temperature)]
    }
}

/// Breaks a part, and runs the loop until Prolog notices. Returns the faults, and the ticks that it took.
fn run_until_diagnosed(part: Part) -> Result<(Vec<Part>, u32)> {
    let plant = Arc::new(Mutex::new(Plant { broken: Some(part), temperature: 50.0 }));
    let sensors = plant.clone();
    let mut engine = program!("diagnosis").builder().memory_limit(4 << 20).build()?;
    engine.define_many("sensor", 2, move |_| Ok(sensors.lock().map_err(Error::other)?.sample().map(Ok)))?;

    let mut ticks = 0;
    loop {
        let mut diagnosis = engine.query::<Vec<Part>>("diagnosis", (Out,));
        let faults = loop {
            plant.lock().map_err(Error::other)?.tick();
            ticks += 1;
            match diagnosis.next_within(BUDGET)? {
                Slice::Paused => {}
                Slice::Solution(faults) => break faults,
                Slice::Done => return Err(Error::other("no faults explain the sensors")),
            }
        };
        if !faults.is_empty() {
            return Ok((faults, ticks));
        }
    }
}

fn main() -> Result<()> {
    for part in [Part::Pump, Part::Valve, Part::Fan] {
        let (faults, ticks) = run_until_diagnosed(part)?;
        println!("broke the {part:?}: diagnosed {faults:?} in tick {ticks}");
    }
    Ok(())
}

#[test]
fn each_broken_part_is_diagnosed() {
    for part in [Part::Pump, Part::Valve, Part::Fan] {
        assert_eq!(run_until_diagnosed(part).unwrap().0, [part]);
    }
    main().unwrap();
}
