use rustc_hash::FxHashMap;

use super::Clip;
use crate::scene::{Handle, Node, Scene, SceneError};

/// One clip at a time in a [`Player`](super::Player), or several while they cross-fade.
#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    /// How many seconds of the clip pass in one. It may be 0 or negative.
    pub speed: f64,
    /// Whether the clip starts again, or holds its last pose.
    pub looping: bool,
    /// How much the layer counts, from 0 to 1.
    pub weight: f64,
    /// Whether the clip's change since its start is added to the layers below, or replaces them.
    pub additive: bool,
    /// The nodes that the layer moves. Without one it moves all.
    pub mask: Option<JointMask>,
    pub(super) current: Playing,
    pub(super) fading: Vec<Playing>,
    /// The seconds left until the current clip has all the share.
    fade_left: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Playing {
    pub clip: Handle<Clip>,
    pub time: f64,
    /// A layer's shares sum to 1.
    pub share: f64,
    /// The speed and looping that the layer had when the clip began to fade out.
    pace: (f64, bool),
}

impl Layer {
    /// Loops `clip` from its start, at full weight.
    pub fn new(clip: Handle<Clip>) -> Self {
        let current = Playing { clip, time: 0.0, share: 1.0, pace: (1.0, true) };
        Self {
            speed: 1.0,
            looping: true,
            weight: 1.0,
            additive: false,
            mask: None,
            current,
            fading: Vec::new(),
            fade_left: 0.0,
        }
    }

    /// Like [`Self::new`], for a clip that is added to the layers below.
    pub fn additive(clip: Handle<Clip>) -> Self {
        Self { additive: true, ..Self::new(clip) }
    }

    /// Sets the mask.
    #[must_use]
    pub fn with_mask(self, mask: JointMask) -> Self {
        Self { mask: Some(mask), ..self }
    }

    /// The clip that is playing, or fading in.
    pub fn clip(&self) -> Handle<Clip> {
        self.current.clip
    }

    /// How far that clip has come, in seconds.
    pub fn time(&self) -> f64 {
        self.current.time
    }

    /// Jumps to a moment of the clip.
    pub fn seek(&mut self, seconds: f64) {
        self.current.time = seconds;
    }

    /// Starts `clip`, and fades from the present pose to it over `seconds`. At 0 it is a cut. What
    /// fades out goes on as it was, even if it was itself still fading in.
    pub fn cross_fade(&mut self, clip: Handle<Clip>, seconds: f64) {
        self.fading.push(Playing { pace: (self.speed, self.looping), ..self.current });
        (self.current, self.fade_left) = (Playing { clip, time: 0.0, share: 0.0, ..self.current }, seconds.max(0.0));
    }

    pub(super) fn advance(&mut self, scene: &Scene, seconds: f64) -> Result<(), SceneError> {
        let kept = if self.fade_left > seconds.abs() { 1.0 - seconds.abs() / self.fade_left } else { 0.0 };
        self.fade_left = (self.fade_left - seconds.abs()).max(0.0);
        self.fading.iter_mut().for_each(|playing| playing.share *= kept);
        self.fading.retain(|playing| playing.share > 0.0);
        self.current.share = 1.0 - self.fading.iter().map(|playing| playing.share).sum::<f64>();
        self.current.pace = (self.speed, self.looping);
        for playing in self.fading.iter_mut().chain([&mut self.current]) {
            let (clip, (speed, looping)) = (scene.get(playing.clip)?, playing.pace);
            let (time, duration) = (playing.time + speed * seconds, clip.duration());
            if !time.is_finite() || !(0.0..=1.0).contains(&self.weight) {
                let cause = format!("it cannot play at time {time} with a weight of {}", self.weight);
                return Err(SceneError::blame(clip, playing.clip.index(), cause));
            }
            playing.time =
                if looping && duration > 0.0 { time.rem_euclid(duration) } else { time.clamp(0.0, duration) };
        }
        Ok(())
    }
}

/// How much a [`Layer`] moves each node. It leaves other nodes, and materials, alone.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct JointMask {
    weights: FxHashMap<Handle<Node>, f64>,
}

impl JointMask {
    /// `root` and all below it, such as an arm from its shoulder.
    pub fn subtree(scene: &Scene, root: Handle<Node>) -> Result<Self, SceneError> {
        Ok(Self { weights: scene.subtree(root)?.into_iter().map(|node| (node, 1.0)).collect() })
    }

    /// Sets one node's weight, which is kept from 0 to 1.
    #[must_use]
    pub fn with(mut self, node: Handle<Node>, weight: f64) -> Self {
        self.weights.insert(node, if weight > 0.0 { weight.min(1.0) } else { 0.0 });
        self
    }

    pub(super) fn weight(&self, node: Option<Handle<Node>>) -> f64 {
        node.and_then(|node| self.weights.get(&node).copied()).unwrap_or(0.0)
    }
}
