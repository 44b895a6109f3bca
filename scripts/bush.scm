; A bush, from a rule that turns every stem into three.

(define-param order 4 #:min 1 #:max 6)

(define-l-system bush "F"
  ("F" -> "FF-[-F+F+F]+[+F-F-F]"))

(pen-color "#35602f")
(draw-system bush order #:angle-step 22.5 #:angle 90)
