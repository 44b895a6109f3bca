//! Black-box tests, a file a topic.

mod command_line;
mod encodings;
mod errors;
mod exports;
mod fractint;
mod generated;
mod harness;
mod layout;
mod libraries;
mod library;
mod limits;
mod live;
mod lsystems;
mod manual;
mod meshes;
mod motifs;
mod plotting;
mod reuse;
mod scene_json;
mod scheme;
mod soundness;
mod tiers;
mod turtle;
mod variations;
