; A tree in the sun, with its shadow. Try another --seed, or -o oak.glb.

(define-param order 9 #:min 1 #:max 10)

(define-l-system oak "!(2.3)F(0.8)!(1.6)F(3)&(4)!(1.45)F(3.6)^(7)A(5.4,1.3)"
  ("A(l,w)" -> "/(nran(137,25))[&(nran(44,8))B(l*0.76,w*0.64)]/(ran(60)+150)[&(nran(16,6))B(l*0.84,w*0.78)]" 3)
  ("A(l,w)" -> "/(ran(120))[&(42)B(l*0.76,w*0.58)]/(120)[&(46)B(l*0.74,w*0.58)]/(120)[&(16)B(l*0.82,w*0.68)]" 2)
  #:decompose '(("B(l,w)" . "!(w)F(l/2)+(nran(0,14))&(nran(0,12))T(w)F(l/2)A(l,w)"))
  #:interpret '(("T(w) : w < 0.09" . "/(ran(360))[&(60)$~L(0.9)]")
                ("A(l,w)" . "[&(45)$~L(1)]/(120)[&(55)$~M(1)]/(120)[&(50)$~N(1)]f(0.3)[$~M(1)]")))

(define (foliage color)
  (scene-restyle (curved-leaf #:length 0.95 #:width 0.58 #:curl 45 #:color color) #:layer "leaves"))

(look 'lit)
(ground)
(camera 20 11 #:fov 24)
(background "#f3efe2")
(pen-color "#7a6049")
(with-layer "wood"
  (draw-system oak order #:angle 90 #:tropism '(0 1 0) #:elasticity 0.09
               #:surfaces `(("L" . ,(foliage "#4f8a2b")) ("M" . ,(foliage "#76a531")) ("N" . ,(foliage "#a3b53a")))))
