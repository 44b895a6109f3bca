//! Reads the skeleton of scene JSON.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::file::File;
use super::stored::{Extent, Point, Whole, check_dimensions};
use crate::error::Result;
use crate::scene::{Node, NodeId, Skeleton};

#[derive(Deserialize)]
#[serde(expecting = "an object with \"points\", \"parents\", \"radii\" and \"depths\"")]
struct StoredSkeleton {
    points: Vec<Point>,
    parents: Vec<f64>,
    radii: Vec<Extent>,
    depths: Vec<Whole>,
}

pub fn read(file: &File, stored: &RawValue, dimensions: u64) -> Result<Skeleton> {
    let fault = |message: String| file.fault(stored.get(), "the skeleton", &message);
    let StoredSkeleton { points, parents, radii, depths } = file.parse(stored.get(), "the skeleton")?;
    check_dimensions(&points, dimensions).map_err(fault)?;
    if [parents.len(), radii.len(), depths.len()] != [points.len(); 3] {
        return Err(fault("the four lists differ in length".to_owned()));
    }
    let node = |index: usize| {
        let parent = match parents[index] {
            -1.0 => None,
            parent if parent.fract() == 0.0 && (0.0..index as f64).contains(&parent) => {
                Some(NodeId::of(parent as usize))
            }
            parent => {
                return Err(fault(format!(
                    "parents[{index}] is {parent}, which is neither an earlier node nor -1"
                )));
            }
        };
        let depth = depths[index].0.try_into().unwrap_or(u32::MAX);
        Ok(Node { point: points[index].at, parent, radius: radii[index].0, depth })
    };
    Ok(Skeleton { nodes: (0..points.len()).map(node).collect::<Result<_>>()? })
}
