use rustc_hash::FxHashMap;

use super::Clip;
use crate::scene::{Handle, Node, Scene, SceneError};

/// An animation layer of a [`Player`](super::Player). It plays one clip, or several while they cross-fade.
#[doc(alias = "animation layer")]
#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    /// The playback rate. It may be 0 or negative.
    pub speed: f64,
    /// Whether the clip starts again, or holds its last pose.
    pub looping: bool,
    /// The layer's blend weight, from 0 to 1.
    pub weight: f64,
    /// Whether the layer is additive: the clip's change since its start is added to the layers below, instead of
    /// replacing them.
    pub additive: bool,
    /// The nodes that the layer moves. Without one it moves all.
    pub mask: Option<JointMask>,
    pub(super) current: ClipState,
    pub(super) fading: Vec<ClipState>,
    /// The seconds left until the current clip has the full weight.
    fade_left: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct ClipState {
    pub clip: Handle<Clip>,
    pub time: f64,
    /// The cross-fade weight. Those of a layer's clips sum to 1.
    pub fade_weight: f64,
    /// The layer's speed and looping. They are frozen when the clip begins to fade out.
    speed: f64,
    looping: bool,
}

impl Layer {
    /// Loops `clip` from its start, at full weight.
    pub fn new(clip: Handle<Clip>) -> Self {
        let current = ClipState { clip, time: 0.0, fade_weight: 1.0, speed: 1.0, looping: true };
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

    /// That clip's playback time, in seconds.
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
        self.fading.push(ClipState { speed: self.speed, looping: self.looping, ..self.current });
        (self.current, self.fade_left) =
            (ClipState { clip, time: 0.0, fade_weight: 0.0, ..self.current }, seconds.max(0.0));
    }

    pub(super) fn advance(&mut self, scene: &Scene, seconds: f64) -> Result<(), SceneError> {
        let kept = if self.fade_left > seconds.abs() { 1.0 - seconds.abs() / self.fade_left } else { 0.0 };
        self.fade_left = (self.fade_left - seconds.abs()).max(0.0);
        self.fading.iter_mut().for_each(|state| state.fade_weight *= kept);
        self.fading.retain(|state| state.fade_weight > 0.0);
        self.current.fade_weight = 1.0 - self.fading.iter().map(|state| state.fade_weight).sum::<f64>();
        (self.current.speed, self.current.looping) = (self.speed, self.looping);
        for state in self.fading.iter_mut().chain([&mut self.current]) {
            let (clip, ClipState { speed, looping, .. }) = (scene.get(state.clip)?, *state);
            let (time, duration) = (state.time + speed * seconds, clip.duration());
            if !time.is_finite() || !(0.0..=1.0).contains(&self.weight) {
                let cause = format!("it cannot play at time {time} with a weight of {}", self.weight);
                return Err(SceneError::blame(clip, state.clip.index(), cause));
            }
            state.time = if looping && duration > 0.0 { time.rem_euclid(duration) } else { time.clamp(0.0, duration) };
        }
        Ok(())
    }
}

/// A weight for each node that a [`Layer`] animates. The layer leaves other nodes, and materials, alone.
#[doc(alias("bone mask", "avatar mask"))]
#[derive(Clone, Debug, Default, PartialEq)]
pub struct JointMask {
    weights: FxHashMap<Handle<Node>, f64>,
}

impl JointMask {
    /// Creates a mask of `root` and its descendants, such as an arm from its shoulder.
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
