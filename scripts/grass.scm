; Grass: brackets start and end a branch.

(define-param order 5 #:min 1 #:max 7)

(define-l-system grass "F"
  ("F" -> "F[+F]F[-F]F"))

(pen-color "#4c7a2e")
(for-each (lambda (lean size)
            (with-scale size
              (draw-system grass order #:angle-step 25.7 #:angle (+ 90 lean))))
          '(24 0 -20)
          '(0.7 1 0.8))
