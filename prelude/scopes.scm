;;; Scopes

; Opening a scope gives its depth, and closing goes back to that depth. A continuation remembers the
; scopes too, so an escape or a caught error undoes them without the cost of dynamic-wind.
(define-syntax %scoped
  (syntax-rules ()
    ((_ opening) (%close opening (%no-body)))
    ((_ opening body ...) (%close opening (let () body ...)))))

(define-syntax %affected
  (syntax-rules ()
    ((_ opening) (%scoped opening))
    ((_ opening body ...) (%close-effect opening (let () body ...)))))

(define-syntax %styled
  (syntax-rules ()
    ((_ keyword opening) (%scoped opening))
    ((_ keyword opening body ...) (%close-pen opening (let () body ...) 'keyword))))

(define-syntax %no-body
  (syntax-rules ()
    ((_) (%warn "has no body, so it does nothing" "what it applies to goes inside its parentheses"))))

;; (with-copy body ...)
;; Runs the body on a copy of the turtle. The drawing stays, and the turtle's position, heading, scale and pen are
;; restored.
;; Search: branch, save, restore, push, pop, recursion
;; > (forward 2) (with-copy (left 40) (forward 2)) (forward 2) (position)  => (4.0 0.0)
(define-syntax with-copy
  (syntax-rules ()
    ((_ body ...) (%scoped (%copy) body ...))))

;; (with-scale factor body ...)
;; Like `with-copy`, with the copy's scale multiplied by the factor.
;; Search: branch, shrink, resize, size, recursion
;; > (circle 10) (with-scale 1/2 (circle 10) (current-scale))  => 0.5
(define-syntax with-scale
  (syntax-rules ()
    ((_ factor body ...) (%scoped (%scale factor) body ...))))

;; (with-stretch along across body ...)
;; Like `with-scale`, with one factor along the heading and another across it. A negative factor mirrors.
;; Search: squash, transform, affine
;; > (with-stretch 3 1 (circle 1)) (scene-bounds)  => (-3.0 -1.0 3.0 1.0)
(define-syntax with-stretch
  (syntax-rules ()
    ((_ along across body ...) (%affected (%stretch along across) body ...))))

;; (with-skew degrees body ...)
;; Slants the body by an angle, so that whatever lies to the left leans forward. The turtle is restored afterwards.
;; Search: shear, italic, transform
;; > (with-skew 45 (rectangle 2 2)) (map round (scene-bounds))  => (-2.0 -1.0 2.0 1.0)
(define-syntax with-skew
  (syntax-rules ()
    ((_ degrees body ...) (%affected (%skew degrees) body ...))))

;; (with-color color body ...)
;; Draws the body in a colour. The turtle stays where the body leaves it.
;; > (pen-width 0.3) (with-color "crimson" (forward 1)) (forward 1) (position)  => (2.0 0.0)
(define-syntax with-color
  (syntax-rules ()
    ((_ value body ...) (%styled color (%color value) body ...))))

;; (with-width width body ...)
;; Draws the body with a pen of that width.
;; Search: thickness
;; > (with-width 0.3 (forward 1)) (forward 1)
(define-syntax with-width
  (syntax-rules ()
    ((_ value body ...) (%styled width (%width value) body ...))))

;; (with-layer name body ...)
;; Draws the body on a named layer: an Inkscape layer in SVG, and a pen of its own in a plot.
;; Search: plotter, material
;; > (with-layer "stems" (forward 1))
(define-syntax with-layer
  (syntax-rules ()
    ((_ name body ...) (%scoped (%layer name) body ...))))

;; (with-group name [#:data pairs] body ...)
;; Names what the body draws, as a group in SVG and JSON. Groups nest, and do not change the picture. The data are
;; pairs of a key and a number, string, symbol or boolean. The key `title` becomes a tooltip.
;; Search: id, class, CSS, Inkscape
;; > (with-group "leaf" #:data '((title . "An ash leaf") (age . 2)) (forward 1))
(define-syntax with-group
  (syntax-rules ()
    ((_ name #:data data body ...) (%scoped (%group name data) body ...))
    ((_ name body ...) (%scoped (%group name '()) body ...))))

;; (with-mirror body ...)
;; Swaps left and right within the body. The turtle stays where the body leaves it.
;; Search: reflect, flip
;; > (with-copy (arc 1 90)) (with-mirror (arc 1 90)) (heading)  => 270.0
(define-syntax with-mirror
  (syntax-rules ()
    ((_ body ...) (%scoped (%mirror) body ...))))

;; (with-fill color body ...)
;; Fills the outline that the body walks, with a colour or a gradient. The outline is drawn on top, unless the pen
;; is up.
;; Search: solid, paint, begin_fill
;; > (with-fill "gold" (repeat 3 (forward 1) (left 120)))
(define-syntax with-fill
  (syntax-rules ()
    ((_ color) (%scoped (%fill color)))
    ((_ color body ...) (%close-fill (%fill color) (let () body ...)))))

;; (filled body ...)
;; Like `with-fill`, in the pen's colour and with no outline. The pen is up within the body.
;; > (pen-color "teal") (filled (rectangle 4 2)) (list (scene-area (current-scene)) (scene-segment-count))  => (8.0 0)
(define-syntax filled
  (syntax-rules ()
    ((_) (%scoped (%filled)))
    ((_ body ...) (%close-fill (%filled) (let () body ...)))))

;; (with-opacity opacity body ...)
;; Multiplies the opacity of each shape that the body draws by a number from 0 to 1.
;; Search: transparent, transparency, translucent, alpha
;; > (with-opacity 0.3 (dot 2) (move 1) (dot 2))
(define-syntax with-opacity
  (syntax-rules ()
    ((_ opacity body ...) (%scoped (%opacity opacity) body ...))))

;; (with-order z body ...)
;; Gives the body's shapes a z-index. They are painted over shapes with a lower z, and under those with a higher
;; one. Other shapes have 0.
;; Search: z-index, depth, front, behind
;; > (with-order 1 (dot 1)) (with-color "gold" (dot 2))
(define-syntax with-order
  (syntax-rules ()
    ((_ z body ...) (%scoped (%order z) body ...))))

;; (with-symmetry count [#:mirror #t] body ...)
;; Runs the body once on a copy of the turtle, and repeats its drawing evenly around the turtle. `#:mirror` adds
;; each copy's reflection.
;; Search: kaleidoscope, mandala, radial, rotate
;; > (with-symmetry 6 #:mirror #t (left 10) (forward 1)) (scene-segment-count)  => 12
(define-syntax with-symmetry
  (syntax-rules ()
    ((_ count #:mirror mirrors? body ...) (%affected (%symmetry count mirrors?) body ...))
    ((_ count body ...) (%affected (%symmetry count #f) body ...))))

;; (with-smooth body ...)
;; Draws curves through the corners that the turtle visits, and through those of `polyline` and `polygon`.
;; Search: spline, round
;; > (with-smooth (repeat 4 (forward (sqrt 2)) (left 90))) (round (* 100 (scene-area (current-scene))))  => 314.0
(define-syntax with-smooth
  (syntax-rules ()
    ((_ body ...) (%affected (%smooth) body ...))))

;; (with-taper body ...)
;; Blends the width along each step, from that of the step before to the pen's current width.
;; Search: variable width, brush
;; > (with-taper (pen-width 2) (forward 1) (pen-width 0) (forward 9))
(define-syntax with-taper
  (syntax-rules ()
    ((_ body ...) (%affected (%taper) body ...))))

;; (with-clip scene body ...)
;; Keeps only what the body draws inside the scene's closed shapes, which lie where `draw-scene` would put them.
;; Search: mask, crop
;; > (with-clip (with-scene (rectangle 4 4)) (dot 5)) (map round (scene-bounds))  => (-2.0 -2.0 2.0 2.0)
(define-syntax with-clip
  (syntax-rules ()
    ((_ scene body ...) (%affected (%clip scene) body ...))))

;; (with-scene body ...)
;; Returns what the body draws as a scene, and adds nothing to the picture. The turtle stays where the body leaves
;; it.
;; Search: record, capture, motif
;; > (scene-segment-count (with-scene (forward 1) (forward 1)))  => 2
(define-syntax with-scene
  (syntax-rules (void)
    ((_) (%empty-scene (%scene)))
    ((_ (void)) (%empty-scene (%scene)))
    ((_ body ...) (%close-scene (%scene) (let () (begin) body ...)))))
