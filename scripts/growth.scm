; A tree that grows, by a fractional order. Try --frames 75 --fps 20 -o growth.gif.

(define-l-system sapling "!(0.1)F(1.9)A(2)"
  ("A(l)" -> "!(0.075)[+(22+ran(18))F(l*0.8)A(l*0.74)][-(8+ran(16))F(l)A(l*0.82)]" 1)
  ("A(l)" -> "!(0.075)[-(22+ran(18))F(l*0.8)A(l*0.74)][+(8+ran(16))F(l)A(l*0.82)]" 1)
  ("F(l)" -> "F(l*1.1+0.02)")
  ("!(w)" -> "!(w*1.33)")
  #:interpret '(("A(l)" . "[+(48)~L(1.3)][-(52)~M(1.3)]~N(1.4)")))

(define (leaf color)
  (with-scene (with-copy (pen-up) (with-fill color (polygon '((0 0) (0.2 0.17) (0.45 0.16) (0.8 0) (0.45 -0.16) (0.2 -0.17)))))))

; It grows for most of the film, ever more slowly, and then stands. So does a still, which is at time 0.
(define age (if (= (frame-time) 0) 1 (min 1 (/ (frame-time) 0.85))))

(background "#f7f5ea")
(with-copy (pen-up) (with-fill "#ddd8c0" (ellipse 4 0.3)))
(pen-color "#4d3829")
(draw-system sapling (* 9 (sin (* age pi 1/2))) #:angle 90 #:tropism '(0 1) #:elasticity 0.13
             #:surfaces `(("L" . ,(leaf "#3f7d3a")) ("M" . ,(leaf "#67a042")) ("N" . ,(leaf "#9cc153"))))
