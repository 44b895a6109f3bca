; Hogeweg and Hesper's plant: rules with context pass signals along the stem.

(define-param order 30 #:min 1 #:max 40)

(define-l-system hogeweg "F1F1F1"
  ("0 < 0 > 0" -> "0")
  ("0 < 0 > 1" -> "1[+F1F1]")
  ("0 < 1 > 0" -> "1")
  ("0 < 1 > 1" -> "1")
  ("1 < 0 > 0" -> "0")
  ("1 < 0 > 1" -> "1F1")
  ("1 < 1 > 0" -> "0")
  ("1 < 1 > 1" -> "0")
  ("+" -> "-")
  ("-" -> "+")
  #:ignore "+-F")

(pen-color "#3b5d2a")
(draw-system hogeweg order #:angle-step 22.5 #:step-width 5 #:angle 90)
