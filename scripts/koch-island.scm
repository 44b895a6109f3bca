; The quadratic Koch island, filled.

(define-param order 3 #:min 0 #:max 5)

(define-l-system island "F-F-F-F"
  ("F" -> "F-F+F+FF-F-F+F"))

(background "#dcecf2")
(pen-color "#6b5a33")
(with-fill "#ead9a6"
  (draw-system island order))
