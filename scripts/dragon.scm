; The dragon curve. Try -D order=40, a million million segments, as a PNG.

(define-param order 14 #:min 0 #:max 50)

(define-l-system dragon "FX"
  ("X" -> "X+YF+")
  ("Y" -> "-FX-Y"))

(pen-color "#9c2a2a")
(draw-system dragon order)
