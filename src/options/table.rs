//! Every option of a picture, declared once. The fields of [`Options`](super::Options), the command's flags and
//! their help, and the warning that a flag has no effect all follow from this table.

/// Hands the table to another macro. Under its heading in the help, each option has its help text, what else clap
/// has to know, its name and type, and after `=>` the outputs that use it, as a `UsedBy` of `cli/ignored.rs`.
macro_rules! with_option_table {
    ($consumer:ident) => {
        $consumer! {
            "Picture" {
                /// The size in pixels [default: 1000 on the longer side]
                #[arg(value_name = "W[xH]", conflicts_with = "page")]
                size: Option<Size> => PagesOrScale,
                /// The space round the drawing, in px, mm, cm or in
                #[arg(value_name = "LEN")]
                margin: Option<Length> => PagesOrScale,
                /// A CSS colour, or none for a transparent picture
                #[arg(value_name = "COLOR")]
                background: Option<Color> => Background,
                /// Show this part of the world, and clip the rest
                #[arg(value_name = "X0,Y0,X1,Y1", allow_hyphen_values = true)]
                view: Option<Rect> => All,
                /// Look at a 3D scene from these angles, in degrees
                #[arg(value_name = "AZIMUTH,ELEVATION", allow_hyphen_values = true)]
                camera: Option<AzimuthElevation> => PagesOrScale,
                /// Give a 3D scene perspective, with this field of view [default: 0, which is none]
                #[arg(value_name = "DEGREES")]
                fov: Option<Fov> => PagesOrScale,
                /// Draw in flat colours, lit by a sun, or in outlines with hidden lines removed
                #[arg(value_name = "flat|lit|ink")]
                look: Option<Look> => Pages,
                /// End fractals at marks this small, and draw a smaller reused part as one mark with as much ink
                /// [default: 0.25 for fractals and for a flat PNG in 3D, otherwise none]
                #[arg(value_name = "PX", value_parser = pixels)]
                min_size: Option<f64> => All,
                /// Show the turtle drawing for this long, in a movie or in an SVG that draws itself
                #[arg(value_name = "SECS", value_parser = positive)]
                animate: Option<f64> => MoviesAnd(&[Svg]),
                /// Make a group in SVG, JSON, GLB and OBJ of each call of the script's own functions that draws
                #[arg(value_name = "calls")]
                groups: Option<Grouping> => Only(&[Svg, Json, Glb, Obj]),
                /// Show the turtle as an arrow
                show_turtle: bool => Pages,
            }
            "Scene JSON and meshes" {
                /// The version of scene JSON. Version 2 stores each reused part once [default: 1]
                #[arg(value_name = "1|2")]
                scene_version: Option<SceneVersion> => Only(&[Json]),
                /// Round the numbers of scene JSON to this many decimal places
                #[arg(value_name = "DIGITS", allow_negative_numbers = true)]
                precision: Option<Precision> => Only(&[Json]),
                /// Add the tree of the turtle's steps to scene JSON, and bones to a GLB
                skeleton: bool => Only(&[Json, Glb]),
                /// How fine a mesh is [default: medium]
                #[arg(value_name = "low|medium|high")]
                mesh_detail: Option<MeshDetail> => Only(Format::MESHES),
                /// The axis of a mesh along which the scene's y runs [default: y]
                #[arg(value_name = "y|z")]
                up: Option<UpAxis> => Only(Format::MESHES),
            }
            "Paper and plotters" {
                /// a0 to a6, letter, legal, tabloid, or WxH with units
                #[arg(value_name = "PAPER")]
                page: Option<Paper> => PagesOrScale,
                /// Turn the page on its side
                #[arg(conflicts_with = "size")]
                landscape: bool => PagesOrScale,
                /// The width of hairlines, in mm unless a unit is given [default: 0.3mm on paper, else 1px]
                #[arg(value_name = "LEN", value_parser = pen_width)]
                pen_width: Option<Length> => Pages,
                /// The resolution of a PNG of a page [default: 300]
                #[arg(value_parser = positive)]
                dpi: Option<f64> => Only(&[Png]),
                /// Make plot-ready paths: a layer for each pen, hatched fills, no line twice, short travel
                plot: bool => Pages,
                /// The hatching of fills in a plot [default: 1mm,45]
                #[arg(value_name = "SPACING[,ANGLE]", value_parser = hatch)]
                hatch: Option<Hatch> => Plots,
                /// How far a plot may stray from the drawing [default: 0.05mm]
                #[arg(value_name = "LEN", value_parser = millimetres)]
                tolerance: Option<Length> => Plots,
                /// Plot strokes that are wider than the pen at their width
                fill_strokes: bool => Plots,
                /// Make one turtle unit this long, in mm unless a unit is given, instead of fitting the drawing
                #[arg(value_name = "LEN", value_parser = unit)]
                unit: Option<Length> => PagesOrMeshes,
                /// What G-code is for: z-axis, servo, laser, or a .toml file [default: z-axis]
                #[arg(value_name = "PROFILE")]
                machine: Option<PathBuf> => GcodeOrBed,
            }
        }
    };
}

pub(crate) use with_option_table;
