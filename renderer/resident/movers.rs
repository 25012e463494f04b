//! Which of a view's objects have moved since its last frame, and from where.

use super::draw_list::Draw;
use super::{DrawList, DrawLists, Resident};
use crate::shaders::ObjectData;

/// Kept for each view, so that views which are drawn at different rates each get their own motion.
#[derive(Default)]
pub(crate) struct Movers {
    pub list: DrawList,
    /// For each of the list's objects.
    pub earlier: Vec<ObjectData>,
    /// By object: the last frame that saw it, and where.
    seen: Vec<Option<(u64, ObjectData)>>,
    frame: u64,
}

impl Movers {
    /// Compares what `lists` draw with what they drew at the last call.
    pub fn find(&mut self, resident: &Resident, lists: &DrawLists) {
        self.frame += 1;
        self.list.clear();
        self.earlier.clear();
        for source in lists.all() {
            let first_variant = self.list.variants.len();
            self.list.variants.extend(&source.variants);
            for draw in &source.draws {
                let start = self.list.objects.len() as u32;
                for &object in &source.objects[draw.instances.start as usize..draw.instances.end as usize] {
                    self.note(object, resident.objects.data(object));
                }
                let instances = start..self.list.objects.len() as u32;
                if !instances.is_empty() {
                    self.list.draws.push(Draw { variant: first_variant + draw.variant, instances, ..*draw });
                }
            }
        }
        for &object in lists.all().flat_map(|list| &list.objects) {
            if object as usize >= self.seen.len() {
                self.seen.resize(object as usize + 1, None);
            }
            self.seen[object as usize] = Some((self.frame, *resident.objects.data(object)));
        }
    }

    fn note(&mut self, object: u32, now: &ObjectData) {
        if let Some(Some((frame, earlier))) = self.seen.get(object as usize)
            && frame + 1 == self.frame
            && earlier != now
        {
            self.list.objects.push(object);
            self.earlier.push(*earlier);
        }
    }
}
