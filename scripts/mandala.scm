; A mandala. Each band is one motif, repeated by symmetry.

(define gold "#ecc76f")
(define night "#10131f")

(define (petals count radius length width color)
  (with-symmetry count
    (move radius)
    (dotimes (layer 4)
      (with-fill (mix-colors color "#fff2d0" (* layer layer 0.08))
        (with-symmetry 1 #:mirror #t
          (curve (* 0.42 length) (* 1.3 width) (* 0.66 length) (* 0.25 width) length 0)))
      (move (* 0.13 length))
      (turtle-scale 0.68))))

(define-fractal (tendril)
  (arc 4 15)
  (turtle-scale 0.945)
  (tendril))

(define (scrolls count radius size)
  (with-symmetry count #:mirror #t
    (move radius)
    (with-scale size (pen-width (/ 0.5 size)) (right 12) (forward 2.2) (tendril))
    (move (* 6.4 size))
    (dot size)))

(define (band radius color beads)
  (with-fill color (circle radius))
  (with-symmetry beads (move (- radius 2)) (dot 1.7))
  (with-fill night (circle (- radius 4))))

(canvas 250 250)
(background night)
(pen-color gold)
(pen-width 0.3)
(with-copy (left 7.5) (petals 24 82 36 11 "#0f5c6c"))
(petals 24 76 36 13 "#a3122b")
(band 89 "#5f0f40" 144)
(scrolls 24 68 2.1)
(band 69 "#0f5c6c" 108)
(with-copy (left 15) (petals 12 32 32 12 "#cb5a1f"))
(petals 12 26 36 13 "#22577a")
(band 38 "#a3122b" 60)
(scrolls 12 20 1.7)
(with-fill "#5f0f40" (circle 20))
(petals 12 1 18.5 5 "#1a8a83")
(dot 7)
