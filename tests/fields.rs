//! Noise, contours, images and points.

use glam::DVec2;
use proptest::prelude::*;

use crate::harness::*;

fn points_from(script: &str) -> Vec<DVec2> {
    numbers_from(script).chunks(2).map(DVec2::from_slice).collect()
}

#[test]
fn noise_is_smooth_centred_within_its_range_and_follows_only_the_seed() {
    for more in ["", "3", "3 -7", "3 -7 100 #:octaves 3"] {
        let values = numbers_from(&format!(
            "(display (map (lambda (step) (noise (/ step 50) {more})) (iota 20000 -10000)))"
        ));
        let (mean, most) =
            (values.iter().sum::<f64>() / 2e4, values.iter().fold(0.0, |most, value| value.abs().max(most)));
        assert!(mean.abs() < 0.02 && (0.25..=1.0).contains(&most), "{mean} {most}");
        assert!(values.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.08) && values[10_000] != 0.0);
    }
    let folder =
        Folder::with("(define before (noise 1 2)) (display (list (random) (= before (noise 1 2)) before))");
    let [first, other] = [1, 2].map(|seed| folder.frond(&format!("s.scm --seed {seed}")).ok().out);
    assert!(first.contains("#t") && first.split(' ').nth(2) != other.split(' ').nth(2));
    assert_eq!(printed("(noise 1) (display (random))"), printed("(display (random))"));
}

#[test]
fn contours_lie_on_their_level_close_or_end_at_the_frame() {
    let circle = points_from("(display (contours hypot -2 -2 2 2 '(1)))");
    assert!(
        circle.iter().all(|point| (point.length() - 1.0).abs() < 1e-4) && circle.first() == circle.last()
    );
    let ends = points_from(
        "(display (map (lambda (line) (list (car line) (last line))) (contours (lambda (x y) y) 0 0 3 4 1 #:steps 7)))",
    );
    assert!(
        ends.len() == 2
            && ends[0].abs_diff_eq(DVec2::new(0.0, 2.0), 1e-9)
            && ends[1].abs_diff_eq(DVec2::new(3.0, 2.0), 1e-9),
        "{ends:?}"
    );
    let saddle = "(display (map (lambda (level) (length (contours * -1 -1 1 1 (list level) #:steps 1))) '(-0.1 0.1 5)))";
    assert_eq!(numbers_from(saddle), [2.0, 2.0, 0.0]);
}

#[test]
fn scattered_points_keep_their_distance_and_fill_every_piece() {
    let points = points_from("(display (scatter (with-scene (circle 8) (move 30000) (rectangle 4 4)) 1))");
    let nearest = |to: DVec2| {
        points.iter().filter(|&&point| point != to).map(|point| point.distance(to)).fold(f64::MAX, f64::min)
    };
    assert!(points.iter().all(|&point| nearest(point) >= 1.0
        && (point.length() < 8.0 || (point - DVec2::X * 30_000.0).abs().max_element() < 2.0)));
    assert!(
        (-5..=5).all(|x| (-5..=5).all(|y| nearest(DVec2::new(x.into(), y.into())) < 1.25))
            && nearest(DVec2::X * 30_000.0) < 1.25
    );
}

proptest! {
    #![proptest_config(seeded(32))]

    /// So small a lattice gives repeated and collinear points, and several on one circle.
    #[test]
    fn cells_triangles_and_point_sets_agree_with_brute_force(sites in prop::collection::vec((0..5_i32, 0..4_i32), 1..12), probe in (-1.0..5.0_f64, -1.0..4.0_f64)) {
        let (probe, listed) = (DVec2::from(probe), sites.iter().map(|(x, y)| format!("({x} {y})")).collect::<String>());
        let sites: Vec<DVec2> = sites.iter().map(|&(x, y)| DVec2::new(x.into(), y.into())).collect();
        let ask = |question: &str| numbers_from(&format!("(define sites '({listed})) (define probe '({:?} {:?})) (display {question})", probe.x, probe.y));
        let least = sites.iter().map(|site| site.distance(probe)).fold(f64::MAX, f64::min);
        let holds = ask("(map (lambda (cell) (if (apply scene-contains? (with-scene (polygon cell)) probe) 1 0)) (voronoi sites '(-1 -1 5 4)))");
        prop_assert_eq!(holds, sites.iter().map(|site| f64::from(site.distance(probe) == least)).collect::<Vec<f64>>());
        for corners in ask("(delaunay sites)").chunks(6) {
            let is_clear = |site: &DVec2| {
                let [a, b, c] = [0, 2, 4].map(|at| DVec2::from_slice(&corners[at..]) - site).map(|way| way.extend(way.length_squared()));
                a.dot(b.cross(c)) <= 0.0
            };
            prop_assert!(sites.iter().all(is_clear));
        }
        let found = ask("(let ((set (make-point-set))) (for-each (lambda (site) (point-set-add! set site)) sites) (list (nearest set probe) (within set probe 2)))");
        prop_assert_eq!(DVec2::from_slice(&found).distance(probe), least);
        prop_assert_eq!(found[2..].to_vec(), sites.iter().filter(|site| site.distance(probe) <= 2.0).flat_map(DVec2::to_array).collect::<Vec<f64>>());
    }
}

