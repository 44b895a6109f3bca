; A plant whose buds, X, draw nothing and steer the growth.

(define-param order 6 #:min 1 #:max 12)

(define-l-system plant "X"
  ("X" -> "F-[[X]+X]+F[+FX]-X")
  ("F" -> "FF"))

(pen-color "#2f6b3a")
(draw-system plant order #:angle-step 22.5 #:angle 90)
