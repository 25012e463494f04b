//! `ashlar bench`.

use std::io;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use ashlar::{FrameStats, MemoryStats};
use cpu_time::ThreadTime;
use serde_json::{Value, json};

use crate::flags::Flags;
use crate::loaded_scene::Framing;
use crate::profile::ProfileFlags;
use crate::render::Offscreen;
use crate::{Result, console, values};

const UNTIMED_FRAMES: u32 = 3;
const FRAMES_PER_SECOND: f64 = 60.0;

#[derive(clap::Args)]
pub struct Arguments {
    /// How many frames to time
    #[arg(long, value_name = "N", default_value = "60", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    frames: u32,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Neither read nor write the pipeline cache
    #[arg(long)]
    no_cache: bool,
    /// Save the last frame
    #[arg(short, long, value_name = "FILE", value_parser = values::picture_path)]
    output: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags,
    #[command(flatten)]
    profile: ProfileFlags,
}

/// `started` is when the process began.
pub fn run(arguments: &Arguments, started: Instant) -> Result<()> {
    let mut options = arguments.flags.device.options();
    if arguments.no_cache {
        options.pipeline_cache = None;
    }
    let mut offscreen = Offscreen::new(
        &arguments.flags,
        Framing::Pose,
        &options,
        arguments.output.as_deref(),
        arguments.profile.start()?,
    )?;
    offscreen.draw()?;
    let first_frame = started.elapsed();
    let frames = (1..=UNTIMED_FRAMES + arguments.frames).map(|frame| time_frame(&mut offscreen, frame));
    let figures = Figures::new(first_frame, &frames.collect::<Result<Vec<_>>>()?);

    let (device, stats) = (&offscreen.gpu.info().name, offscreen.renderer.stats());
    let memory = offscreen.gpu.memory();
    let report = if arguments.json {
        figures.json(device, stats, &memory).to_string()
    } else {
        figures.text(device, stats, &memory)
    };
    if let Some(path) = &arguments.output {
        offscreen.save(path)?;
    }
    offscreen.close()?;
    console::print(report)
}

#[derive(Clone, Copy)]
struct FrameTime {
    wall: Duration,
    cpu: Duration,
}

/// The readings are nested, so that the slow query of the workers' clocks is outside the other two spans.
fn time_frame(offscreen: &mut Offscreen<'_>, frame: u32) -> Result<FrameTime> {
    let workers_before = workers_cpu_time()?;
    let (main_thread, wall) = (ThreadTime::try_now()?, Instant::now());
    offscreen.loaded.seek(f64::from(frame) / FRAMES_PER_SECOND, true)?;
    offscreen.draw()?;
    let (wall, main_thread) = (wall.elapsed(), main_thread.try_elapsed()?);
    Ok(FrameTime { wall, cpu: main_thread + workers_cpu_time()?.saturating_sub(workers_before) })
}

/// The process's own clock would also count a software driver's threads, which stand for the GPU.
fn workers_cpu_time() -> io::Result<Duration> {
    rayon::broadcast(|_| Ok(ThreadTime::try_now()?.as_duration())).into_iter().sum()
}

#[derive(Debug, PartialEq)]
struct Figures {
    frames: usize,
    frame_ms: f64,
    cpu_ms: f64,
    first_frame_ms: f64,
}

impl Figures {
    /// `frames` follow the first, and begin with the untimed ones.
    fn new(first_frame: Duration, frames: &[FrameTime]) -> Self {
        let (untimed, timed) = frames.split_at(UNTIMED_FRAMES as usize);
        let wall = median(timed.iter().map(|frame| frame.wall).collect());
        // A driver may put off compiling for a frame or two, which is still part of starting.
        let late = untimed.iter().rposition(|frame| frame.wall > 3 * wall).map_or(0, |last| last + 1);
        Self {
            frames: timed.len(),
            frame_ms: milliseconds(wall),
            cpu_ms: milliseconds(median(timed.iter().map(|frame| frame.cpu).collect())),
            first_frame_ms: milliseconds(first_frame + untimed[..late].iter().map(|frame| frame.wall).sum()),
        }
    }

    fn json(&self, device: &str, stats: &FrameStats, memory: &MemoryStats) -> Value {
        let passes = stats.passes.iter().map(|pass| json!({ "name": pass.name, "milliseconds": pass.milliseconds }));
        json!({
            "device": device,
            "frames": self.frames,
            "frame_ms": self.frame_ms,
            "cpu_ms": self.cpu_ms,
            "first_frame_ms": self.first_frame_ms,
            "peak_rss_mb": peak_resident_mebibytes(),
            "draws": stats.draws,
            "instances": stats.instances,
            "triangles": stats.triangles,
            "culled": stats.culled,
            "uploaded_bytes": stats.uploaded_bytes,
            "memory": Value::from_iter(memory.by_purpose.iter().cloned()),
            "passes": passes.collect::<Value>(),
        })
    }

    fn text(&self, device: &str, stats: &FrameStats, device_memory: &MemoryStats) -> String {
        let FrameStats { draws, instances, triangles, culled, uploaded_bytes, .. } = stats;
        let memory = peak_resident_mebibytes().map_or("unknown".into(), |peak| format!("{peak:.0} MiB"));
        let mut rows = vec![
            ("device".to_owned(), device.to_owned()),
            ("frame".into(), format!("{:.2} ms, the median of {}", self.frame_ms, self.frames)),
            ("CPU".into(), format!("{:.3} ms", self.cpu_ms)),
            ("first frame".into(), format!("{:.0} ms", self.first_frame_ms)),
            ("peak memory".into(), memory),
            ("drawn".into(), format!("{draws} draws, {instances} instances, {triangles} triangles; {culled} culled")),
            ("uploaded".into(), format!("{uploaded_bytes} bytes")),
        ];
        rows.extend(
            stats.passes.iter().map(|pass| (format!("pass {}", pass.name), format!("{:.2} ms", pass.milliseconds))),
        );
        let mebibytes = |bytes: u64| format!("{:.1} MiB", bytes as f64 / f64::from(1 << 20));
        let large = device_memory.by_purpose.iter().filter(|(_, bytes)| *bytes >= 100_000);
        rows.extend(large.map(|(purpose, bytes)| (format!("memory for {purpose}"), mebibytes(*bytes))));
        console::table(&rows)
    }
}

fn median(mut times: Vec<Duration>) -> Duration {
    times.sort_unstable();
    (times[(times.len() - 1) / 2] + times[times.len() / 2]) / 2
}

fn milliseconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1e6
}

/// Known only where there is Linux's `/proc`.
fn peak_resident_mebibytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kibibytes.parse::<f64>().ok()? / 1024.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn figures(wall_ms: &[u64]) -> Figures {
        let frame = |&ms: &u64| FrameTime { wall: Duration::from_millis(ms), cpu: Duration::from_millis(ms) / 2 };
        Figures::new(Duration::from_millis(1000), &wall_ms.iter().map(frame).collect::<Vec<_>>())
    }

    #[test]
    fn medians_leave_out_the_untimed_frames() {
        let expected = Figures { frames: 4, frame_ms: 11.0, cpu_ms: 5.5, first_frame_ms: 1000.0 };
        assert_eq!(figures(&[33, 33, 33, 90, 10, 12, 8]), expected);
    }

    #[test]
    fn the_start_lasts_until_the_last_slow_untimed_frame() {
        assert_eq!(figures(&[10, 31, 10, 10]).first_frame_ms, 1041.0);
    }
}
