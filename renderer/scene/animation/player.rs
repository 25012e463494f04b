use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::clip::CHANNELS_PER_TASK;
use super::target::{Target, Value};
use super::{Clip, Layer};
use crate::scene::{Handle, Scene, SceneError};

/// Plays clips on one character, in layers that are applied from first to last.
///
/// The first layer blends over the rest pose, which is the value that each target had when the player first set it.
///
/// ```no_run
/// # use ashlar::animation::Player;
/// # use ashlar::Scene;
/// # let mut scene = Scene::new();
/// let fox = scene.load("fox.glb")?;
/// let mut player = Player::new(scene.clip(&fox, "Walk")?);
/// player.layers[0].cross_fade(scene.clip(&fox, "Run")?, 0.3);
/// scene.animate([&mut player], 1.0 / 60.0)?;
/// # Ok::<(), ashlar::Error>(())
/// ```
#[doc(alias("animator", "animation mixer"))]
#[derive(Clone, Debug, Default)]
pub struct Player {
    /// The animation layers, which can be added, removed and changed at any time.
    pub layers: Vec<Layer>,
    targets: Vec<TargetState>,
    target_indices: FxHashMap<Target, usize>,
}

/// The blend state of one target that a clip of the player has animated.
#[derive(Clone, Debug)]
struct TargetState {
    target: Target,
    rest: Value,
    value: Value,
    /// The weighted mean of the current layer's clips so far, and the sum of their weights.
    mean: Value,
    weight: f64,
    /// Whether a layer set it in this pose, and in the one before.
    is_driven: bool,
    was_driven: bool,
}

impl Player {
    /// A player with one layer, which loops `clip`.
    pub fn new(clip: Handle<Clip>) -> Self {
        Self { layers: vec![Layer::new(clip)], ..Self::default() }
    }

    fn evaluate(&mut self, scene: &Scene, seconds: f64) -> Result<(), SceneError> {
        let Self { layers, targets, target_indices } = self;
        for state in targets.iter_mut() {
            (state.value, state.was_driven) = (state.rest, std::mem::take(&mut state.is_driven));
        }
        for layer in layers {
            layer.advance(scene, seconds)?;
            for playing in
                layer.fading.iter().chain([&layer.current]).filter(|playing| playing.fade_weight * layer.weight > 0.0)
            {
                let clip = scene.get(playing.clip)?;
                for channel in 0..clip.channel_count() {
                    let (target, mut value) = clip.sample(channel, playing.time);
                    if layer.additive {
                        value = target.difference(clip.sample(channel, 0.0).1, value);
                    }
                    let index = *target_indices.entry(target).or_insert_with(|| {
                        let rest = target.read(scene).unwrap_or_default();
                        targets.push(TargetState {
                            target,
                            rest,
                            value: rest,
                            mean: rest,
                            weight: 0.0,
                            is_driven: false,
                            was_driven: false,
                        });
                        targets.len() - 1
                    });
                    let state = &mut targets[index];
                    state.weight += playing.fade_weight;
                    state.mean = target.mix(state.mean, value, playing.fade_weight / state.weight);
                }
            }
            targets.iter_mut().for_each(|state| state.apply(layer));
        }
        Ok(())
    }
}

impl TargetState {
    fn apply(&mut self, layer: &Layer) {
        let masked = layer.mask.as_ref().map_or(1.0, |mask| mask.weight(self.target.node()));
        let weight = std::mem::take(&mut self.weight).min(1.0) * layer.weight * masked;
        if weight > 0.0 {
            let combine = if layer.additive { Target::add } else { Target::mix };
            (self.value, self.is_driven) = (combine(self.target, self.value, self.mean, weight), true);
        }
    }
}

impl Scene {
    /// Advances each player by `seconds`, and poses the scene. The players are sampled in parallel. A target that a
    /// player no longer animates returns to rest, and is then left to the application.
    pub fn animate<'a>(
        &mut self,
        players: impl IntoIterator<Item = &'a mut Player>,
        seconds: f64,
    ) -> Result<(), SceneError> {
        let mut players: Vec<_> = players.into_iter().collect();
        let channels: usize = players.iter().map(|player| player.targets.len().max(1)).sum();
        let per_task = (CHANNELS_PER_TASK * players.len()).div_ceil(channels.max(1)).max(1);
        let outcomes: Vec<_> =
            players.par_iter_mut().with_min_len(per_task).map(|player| player.evaluate(self, seconds)).collect();
        outcomes.into_iter().collect::<Result<(), _>>()?;
        let targets = players.iter().flat_map(|player| &player.targets);
        targets
            .filter(|state| state.is_driven || state.was_driven)
            .for_each(|state| state.target.write(self, state.value));
        Ok(())
    }
}
