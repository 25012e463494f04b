//! A planned graph, as statements of Graphviz's DOT language.

use std::fmt::Write;

use ash::vk;

use super::barriers::PlannedBarrier;
use super::pass::Pass;
use super::plan::Plan;
use super::resource::{Backing, Resource, Shape};

/// Appends the passes that run, their resources, and the barriers between them.
pub(super) fn describe(
    dot: &mut String,
    plan: &Plan,
    passes: &[Pass],
    resources: &[Resource],
    barriers: &[Vec<PlannedBarrier>],
) {
    // One frame is several graphs, whose nodes must not share names.
    let graph = dot.len();
    // A resource gets a new node each time that it is written, so that every arrow points forwards.
    let mut versions = vec![None; resources.len()];
    for (members, barriers) in plan.steps.iter().zip(barriers) {
        for &index in members {
            let (Pass { name, declaration, .. }, pass) = (&passes[index], format!("pass_{graph}_{index}"));
            _ = writeln!(dot, "  {pass} [label={}, shape=box, fillcolor=\"#ffd9a0\"];", quoted(name));
            let mut used: Vec<_> = declaration.uses.iter().map(|used| used.resource).collect();
            used.sort_unstable();
            used.dedup();
            for resource in used {
                let uses = || declaration.uses.iter().filter(|used| used.resource == resource);
                let barrier = barriers.iter().find(|it| it.resource == resource && index == members[0]);
                let style = barrier
                    .map_or(String::new(), |it| format!(" [color=\"#c02020\", label={}]", quoted(&barrier_text(it))));
                let add_version = |dot: &mut String, tag: &str| {
                    let (node, fill) = (
                        format!("{pass}_{tag}_{resource}"),
                        if resources[resource].is_transient { "#ffffff" } else { "#cfe3f7" },
                    );
                    _ = writeln!(
                        dot,
                        "  {node} [label={}, fillcolor=\"{fill}\"];",
                        quoted(&resource_text(&resources[resource]))
                    );
                    node
                };
                let writes = uses().any(|used| used.access.writes());
                if !writes || versions[resource].is_some() && uses().any(|used| !used.discards) {
                    let from = versions[resource].get_or_insert_with(|| add_version(dot, "in"));
                    _ = writeln!(dot, "  {from} -> {pass}{};", if writes { "" } else { &style });
                }
                if writes {
                    let to = versions[resource].insert(add_version(dot, "out"));
                    _ = writeln!(dot, "  {pass} -> {to}{style};");
                }
            }
        }
    }
}

fn resource_text(resource: &Resource) -> String {
    let name = match &resource.backing {
        Some(Backing::Image(image)) if !resource.is_transient => &image.name,
        Some(Backing::Buffer(buffer)) if !resource.is_transient => &buffer.name,
        _ => resource.name,
    };
    match resource.shape {
        Shape::Image(desc, _) => {
            let samples = if desc.samples > 1 { format!(", {} samples", desc.samples) } else { String::new() };
            format!("{name}\n{}x{} {:?}{samples}", desc.size[0], desc.size[1], desc.format)
        }
        Shape::Buffer(size) => format!("{name}\n{size} bytes"),
    }
}

fn barrier_text(PlannedBarrier { barrier, .. }: &PlannedBarrier) -> String {
    let short = |layout: vk::ImageLayout| format!("{layout:?}").replace("_OPTIMAL", "");
    match (barrier.from.layout, barrier.to.layout) {
        (from, to) if from != to => format!("barrier\n{} to {}", short(from), short(to)),
        _ => "barrier".into(),
    }
}

/// Escapes `text`, since a name from a file may hold DOT syntax.
fn quoted(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('&', "&amp;");
    format!("\"{}\"", escaped.replace(char::is_control, " "))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_name_cannot_end_its_label() {
        assert_eq!(super::quoted("a\\\"];\0\nb"), r#""a\\\"]; \nb""#);
    }
}
