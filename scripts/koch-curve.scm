; The Koch curve: the simplest L-system, with one rule.

(define-param order 5 #:min 0 #:max 8)

(define-l-system koch "F"
  ("F" -> "F+F--F+F"))

(draw-system koch order #:angle-step 60)
