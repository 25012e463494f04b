//! Suballocating meshes from pages, and pooling the pages that rays read.

use super::page::{Allocation, Capacity, Page, PageKind, PageStreams};
use super::vertex::Attribute;
use crate::gpu::Result;
use crate::gpu_scene::arena::Arena;
use crate::graph::{BufferId, Graph};

const MIN_PAGE: Capacity = Capacity { vertices: 1 << 14, index_words: 1 << 15 };
/// Only a page for a single large mesh exceeds this.
const MAX_PAGE: Capacity = Capacity { vertices: 1 << 21, index_words: 1 << 23 };

#[derive(Default)]
pub(super) struct Pages {
    pages: Vec<Option<Page>>,
    /// A ray may hit any mesh, and the baseline device cannot index buffer descriptors. So the pages of
    /// traced meshes move into this one buffer, from which the rasteriser then draws them too.
    vertex_pool: Option<Arena<u32>>,
}

impl Pages {
    pub fn import(&self, graph: &mut Graph, page: usize) -> Option<PageStreams> {
        Some(self.pages[page].as_ref()?.import(graph, self.vertex_pool.as_ref()))
    }

    pub fn import_all(&self, graph: &mut Graph) -> Vec<Option<PageStreams>> {
        (0..self.pages.len()).map(|page| self.import(graph, page)).collect()
    }

    /// Allocates from a page of this kind. A new page is sized for what is `expected`, within limits.
    pub fn allocate(
        &mut self,
        graph: &Graph,
        kind: PageKind,
        needed: Capacity,
        expected: Capacity,
    ) -> Result<Allocation> {
        let pages = self.pages.iter_mut().enumerate().filter_map(|(index, page)| Some((index, page.as_mut()?)));
        if let Some(found) =
            pages.filter(|(_, page)| page.kind == kind).find_map(|(index, page)| page.allocate(index, needed))
        {
            return Ok(found);
        }
        // Doubling keeps the pages few when meshes arrive one by one.
        let doublings = self.pages.iter().flatten().filter(|page| page.kind == kind).count().min(8);
        let size = |of: fn(&Capacity) -> u32| {
            of(&expected).max(of(&MIN_PAGE) << doublings).min(of(&MAX_PAGE)).max(of(&needed))
        };
        self.add_page(
            graph,
            kind,
            Capacity { vertices: size(|it| it.vertices), index_words: size(|it| it.index_words) },
            needed,
        )
    }

    /// Adds a page of `capacity`, and allocates what is `needed` at its start.
    pub fn add_page(
        &mut self,
        graph: &Graph,
        kind: PageKind,
        capacity: Capacity,
        needed: Capacity,
    ) -> Result<Allocation> {
        let index = super::vacant_slot(&mut self.pages);
        let page = self.pages[index].insert(Page::new(graph, kind, capacity)?);
        Ok(page.allocate(index, needed).expect("the page was made to fit"))
    }

    pub fn free(&mut self, Allocation { page, vertices, index_words }: Allocation) {
        if let Some(page) = &mut self.pages[page] {
            page.vertices.free_range(vertices);
            page.index_words.free_range(index_words);
        }
    }

    pub fn drop_empty(&mut self) {
        for page in self.pages.iter_mut().filter_map(|page| page.take_if(|page| page.vertices.is_empty())) {
            if let Some((pool, words)) = self.vertex_pool.as_mut().zip(page.pooled_words()) {
                pool.free(words);
            }
        }
    }

    /// Moves the vertices of these pages, each named once, into the pool.
    pub fn pool(&mut self, graph: &mut Graph, pages: &[usize]) -> Result<()> {
        let pool = match &mut self.vertex_pool {
            Some(pool) => pool,
            vacant => vacant.insert(Arena::new(graph, "vertex pool")?),
        };
        pool.reserve(graph, pages.iter().flat_map(|&page| &self.pages[page]).map(Page::unpooled_words).sum())?;
        pages.iter().try_for_each(|&page| self.pages[page].iter_mut().try_for_each(|page| page.move_into(graph, pool)))
    }

    pub fn import_pool(&self, graph: &mut Graph) -> Result<BufferId<u32>> {
        match &self.vertex_pool {
            Some(pool) => Ok(pool.import(graph)),
            None => graph.constants(&[]),
        }
    }

    pub fn pool_offset(&self, page: usize, attribute: Attribute, vertex: u32) -> Option<u32> {
        self.pages[page].as_ref()?.pool_offset(attribute, vertex)
    }
}
