; A weeping willow. Its recursions have no base case: they end where their marks become too small to see.

; Turns toward the ground, most of all from the level.
(define (sag pull)
  (set-heading (- (heading) (* pull (cos (degrees->radians (heading)))))))

(define-fractal (withe side)
  (sag 30)
  (left (random-normal 0.5 2.2))
  (forward 1)
  (with-copy
    (left (* side (random-between 12 34)))
    (shift-color #:lightness (random-normal 0 0.035))
    (pen-width 0.26)
    (forward 1.15))
  (shift-color #:lightness 0.003 #:hue -0.6)
  (turtle-scale 0.973)
  (withe (- side)))

(define (sprig depth)
  (pen-color (oklch (+ 0.52 (* 0.15 depth) (* 0.012 (car (position)))) (+ 0.11 (* 0.02 depth)) (- 144 (* 20 depth))))
  (pen-width 0.06)
  (repeat 3 (sag 38) (left (random-normal 0 14)) (forward 0.8))
  (with-order depth (withe 1)))

(define-fractal (bough)
  (sag (min 30 (/ 0.8 (current-scale))))
  (left (random-normal 0 8))
  (forward 1)
  (when (< (current-scale) 0.2) (pen-color "#55652e"))
  (when (and (< 0.11 (current-scale) 0.42) (< (random) 0.7))
    (with-scale (/ (* (cadr (position)) (random-between 0.007 0.02)) (current-scale))
      (sprig (random-between -1.2 1.3))))
  (one-of (5 (turtle-scale 0.93) (bough))
          (3 (with-scale 0.85 (left (random-between 6 22)) (bough))
             (with-scale 0.66 (right (random-between 20 44)) (with-mirror (bough))))))

(background "#f6f1e1")
(with-order -2
  (with-copy (jump -0.6 8.5) (pen-color "#f3dcab") (dot 16.6))
  (with-copy (pen-up) (with-fill "#c9cfa3" (ellipse 7.5 0.42))))
(pen-color "#3b2f28")
(left 87)
(with-taper (with-smooth (for ((width '(2 1.35 1.05 0.85 0.7)) (step '(0 0.5 0.9 1.4 1.5)))
                           (pen-cap 'butt) (pen-width width) (forward step) (left 3))))
(pen-cap 'round)
(pen-width 0.36)
(for ((turn '(26 6 -14 -30 -48))) (with-scale 1.15 (move -0.2) (left turn) (bough)))
