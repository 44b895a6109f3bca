//! Builds a bounding volume hierarchy (BVH) with obvhs.

use obvhs::BvhBuildParams;
use obvhs::aabb::Aabb;
use obvhs::bvh2::Bvh2;
use obvhs::bvh2::leaf_collapser::collapse;
use obvhs::bvh2::reinsertion::ReinsertionOptimizer;
use obvhs::ploc::PlocBuilder;

/// Repeats the steps of obvhs's own builder, which times itself: in a browser, reading the clock panics.
pub fn build_bvh(boxes: &[Aabb], effort: BvhBuildParams) -> Bvh2 {
    let BvhBuildParams { ploc_search_distance, sort_precision, search_depth_threshold, .. } = effort;
    let (mut builder, numbers) = (PlocBuilder::with_capacity(boxes.len()), (0..boxes.len() as u32).collect());
    let mut tree =
        builder.build(ploc_search_distance, boxes, numbers, sort_precision, search_depth_threshold);
    let (mut mover, share) = (ReinsertionOptimizer::default(), effort.reinsertion_batch_ratio);
    mover.run(&mut tree, share, None);
    collapse(&mut tree, effort.max_prims_per_leaf, effort.collapse_traversal_cost);
    mover.run(&mut tree, share * effort.post_collapse_reinsertion_batch_ratio_multiplier, None);
    tree
}
