; A topiary. Each shoot asks where it is, and one that has left the shape is cut, while the buds behind it grow on.

(define-param order 15 #:min 1 #:max 18)

(define-l-system box "!(0.5)F(8)ball(50)!(0.4)F(7.2)ball(48)!(0.3)F(5.3)ball(60)"
  ("shoot > ?E(in) : in" -> "!(0.07)+(nran(0,12))F(0.5)/(137)bud(0)shoot")
  ("shoot > ?E(in) : !in" -> "leaves/(90)leaves%")
  ("bud(age) : age < 1" -> "bud(age+1)")
  ("bud(age) : age = 1" -> "[&(34)shoot?E(1)]" 1)
  ("bud(age) : age = 1" -> "leaves" 0.45)
  #:words '("ball" "shoot" "bud" "leaves")
  #:decompose '(("ball(n) : n > 0" . "/(137.5)[&(acos(ran(2)-1))shoot?E(1)]ball(n-1)"))
  #:interpret '(("leaves" . "[&(72)~L]/(180)[&(72)~M]") ("bud(age)" . "leaves") ("shoot" . "leaves"))
  #:environment (lambda (in) (apply inside? (position))))

; Three balls, one above another.
(define (inside? x y (z 0))
  (any (lambda (height radius) (< (hypot (hypot x z) (- y height)) radius)) '(8 15.2 20.5) '(3.3 2.4 1.5)))

(define (leaf color) (curved-leaf #:length 0.46 #:width 0.3 #:color color))

(look 'lit)
(ground)
(camera 28 12 #:fov 22)
(background "#efe9dc")
(with-copy (pen-color "#b5603c") (block 4.2 4 4.2) (jump 0 2) (block 4.8 0.7 4.8))
(with-copy (pen-color "#33261c") (jump 0 2.3) (block 4 0.2 4))
(pen-color "#5b4632")
(draw-system box order #:angle 90 #:surfaces `(("L" . ,(leaf "#3f7d2c")) ("M" . ,(leaf "#6a9f34"))))
