; A kolam, the anklets of Krishna, with its corners drawn as arcs.

(define-param order 4 #:min 1 #:max 6)

(define-l-system anklets "-X--X-"
  ("X" -> "XFX--XFX"))

(background "#7a2a1c")
(pen-color "#fff6e6")
(pen-width 0.11)
(draw-system anklets order
             #:commands (list (cons "-" (lambda () (arc 0.35 -45)))))
