; A cherry tree from parametric rules, bent by gravity. Try --camera 60,15, --look flat, or -o tree.glb.

(define-param order 7 #:min 1 #:max 9)
(define-param sag 0.16 #:min 0 #:max 0.4)

(define-l-system ternary "!(1)F(200)/(45)A"
  ("A" -> "!(vr)F(50)[&(a)F(50)A]/(d1)[&(a)F(50)A]/(d2)[&(a)F(50)A]")
  ("F(l)" -> "F(l*lr)")
  ("!(w)" -> "!(w*vr)")
  #:constants '((d1 . 137.5) (d2 . 137.5) (a . 18.95) (lr . 1.109) (vr . 1.732)))

(define (blossom)
  (repeat 4
    (with-copy
      (roll-left (random 360))
      (pitch-up (random 170))
      (move (random 34))
      (pen-color (oklch (random-between 0.8 0.95) (random-between 0.04 0.11) 0))
      (dot (random-between 7 14)))))

(look 'lit)
(ground)
(camera 25 12 #:fov 22)
(background "#dfe8e4")
(pen-color "#5a4034")
(draw-system ternary order #:angle 90 #:tropism '(0 -1 0) #:elasticity sag
             #:commands (list (cons "A" blossom)))
