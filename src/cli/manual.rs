//! The manual's pages, for `frond doc` to point at.

macro_rules! pages {
    ($($file:literal)*) => { &[$((concat!("docs/", $file, ".md"), include_str!(concat!("../../docs/", $file, ".md")))),*] };
}

/// Each with its path. Those that only list things are left out.
pub const PAGES: &[(&str, &str)] = pages!(
    "guides/animation" "guides/courses" "guides/embedding" "guides/live" "guides/plant-3d" "guides/playground"
    "guides/plot" "guides/print" "guides/recipes" "guides/steel" "guides/svg" "concepts/3d"
    "concepts/fractals" "concepts/l-systems" "concepts/reuse" "concepts/scenes" "concepts/scopes"
    "concepts/turtle" "tutorial" "troubleshooting" "reference/animations" "reference/command-line"
    "reference/drawing" "reference/images" "reference/l-systems" "reference/limits" "reference/looks"
    "reference/meshes" "reference/plots" "reference/scene-json-2" "reference/scene-json" "reference/scheme"
    "reference/svg-import"
);
