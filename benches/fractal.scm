; A random tree with colour shifts, which ends by size. fractal.cfdg is the same design.

(define (grow turn factor hue lightness)
  (with-scale factor
    (left turn)
    (shift-color #:hue hue #:lightness lightness)
    (tree)))

(define-fractal (tree)
  (forward 1)
  (one-of (3 (grow (random-between -12 12) 0.92 1 0.003))
          (2 (grow (random-between 10 35) 0.8 4 0.006)
             (grow (random-between -35 -10) 0.76 -2 0.006))))

(pen-color "#4d361f")
(pen-width 0.1)
(pen-cap 'butt)
(left 90)
(tree)
