; Five plants of one species: weights choose among the rules.

(define-l-system weed "F"
  ("F" -> "F[+F]F[-F]F" 0.33)
  ("F" -> "F[+F]F" 0.33)
  ("F" -> "F[-F]F" 0.34))

(dotimes (i 5)
  (pen-color (oklch 0.5 0.11 (+ 115 (* 12 i))))
  (draw-system weed 5 #:angle-step 25.7 #:x (* 38 i) #:y 0 #:angle 90))
