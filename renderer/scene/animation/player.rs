use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::clip::CHANNELS_PER_TASK;
use super::target::{Target, Value};
use super::{Clip, Layer};
use crate::scene::{Handle, Scene, SceneError};

/// Plays clips on one character, in layers that are applied from first to last.
///
/// Below the first lies the rest pose, which is what each thing was when the player first set it.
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
#[derive(Clone, Debug, Default)]
pub struct Player {
    /// They can be added, removed and changed at any time.
    pub layers: Vec<Layer>,
    slots: Vec<Slot>,
    slot_numbers: FxHashMap<Target, usize>,
}

/// One thing that a clip of the player has set.
#[derive(Clone, Debug)]
struct Slot {
    target: Target,
    rest: Value,
    value: Value,
    /// The mean of the layer's clips so far, and the sum of their shares.
    mean: Value,
    share: f64,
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
        let Self { layers, slots, slot_numbers } = self;
        for slot in slots.iter_mut() {
            (slot.value, slot.was_driven) = (slot.rest, std::mem::take(&mut slot.is_driven));
        }
        for layer in layers {
            layer.advance(scene, seconds)?;
            for playing in
                layer.fading.iter().chain([&layer.current]).filter(|playing| playing.share * layer.weight > 0.0)
            {
                let clip = scene.get(playing.clip)?;
                for channel in 0..clip.channel_count() {
                    let (target, mut value) = clip.sample(channel, playing.time);
                    if layer.additive {
                        value = target.difference(clip.sample(channel, 0.0).1, value);
                    }
                    let number = *slot_numbers.entry(target).or_insert_with(|| {
                        let rest = target.read(scene).unwrap_or_default();
                        slots.push(Slot {
                            target,
                            rest,
                            value: rest,
                            mean: rest,
                            share: 0.0,
                            is_driven: false,
                            was_driven: false,
                        });
                        slots.len() - 1
                    });
                    let slot = &mut slots[number];
                    slot.share += playing.share;
                    slot.mean = target.mix(slot.mean, value, playing.share / slot.share);
                }
            }
            slots.iter_mut().for_each(|slot| slot.apply(layer));
        }
        Ok(())
    }
}

impl Slot {
    fn apply(&mut self, layer: &Layer) {
        let masked = layer.mask.as_ref().map_or(1.0, |mask| mask.weight(self.target.node()));
        let share = std::mem::take(&mut self.share).min(1.0) * layer.weight * masked;
        if share > 0.0 {
            let combine = if layer.additive { Target::add } else { Target::mix };
            (self.value, self.is_driven) = (combine(self.target, self.value, self.mean, share), true);
        }
    }
}

impl Scene {
    /// Moves each player on by `seconds`, and poses the scene. The players are sampled in parallel.
    /// What a player no longer animates goes back to rest, and is then left to the application.
    pub fn animate<'a>(
        &mut self,
        players: impl IntoIterator<Item = &'a mut Player>,
        seconds: f64,
    ) -> Result<(), SceneError> {
        let mut players: Vec<_> = players.into_iter().collect();
        let channels: usize = players.iter().map(|player| player.slots.len().max(1)).sum();
        let per_task = (CHANNELS_PER_TASK * players.len()).div_ceil(channels.max(1)).max(1);
        let outcomes: Vec<_> =
            players.par_iter_mut().with_min_len(per_task).map(|player| player.evaluate(self, seconds)).collect();
        outcomes.into_iter().collect::<Result<(), _>>()?;
        let slots = players.iter().flat_map(|player| &player.slots);
        slots.filter(|slot| slot.is_driven || slot.was_driven).for_each(|slot| slot.target.write(self, slot.value));
        Ok(())
    }
}
