; A labelled plate of an ash, to edit in Inkscape. Each leaf, leaflet and key is a named group, and the labels stay words.

(define (leaflet size)
  (with-group "leaflet"
    (with-scale size
      (pen-width 0.014)
      (forward 0.08)
      (with-copy
        (with-fill (oklch (random-between 0.66 0.76) 0.11 (random-between 122 136))
          (left 36)
          (repeat 2 (arc 0.85 -72) (right 108))))
      (pen-width 0.006)
      (forward 0.9)
      (repeat 5 (move -0.15) (with-symmetry 1 #:mirror #t (left 38) (arc 0.6 -14))))))

(define (leaf pairs bend)
  (with-group "leaf" #:data `((title . "A pinnate leaf") (leaflets . ,(+ 1 (* 2 pairs))))
    (with-copy
      (pen-width 0.13)
      (for ((pair pairs))
        (arc (abs (/ (if (= pair 0) 300 170) bend)) bend)
        (for ((side '(1 -1)))
          (with-copy (left (* side (- 64 (* 5 pair)))) (leaflet (+ 4.2 (sin (* 0.8 pair)))))))
      (forward 1.4)
      (leaflet 5))))

(define (key)
  (with-group "key" #:data '((title . "A winged seed, or samara"))
    (with-copy
      (arc 9 (random-between -14 14))
      (move 1.9)
      (with-fill "#d9c387" (ellipse 1.9 0.42))
      (move -1)
      (with-fill "#a98b4c" (ellipse 0.75 0.2)))))

(define (label words x y angle length)
  (with-group "label"
    (with-copy
      (jump x y) (left angle) (pen-color "#8a3b28")
      (dot 0.2) (forward length) (move 0.3)
      (text words #:size 0.9 #:valign 'middle #:upright #t))))

(title "Fraxinus excelsior")
(background "#faf5e6")
(pen-color "#33402a")
(pen-width 0.06)
(with-group "frame" (jump 0 4.5) (rectangle 36 40) (rectangle 36.6 40.6))

(with-group "ash"
  (with-copy
    (jump -2 -8) (left 78)
    (with-group "twig" (with-color "#6d6a55" (pen-width 0.9) (with-taper (forward 0) (pen-width 0.55) (arc 40 14))))
    (with-group "bud" (with-color "#22201c" (filled (ellipse 0.7 0.42))))
    (with-copy (left 36) (leaf 4 5))
    (with-copy (right 24) (leaf 5 -3)))
  (with-group "fruit"
    (for ((angle '(-72 -55 -40 -22 -6))) (with-copy (jump -0.9 -2.4) (left angle) (forward 1.5) (right 14) (key)))))

(label "black bud" -1.1 1.7 -4 9)
(label "twig" -1.5 -4 184 7)
(label "keys" 4.1 -4 -10 6)
(label "leaflet" -7.4 4.9 200 4)
(jump 0 -11.4)
(with-width 0.14 (text "Fraxinus excelsior" #:size 2 #:align 'center))
(jump 0 -13.4)
(text "The common ash" #:size 1 #:align 'center)
