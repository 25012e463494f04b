//! Running a graph by itself, for the tests of compute passes.

use bytemuck::Pod;

use super::{Backend, BufferId, Graph, Transients};
use crate::gpu::{Buffer, DescriptorPools, FrameResources, Gpu, GpuOptions, Submitter};

/// Runs `test` on a new device, and fails on any finding of the validation layer.
pub fn with_gpu(test: impl FnOnce(&Gpu)) {
    let gpu = Gpu::new(&GpuOptions { validate: true, pipeline_cache: None, ..GpuOptions::default() }).unwrap();
    test(&gpu);
    assert_eq!(gpu.validation().findings(), [""; 0]);
}

/// Runs the passes that `build` adds, and returns what the buffers that it names then hold.
pub fn compute<const N: usize>(gpu: &Gpu, build: impl FnOnce(&mut Graph) -> [BufferId<u32>; N]) -> [Vec<u32>; N] {
    let (mut frame, mut transients) = (FrameResources::default(), Transients::default());
    let (mut pools, mut submitter) = (DescriptorPools::new(&gpu.device), Submitter::new(&gpu.device));
    let commands = submitter.begin().unwrap().0;
    let mut backend = Backend {
        commands,
        frame: &mut frame,
        pools: &mut pools,
        transients: &mut transients,
        background: None,
        dot: None,
    };
    let mut graph = backend.graph();
    let copies = build(&mut graph).map(|result| {
        let copy = Buffer::for_read_back(&gpu.device, "a result", 4 * result.len() as u64).unwrap();
        let to = graph.import_buffer(&copy);
        graph.read_back_buffer(result, to);
        copy
    });
    graph.execute().unwrap();
    submitter.submit(1, None).unwrap();
    submitter.finish().unwrap();
    copies.map(|copy| copy.with_bytes(|bytes| bytemuck::pod_collect_to_vec(bytes)))
}

/// A transient buffer that holds `values`.
pub fn filled<T: Pod>(graph: &mut Graph, values: &[T]) -> BufferId<T> {
    let buffer = graph.buffer("a test's input", values.len() as u32);
    graph.upload(buffer, |staged| staged.copy_from_slice(values)).unwrap();
    buffer
}
