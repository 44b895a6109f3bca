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
    carriers: Option<Vec<f64>>,
    radii: Vec<Extent>,
    depths: Vec<Whole>,
}

pub fn read(file: &File, stored: &RawValue, dimensions: u64) -> Result<Skeleton> {
    let fault = |message: String| file.fault(stored.get(), "the skeleton", &message);
    let StoredSkeleton { points, parents, carriers, radii, depths } =
        file.parse(stored.get(), "the skeleton")?;
    check_dimensions(&points, dimensions).map_err(fault)?;
    let carriers = carriers.as_ref().unwrap_or(&parents);
    if [parents.len(), carriers.len(), radii.len(), depths.len()] != [points.len(); 4] {
        return Err(fault("the lists differ in length".to_owned()));
    }
    let earlier = |name: &str, list: &[f64], index: usize| match list[index] {
        -1.0 => Ok(None),
        node if node.fract() == 0.0 && (0.0..index as f64).contains(&node) => {
            Ok(Some(NodeId::of(node as usize)))
        }
        node => Err(fault(format!("{name}[{index}] is {node}, which is neither an earlier node nor -1"))),
    };
    let node = |index: usize| {
        let parent = earlier("parents", &parents, index)?;
        let carrier = parent.or(earlier("carriers", carriers, index)?);
        let depth = depths[index].0.try_into().unwrap_or(u32::MAX);
        Ok(Node { point: points[index].at, parent, carrier, radius: radii[index].0, depth })
    };
    Ok(Skeleton { nodes: (0..points.len()).map(node).collect::<Result<_>>()? })
}
