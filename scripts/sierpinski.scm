; Sierpinski's triangle as one unbroken curve. F and G both draw.

(define-param order 8 #:min 0 #:max 12)

(define-l-system arrowhead "F"
  ("F" -> "G-F-G")
  ("G" -> "F+G+F"))

(pen-color "#4a3585")
(draw-system arrowhead order #:angle-step 60 #:angle (if (odd? order) 60 0))
