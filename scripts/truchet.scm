; A Truchet tiling: one tile of crossing bands, turned at random, whose edges always meet.

(define inks '("#1b2a41" "#f3e9d2" "#d1495b" "#f3e9d2" "#edae49" "#f3e9d2" "#00798c" "#f3e9d2"))

; Quarter discs round a corner, from the largest in. Their colours read the same from both ends of an edge.
(define-shape (fan)
  (for ((ring (iota 14 14 -1)))
    (with-copy
      (pen-up)
      (with-fill (list-ref inks (min (- ring 1) (- 15 ring)))
        (forward (/ ring 15)) (left 90) (arc (/ ring 15) 90) (left 90) (forward (/ ring 15))))))

(define (corner turn)
  (with-copy (left (+ turn 45)) (move (- (sqrt 1/2))) (right 45) (fan)))

(define (tile)
  (for-each corner (shuffle '(0 90 180 270))))

(canvas 9 9)
(background "#1b2a41")
(for* ((x (iota 8 -3.5)) (y (iota 8 -3.5)))
  (jump x y)
  (tile))
