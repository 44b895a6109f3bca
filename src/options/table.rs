//! Every option of a picture, declared once. The fields of [`Options`](super::Options), the command's flags and
//! their help, and the warning that a flag has no effect all follow from this table.

/// Hands the table to another macro. Under its heading in the help, each option has its help text, its name and type,
/// its parser in `values.rs` with the help's word for its value, and the outputs that use it, as a `UsedBy` of
/// `batch/ignored.rs`.
macro_rules! with_option_table {
    ($consumer:ident) => {
        $consumer! {
            "Picture" {
                /// The width in pixels, or the width and the height [default: 1000 on the longer side]
                size: Option<Size> = parsed("W[xH]") => PagesOrScale,
                /// The space around the drawing, in px, mm, cm or in
                margin: Option<Length> = parsed("LEN") => PagesOrScale,
                /// A CSS colour, or none for a transparent picture
                background: Option<Color> = parsed("COLOR") => Background,
                /// Crop to the rectangle with these two corners, in turtle units
                view: Option<Rect> = parsed("X0,Y0,X1,Y1") => All,
                /// Look at a 3D scene from these angles, in degrees
                camera: Option<AzimuthElevation> = parsed("AZIMUTH,ELEVATION") => PagesOrScale,
                /// Give a 3D scene perspective, with this field of view [default: 0, which is none]
                fov: Option<Fov> = parsed("DEGREES") => PagesOrScale,
                /// Render in flat colours, by ray tracing, or in outlines with hidden lines removed
                look: Option<Look> = parsed("flat|lit|ink") => Pages,
                /// The level of detail. Fractals end at this size, and a smaller instance of a reused part becomes one stroke
                /// [default: 0.25 for fractals and for a PNG of a 3D scene in the flat look, otherwise none]
                min_size: Option<f64> = pixels("PX") => All,
                /// Animate the turtle as it draws, for this many seconds, in a GIF, a video or an SVG
                animate: Option<f64> = positive("SECS") => MoviesAnd(&[Svg]),
                /// Make a group for each call of one of the script's functions, in SVG, JSON, GLB and OBJ
                groups: Option<Grouping> = parsed("calls") => Only(&[Svg, Json, Glb, Obj]),
                /// Show the turtle as an arrow
                show_turtle: bool = switch => Pages,
            }
            "Scene JSON and meshes" {
                /// The version of scene JSON. Version 2 stores each reused part once [default: 1]
                scene_version: Option<SceneVersion> = parsed("1|2") => Only(&[Json]),
                /// Round the numbers of scene JSON to this many decimal places
                precision: Option<Precision> = parsed("DIGITS") => Only(&[Json]),
                /// Add the tree of the turtle's steps to scene JSON, and bones to a GLB
                skeleton: bool = switch => Only(&[Json, Glb]),
                /// How many triangles a mesh has [default: medium]
                mesh_detail: Option<MeshDetail> = parsed("low|medium|high") => Only(Format::MESHES),
                /// The axis that points up in a mesh. Slicers for 3D printing expect z [default: y]
                up: Option<UpAxis> = parsed("y|z") => Only(Format::MESHES),
            }
            "Paper and plotters" {
                /// The paper size for printing: a0, a1, a2, a3, a4, a5, a6, letter, legal, tabloid, or WxH with units
                page: Option<Paper> = parsed("PAPER") => PagesOrScale,
                /// Turn the page on its side
                landscape: bool = switch => PagesOrScale,
                /// The width of hairlines, in mm unless a unit is given [default: 0.3mm on paper, else 1px]
                pen_width: Option<Length> = pen_width("LEN") => Pages,
                /// The resolution of a PNG of a page [default: 300]
                dpi: Option<f64> = positive("DPI") => Only(&[Png]),
                /// Prepare paths for a pen plotter such as an AxiDraw: a layer for each pen, hatched fills, no doubled lines, short travel
                plot: bool = switch => Pages,
                /// The spacing and angle of a plot's hatching [default: 1mm,45]
                hatch: Option<Hatch> = hatch("SPACING[,ANGLE]") => Plots,
                /// How far a plot may stray from the drawing [default: 0.05mm]
                tolerance: Option<Length> = millimetres("LEN") => Plots,
                /// In a plot, fill in strokes that are wider than the pen
                fill_strokes: bool = switch => Plots,
                /// Make one turtle unit this long, in mm unless a unit is given, instead of fitting the drawing
                unit: Option<Length> = unit("LEN") => PagesOrMeshes,
                /// The machine that G-code is for: z-axis, servo, laser, or a .toml file [default: z-axis]
                machine: Option<PathBuf> = parsed("PROFILE") => GcodeOrBed,
            }
        }
    };
}

pub(crate) use with_option_table;
