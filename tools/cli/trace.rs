//! CPU spans and device passes on one time line, in the Trace Event format that Perfetto opens.

use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use ashlar::PassTime;
use serde_json::{Value, json};
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Metadata, Subscriber};

use crate::Result;

/// The track of the device's passes. Threads get the numbers after it.
const DEVICE: usize = 0;

/// Records the library's `tracing` spans for the rest of the process.
pub struct Trace {
    start: Instant,
    recording: Mutex<Recording>,
}

#[derive(Default)]
struct Recording {
    /// A span's id is its name's index here, plus one.
    names: Vec<&'static str>,
    threads: Vec<std::thread::ThreadId>,
    events: Vec<Value>,
}

impl Trace {
    pub fn start(start: Instant) -> Result<std::sync::Arc<Self>> {
        let recording = Recording { events: vec![track_name(DEVICE, "device")], ..Recording::default() };
        let trace = std::sync::Arc::new(Self { start, recording: Mutex::new(recording) });
        tracing::subscriber::set_global_default(trace.clone())?;
        Ok(trace)
    }

    /// Adds the passes of a frame that has just been waited for. The two clocks are matched at its end.
    pub fn add_frame(&self, passes: &[PassTime]) {
        let length = |pass: &PassTime| Duration::from_secs_f64(pass.milliseconds / 1e3);
        let mut time = self.start.elapsed().saturating_sub(passes.iter().map(length).sum());
        for pass in passes {
            let (begins, lasts) = (microseconds(time), microseconds(length(pass)));
            self.with(|recording| {
                recording
                    .events
                    .push(json!({ "name": pass.name, "ph": "X", "ts": begins, "dur": lasts, "pid": 1, "tid": DEVICE }))
            });
            time += length(pass);
        }
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        let text = self.with(|recording| json!({ "traceEvents": recording.events }).to_string());
        crate::write_file(path, text)
    }

    fn with<R>(&self, visit: impl FnOnce(&mut Recording) -> R) -> R {
        visit(&mut self.recording.lock().unwrap_or_else(|poisoned| poisoned.into_inner()))
    }

    fn note(&self, span: &Id, phase: &str) {
        let (time, thread) = (microseconds(self.start.elapsed()), std::thread::current());
        self.with(|Recording { names, threads, events }| {
            let (track, is_new) = index_of(threads, thread.id());
            events.extend(is_new.then(|| track_name(track + 1, thread.name().unwrap_or("worker"))));
            events.push(json!({ "name": names[span.into_u64() as usize - 1], "ph": phase, "ts": time, "pid": 1, "tid": track + 1 }));
        });
    }
}

/// Where `item` is in `list`, and whether it had to be added.
fn index_of<T: PartialEq>(list: &mut Vec<T>, item: T) -> (usize, bool) {
    let known = list.iter().position(|other| *other == item);
    list.extend(known.is_none().then_some(item));
    (known.unwrap_or(list.len() - 1), known.is_none())
}

fn track_name(track: usize, name: &str) -> Value {
    json!({ "name": "thread_name", "ph": "M", "pid": 1, "tid": track, "args": { "name": name } })
}

fn microseconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1e3
}

impl Subscriber for Trace {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.is_span()
    }

    fn new_span(&self, span: &Attributes) -> Id {
        Id::from_u64(self.with(|recording| index_of(&mut recording.names, span.metadata().name()).0) as u64 + 1)
    }

    fn enter(&self, span: &Id) {
        self.note(span, "B");
    }

    fn exit(&self, span: &Id) {
        self.note(span, "E");
    }

    fn record(&self, _: &Id, _: &Record) {}

    fn record_follows_from(&self, _: &Id, _: &Id) {}

    fn event(&self, _: &Event) {}
}
