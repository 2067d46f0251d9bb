//! A pool of threads answers access requests. Each has its own engine over one compiled policy.

use std::sync::{Mutex, mpsc};
use std::thread;
use std::time::Duration;

use plc_runtime::{Engine, Out, Result, program};
use serde::{Deserialize, Serialize};

const WORKERS: usize = 4;
const MEMBERS: [(&str, &str); 4] =
    [("ann", "admin"), ("bob", "editor"), ("cy", "reader"), ("dee", "suspended")];

/// In Prolog: `request(User, Action, document(Owner, Labels))`.
#[derive(Serialize, Debug)]
struct Request {
    user: &'static str,
    action: Action,
    document: Document,
}

#[derive(Serialize, Debug)]
enum Action {
    Read,
    Write,
    Delete,
}

#[derive(Serialize, Debug)]
struct Document {
    owner: &'static str,
    labels: Vec<&'static str>,
}

#[derive(Deserialize, PartialEq, Debug)]
enum Decision {
    Allow(String),
    Deny(String),
}

fn policy_engine() -> Result<Engine> {
    let mut engine = program!("policy").builder().sandboxed().time_limit(Duration::from_secs(5)).build()?;
    MEMBERS.into_iter().try_for_each(|member| engine.assert("member_of", member))?;
    Ok(engine)
}

/// The decisions, in the order of the requests.
fn serve(requests: &[Request]) -> Result<Vec<Decision>> {
    let queue = Mutex::new(requests.iter().enumerate());
    let next = || queue.lock().ok()?.next();
    let (sender, answers) = mpsc::channel();
    thread::scope(|scope| {
        for _ in 0..WORKERS {
            let (mut engine, sender) = (policy_engine()?, sender.clone());
            scope.spawn(move || {
                while let Some((number, request)) = next() {
                    _ = sender.send((number, engine.once("decide", (request, Out))));
                }
            });
        }
        Result::Ok(())
    })?;
    let mut answers: Vec<(usize, Result<Option<Decision>>)> = answers.try_iter().collect();
    answers.sort_by_key(|(number, _)| *number);
    answers.into_iter().map(|(_, answer)| Ok(answer?.unwrap_or(Decision::Deny("no answer".into())))).collect()
}

fn sample_requests() -> Vec<Request> {
    let request = |user, action, owner, label| Request {
        user,
        action,
        document: Document { owner, labels: vec![label] },
    };
    vec![
        request("cy", Action::Read, "bob", "internal"),
        request("cy", Action::Write, "bob", "public"),
        request("bob", Action::Read, "ann", "secret"),
        request("ann", Action::Write, "cy", "internal"),
        request("cy", Action::Delete, "cy", "secret"),
        request("dee", Action::Read, "dee", "public"),
    ]
}

fn main() -> Result<()> {
    let requests = sample_requests();
    for (request, decision) in requests.iter().zip(serve(&requests)?) {
        println!("{request:?}: {decision:?}");
    }
    Ok(())
}

#[test]
fn the_pool_decides_every_request() {
    use Decision::{Allow, Deny};
    assert_eq!(
        serve(&sample_requests()).unwrap(),
        [
            Allow("reader".into()),
            Deny("no_rule".into()),
            Deny("no_rule".into()),
            Allow("editor".into()),
            Allow("owner".into()),
            Deny("suspended".into())
        ]
    );
    main().unwrap();
}