#[test]
fn a_shape_sees_a_point_set_grow() {
    let script = "(define set (make-point-set '((9 0)))) (define-shape (s) (forward (car (nearest set '(0 0))))) (s) (s) (point-set-add! set '(1 0)) (s) (display (position))";
    assert_eq!(numbers_from(script), [19.0, 0.0]);
}

#[test]
fn an_image_is_upright_in_all_eight_orientations_as_in_pillow() {
    if !python_has("PIL") {
        return;
    }
    let folder = Folder::with(
        "(for-each (lambda (ending) (dotimes (i 8) (define image (load-image (string-append (number->string (+ i 1)) ending)))
           (for-each (lambda (n) (display n) (newline)) (list (image-width image) (image-brightness image 0 0) (image-brightness image 99 0))))) '(\".png\" \".jpg\"))",
    );
    let program = "from PIL import Image, ImageOps
image = Image.frombytes('L', (2, 2), bytes([0, 85, 170, 255])).resize((32, 16), Image.NEAREST)
for ending in ['png', 'jpg']:
  for number in range(1, 9):
    facts = Image.Exif(); facts[274] = number
    image.save(f'{number}.{ending}', exif=facts)
    upright = ImageOps.exif_transpose(Image.open(f'{number}.{ending}'))
    print(upright.width, *(upright.getpixel((x, upright.height - 1)) / 255 for x in (0, upright.width - 1)))";
    let numbers =
        |text: String| text.split_whitespace().map(|word| word.parse().unwrap()).collect::<Vec<f64>>();
    let expected = numbers(folder.write("make.py", program).tool("python3", "make.py").out);
    let found = numbers(folder.frond("s.scm").ok().out);
    assert!(
        found.len() == 48 && found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 0.01),
        "{found:?} {expected:?}"
    );
    let whole = folder.bytes("1.jpg");
    folder.write("1.jpg", [&whole[..20], &[0, 0], &whole[20..]].concat()).frond("s.scm").ok();
    folder.write("1.png", &whole[..whole.len() - 10]).frond("s.scm").fails(1, "1.png is not a valid image");
}

#[test]
fn an_image_obeys_the_folder_rules_and_its_limit() {
    let mut huge = Vec::new();
    png::Encoder::new(&mut huge, 9000, 9000)
        .write_header()
        .unwrap()
        .write_chunk(png::chunk::IDAT, &[0])
        .unwrap();
    let folder = Folder::new();
    folder.write("huge.png", huge).write("text.png", "words");
    for (name, status, words) in [
        ("../a.png", 1, "may not read"),
        ("huge.png", 3, "81,000,000 pixels"),
        ("text.png", 1, "not a PNG or a JPEG"),
    ] {
        folder.piped("-", &format!("(load-image \"{name}\")")).fails(status, words);
    }
}

#[test]
fn the_cells_of_points_on_a_slanted_line_tile_their_frame() {
    let found = numbers_from(
        "(define sites (map (lambda (i) (list (* i (cos .5)) (* i (sin .5)))) (iota 20)))
         (display (cons (length (delaunay sites)) (map (lambda (cell) (scene-area (with-scene (polygon cell)))) (voronoi sites '(-5 -5 25 25)))))",
    );
    assert!(
        found[0] == 0.0
            && found[1..].iter().all(|&area| area > 10.0)
            && (found.iter().sum::<f64>() - 900.0).abs() < 1e-4,
        "{found:?}"
    );
}

#[test]
fn a_square_ten_spacings_wide_holds_between_50_and_100_scattered_points() {
    assert_eq!(printed("(display (< 50 (length (scatter (with-scene (rectangle 10 10)) 1)) 100))"), "#t");
}
