; A plant whose leaf comes from an SVG file. It needs leaf.svg beside it: frond examples leaf.svg.

(define drawn-leaf (load-svg "leaf.svg"))

; In the file, the stalk is at (0, 20) and the tip points along x.
(define (leaf)
  (with-scale 0.016
    (right 90) (move 20) (left 90)
    (draw-scene drawn-leaf)))

(define (twig n)
  (arc (random-between 3 6) (random-between -14 14))
  (forward 0.5)
  (if (= n 0)
      (with-scale 1.3 (leaf))
      (begin
        (with-copy (left (random-choice 55 -55)) (leaf))
        (with-scale 0.8 (left (random-between 18 38)) (twig (- n 1)))
        (with-scale 0.8 (right (random-between 18 38)) (twig (- n 1))))))

(pen-color "#4a3a28")
(pen-width 0.09)
(left 90)
(forward 1)
(twig 4)
