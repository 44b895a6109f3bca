; A parametric tree in 3D, bent by gravity. Try --camera 60,15, or -o tree.glb.

(define-param order 7 #:min 1 #:max 9)
(define-param sag 0.16 #:min 0 #:max 0.4)

(define-l-system ternary "!(1)F(200)/(45)A"
  ("A" -> "!(vr)F(50)[&(a)F(50)A]/(d1)[&(a)F(50)A]/(d2)[&(a)F(50)A]")
  ("F(l)" -> "F(l*lr)")
  ("!(w)" -> "!(w*vr)")
  #:constants '((d1 . 137.5) (d2 . 137.5) (a . 18.95) (lr . 1.109) (vr . 1.732)))

(define (foliage)
  (with-color (oklch (random-between 0.5 0.75) 0.13 (random-between 120 145))
    (dot (random-between 12 26))))

(pen-color "#4a3424")
(draw-system ternary order #:angle 90 #:tropism '(0 -1 0) #:elasticity sag
             #:commands (list (cons "A" foliage)))
