; Barnsley's ferns by moonlight. Each is three stretched copies of itself, and its shadow is the same fern, skewed.

(define-fractal (fern curl)
  (with-copy (move 0.44) (right 50) (with-stretch 0.37 -0.3 (fern curl)))
  (forward 1.6)
  (with-copy (left 49) (with-stretch 0.34 0.3 (fern curl)))
  (right curl)
  (with-scale 0.85 (fern curl)))

(define (frond x y lean size curl color)
  (jump x y)
  (set-heading 0)
  (with-color "#0b1f28"
    (with-stretch 1 -0.3 (with-skew -35 (left lean) (with-scale size (fern curl)))))
  (with-color color
    (left lean)
    (with-scale size (fern curl))))

(canvas 20 15)

(with-copy
  (jump 0 -4) (left 90)
  (background (linear-gradient 12 '("#3d7a80" "#173a56" "#0a1530"))))
(with-copy
  (jump 5.5 3.6) (pen-up)
  (with-fill (radial-gradient 6 '((0.2 "#fff6d870") (0.45 "#fff6d820") (1 "transparent"))) (circle 6))
  (with-color "#fff6d8" (filled (circle 1.3)))
  (jump 0 -4) (right 90)
  (with-fill (linear-gradient 4 '("#24505a" "#12303a")) (move 2) (rectangle 4 22)))

(frond -3.6 -4.3 122 0.62 -3.2 "#4c9a7c")
(frond -2 -4.3 48 0.62 3.4 "#4c9a7c")
(frond -2.9 -4.5 92 1.05 2.7 "#b5e08c")
(frond 5.6 -4.9 100 0.42 -3 "#8fd19a")
(frond 6 -5 62 0.34 3.6 "#8fd19a")
