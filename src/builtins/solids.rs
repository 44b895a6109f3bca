//! Solids, leaves and petals, and the camera and the light by which a 3D scene is seen.

use std::rc::Rc;

use glam::DVec3;

use crate::error::Result;
use crate::scene::{AzimuthElevation, Blade, Color, Degrees, Fov, Look, Scene};
use crate::scheme::data::{Fallible, Fault, Foreign, Heap};
use crate::scheme::vm::{Finite, OrFalse, arguments, primitives, returned};
use crate::turtle::{Extent, Side, Turtle};

struct Peak(f64);

impl Foreign for Blade {
    fn noun(&self) -> &'static str {
        "blade"
    }
}

arguments! {
    Look, "'flat, 'lit or 'ink", |heap, name| Look::named(&heap.label(name)?);
    Fov, Fov::EXPECTED, |heap, degrees| Fov::new(heap.as_finite(degrees)?);
    Peak, "#:peak as a number between 0 and 1", |heap, peak| heap.as_finite(peak).filter(|peak| 0.0 < *peak && *peak < 1.0).map(Peak);
    Rc<Blade>, "a blade", Heap::shared;
}

returned! {
    Blade, Heap::wrap;
}

primitives!(
    /// (look name)
    /// Chooses the renderer: `'flat`, the default; `'lit`, for ray tracing; or `'ink`, for outlines with hidden lines
    /// removed.
    /// Search: render, shading, lighting, shadow
    /// > (look 'lit) (pen-color "gold") (dot 1)
    fn look(turtle: &mut Turtle, look: Look) {
        turtle.settings_mut().view.look = Some(look);
    }

    /// (%camera azimuth elevation fov)
    fn camera(turtle: &mut Turtle, azimuth: Degrees, elevation: Degrees, fov: OrFalse<Fov>) {
        let view_settings = &mut turtle.settings_mut().view;
        (view_settings.camera, view_settings.fov) = (Some(AzimuthElevation { azimuth, elevation }), fov.0);
    }

    /// (sun azimuth elevation)
    /// Aims the light of the lit look. Its angles are measured as the camera's are.
    /// Search: shadow
    /// > (look 'lit) (sun 80 20) (pen-color "gold") (dot 1)
    fn sun(turtle: &mut Turtle, azimuth: Degrees, elevation: Degrees) {
        turtle.settings_mut().view.sun = Some(AzimuthElevation { azimuth, elevation });
    }

    /// (ground)
    /// In the lit look, adds a level plane under the scene to catch its shadow. The plane has the background's colour.
    /// Search: floor
    /// > (look 'lit) (ground) (pen-color "gold") (dot 1)
    fn ground(turtle: &mut Turtle) {
        turtle.settings_mut().view.has_ground = true;
    }

    /// (block length width height)
    /// Draws a solid box in the pen's colour, centred on the turtle, even if the pen is up. Its length is along the
    /// heading.
    /// Search: cube, cuboid
    /// > (look 'ink) (camera 30 20) (block 2 4 6) (scene-bounds)  => (-1.0 -2.0 -3.0 1.0 2.0 3.0)
    fn block(turtle: &mut Turtle, length: Finite, width: Finite, height: Finite) -> Result<()> {
        turtle.block(DVec3::new(length.0, width.0, height.0).abs())
    }

    /// (%blade length width peak curl fold petal?)
    fn blade(
        length: Side,
        width: Extent,
        peak: Peak,
        curl: Degrees,
        fold: Degrees,
        is_petal: bool,
    ) -> Fallible<Blade> {
        if curl.0.abs() > 720.0 || fold.0.abs() > 180.0 {
            return Err(Fault::says("takes a #:curl of up to 720 degrees, and a #:fold of up to 180"));
        }
        Ok(Blade { length: length.0, width: width.0, peak: peak.0, curl, fold, is_petal })
    }

    /// (%painted blade color tip veins)
    fn painted(blade: Rc<Blade>, color: Color, tip: Color, veins: OrFalse<Color>) -> Scene {
        blade.scene([color, tip], veins.0)
    }
);
