//! Finds and validates the node hierarchy of the chosen scene.

use super::schema::Document;
use super::{label, lookup};
use crate::import::support::{Load, Warnings, Within};

/// The nodes of one scene.
pub struct Tree {
    /// Each parent comes before its children, and siblings keep the file's order.
    pub order: Vec<usize>,
    /// Joints that the scene's skins need but it lacks, and their ancestors, in the same order.
    pub external_joints: Vec<usize>,
    /// The parent of every node in the file.
    pub parents: Vec<Option<u32>>,
}

impl Tree {
    /// Reads the scene that the caller or the file names, or else the first. A file without scenes shows all of its
    /// nodes.
    pub fn of_chosen_scene(document: &Document, load: &Load, warnings: &mut Warnings) -> Result<Self, String> {
        load.check_nodes(document.nodes.len())?;
        let parents = find_parents(document)?;
        let parentless = || (0..parents.len()).filter(|&node| parents[node].is_none()).collect();
        let everything = with_descendants(document, parentless());
        if everything.len() < parents.len() {
            return Err(describe_cycle(document, &parents, &everything));
        }
        let lineage = std::iter::successors(everything.last().copied(), |&node| parents[node].map(|it| it as usize));
        load.check_depth(lineage.count())?;
        if document.scenes.is_empty() && load.options.scene.is_none_or(|scene| scene == 0) {
            return Ok(Self { order: everything, external_joints: Vec::new(), parents });
        }

        let chosen = load.options.scene.or(document.scene).unwrap_or(0);
        let listed = &lookup(&document.scenes, "scene", chosen)?.nodes;
        if document.scenes.len() > 1 && load.options.scene.is_none() {
            let count = document.scenes.len();
            warnings.add(format_args!("there are {count} scenes, and only scene {chosen} was loaded"));
        }
        let (mut taken, mut roots) = (vec![false; parents.len()], Vec::new());
        for &node in listed {
            lookup(&document.nodes, "node", node).within(|| format!("scene {chosen}"))?;
            if !std::mem::replace(&mut taken[node], true) {
                roots.push(node);
            }
        }
        // Some exporters list every node, and not only those at the top.
        let mut covered = vec![false; parents.len()];
        for &node in &everything {
            covered[node] = parents[node].is_some_and(|parent| taken[parent as usize] || covered[parent as usize]);
        }
        roots.retain(|&node| !covered[node]);
        if roots.len() < listed.len() {
            warnings.add(format_args!("scene {chosen} holds some nodes twice, and each was loaded once"));
        }
        let order = with_descendants(document, roots);
        Ok(Self { external_joints: find_external_joints(document, &order, &parents, everything), order, parents })
    }
}

fn find_external_joints(
    document: &Document,
    order: &[usize],
    parents: &[Option<u32>],
    mut everything: Vec<usize>,
) -> Vec<usize> {
    let (mut is_loaded, mut is_external) = (vec![false; parents.len()], vec![false; parents.len()]);
    order.iter().for_each(|&node| is_loaded[node] = true);
    let skins = order.iter().filter_map(|&node| document.skins.get(document.nodes[node].skin? as usize));
    for &joint in skins.flat_map(|skin| &skin.joints) {
        let mut next = Some(joint);
        while let Some(node) = next.filter(|&node| is_loaded.get(node) == Some(&false)) {
            (is_loaded[node], is_external[node]) = (true, true);
            next = parents[node].map(|parent| parent as usize);
        }
    }
    everything.retain(|&node| is_external[node]);
    everything
}

fn find_parents(document: &Document) -> Result<Vec<Option<u32>>, String> {
    let mut parents = vec![None; document.nodes.len()];
    for (index, node) in document.nodes.iter().enumerate() {
        for &child in &node.children {
            let name = &lookup(&document.nodes, "node", child).within(|| label("node", index, Some(&node.name)))?.name;
            if let Some(first) = parents[child].replace(index as u32) {
                let child = label("node", child, Some(name));
                return Err(format!("{child} is a child of node {first} and again of node {index}"));
            }
        }
    }
    Ok(parents)
}

/// Appends the descendants breadth first, without recursion. It terminates because no node has two parents.
fn with_descendants(document: &Document, mut nodes: Vec<usize>) -> Vec<usize> {
    let mut next = 0;
    while let Some(&node) = nodes.get(next) {
        nodes.extend(&document.nodes[node].children);
        next += 1;
    }
    nodes
}

/// A node that no root reaches hangs from a cycle, and enough steps upwards end inside that.
fn describe_cycle(document: &Document, parents: &[Option<u32>], reached: &[usize]) -> String {
    let mut is_reached = vec![false; parents.len()];
    reached.iter().for_each(|&node| is_reached[node] = true);
    let stranded = is_reached.iter().position(|reached| !reached).unwrap_or_default();
    let node = parents.iter().fold(stranded, |node, _| parents[node].map_or(node, |parent| parent as usize));
    format!("{} is its own ancestor: the nodes form a cycle", label("node", node, Some(&document.nodes[node].name)))
}
